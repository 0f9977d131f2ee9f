package mcmc

import (
	"fmt"
	"math"

	"modehop/internal/batch"
)

// learning reports whether the replicas pass their kernel's findings to tuning.
func (p *parallelSampler) learning() bool { return p.Tuning != nil && p.e.model.learns }

func (r *round) archives() bool { return r.Former == nil && r.Scans%r.Stride == 0 }

// reportFindings runs on the replica's own core or rank. readFindings mirrors it.
func (p *parallelSampler) reportFindings(w walker, level int) {
	c := w.(*Chain[[]float64])
	if p.drawsExactly(level) {
		if all := &p.e.common().shapes; c.Energy < all.Levels[len(all.Levels)-1].Notable {
			c.mover.notice(c, c.State, c.LogPrior, c.Energy)
		}
	}
	if r := p.Tuning.Round; r != nil {
		c.reportTrials()
		if r.archives() {
			c.report = appendPoint(c.report, w, c.Rand)
		}
	} else if level == 0 {
		c.report = append(c.report, c.mover.bridge[:]...)
		c.mover.bridge = bridgeSums{}
	}
	c.reportLead()
}

func (p *parallelSampler) readFindings(level int, report []float64) {
	t := p.Tuning
	if r := t.Round; r != nil {
		report = r.Trials[level].add(report)
		if size := len(p.e.model.space.free) + 2; r.archives() {
			r.Points[level], report = append(r.Points[level], report[:size]...), report[size:]
		}
	} else if level == 0 {
		if p.e.counts() {
			sums := t.Direct.Next(2)
			sums[0], sums[1] = sums[0]+report[0], sums[1]+report[1]
		}
		report = report[2:]
	}
	if len(report) > 0 {
		t.addLead(report)
	}
}

// describeDirect adds the direct evidence, and checks it against the ladder's.
func (p *parallelSampler) describeDirect(run *Run) {
	sums, all := &p.Tuning.Direct, &run.detail.Evidence
	fresh, current := sums.Mean(0), sums.Mean(1)
	// With little overlap the sums are too skewed for their error to be trusted.
	const enoughOverlap = 200
	if run.detail.NoEvidence != "" || !(min(fresh, current)*float64(sums.Rows) > enoughOverlap) {
		return
	}
	all.Direct = Estimate{
		Value:  p.e.common().shapes.Levels[0].LogNorm + math.Log(fresh/current),
		StdErr: sums.StdErr(batch.Term{Column: 0, Weight: 1 / fresh}, batch.Term{Column: 1, Weight: -1 / current}),
	}
	apart := math.Abs(all.Direct.Value - all.Bridge.Value)
	if all.Direct.StdErr < all.Best.StdErr {
		all.Best = all.Direct
	}
	if apart > 4.5*math.Hypot(all.Direct.StdErr, all.Bridge.StdErr) {
		all.Best.StdErr = math.Hypot(all.Best.StdErr, apart/2)
		run.detail.Concerns = append(run.detail.Concerns, fmt.Sprintf(
			"The log evidence is %v along the ladder but %v directly, so some level has not mixed: run longer.", all.Bridge, all.Direct))
	}
}
