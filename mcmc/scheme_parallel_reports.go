package mcmc

import (
	"fmt"
	"math"

	"modehop/mcmc/internal/search"
)

// learning reports whether the replicas report their kernel's records to tuning.
func (p *parallelSampler) learning() bool { return p.tuning != nil && p.e.model.learns }

// writeReport runs on the replica's own core or rank.
func (p *parallelSampler) writeReport(w replica, level int) {
	c := w.(*Chain[[]float64])
	if levels := c.family.proposals.Levels; p.drawsExactly(level) && c.Energy < levels[len(levels)-1].LowEnergy {
		c.kernel.watch(c, c.State, c.LogPrior, c.Energy)
	}
	if round := p.tuning.round; round != nil {
		c.reportMoves()
		if round.KeepsPoints() {
			c.report.points = append(c.report.points, pointOf(w, c.Rand))
		}
	} else if level == 0 {
		c.reportBridge()
	}
	c.reportOutlier()
}

func (p *parallelSampler) readReport(r *report, level int) {
	t := p.tuning
	if t.round != nil {
		t.round.Moves[level].Merge(&r.moves[0])
		t.round.Points[level] = append(t.round.Points[level], r.points...)
	} else if level == 0 && p.e.counts() {
		t.direct.Add(r.bridge)
	}
	for _, c := range r.outliers {
		t.outliers = search.Keep(t.outliers, c)
	}
}

// describeDirect adds the direct evidence, and checks it against the ladder's.
func (p *parallelSampler) describeDirect(run *Run) {
	const (
		enoughOverlap = 200 // draws, for the bridge's error to hold
		contradiction = 4.5 // standard errors: rare by chance, over all the checks of a run
	)
	bridge, all := &p.tuning.direct, &run.detail.Evidence
	if run.detail.NoEvidence != "" || !(bridge.Overlap() > enoughOverlap) {
		return
	}
	all.Direct = Estimate(bridge.LogZ(p.e.common().proposals.Levels[0].LogNorm))
	apart := math.Abs(all.Direct.Value - all.Bridge.Value)
	if all.Direct.StdErr < all.Best.StdErr {
		all.Best = all.Direct
	}
	if apart > contradiction*math.Hypot(all.Direct.StdErr, all.Bridge.StdErr) {
		all.Best.StdErr = math.Hypot(all.Best.StdErr, apart/2)
		run.detail.Concerns = append(run.detail.Concerns, fmt.Sprintf(
			"The log evidence is %v along the ladder but %v directly, so some level has not mixed: run longer.", all.Bridge, all.Direct))
	}
}
