package mcmc

import (
	"cmp"
	"math"
	"slices"

	"modehop/internal/batch"
)

// Bounds on tuning. A run that reaches them is still exact, only slow.
const (
	leastRounds, mostRounds = 2, 6
	mostRetunings           = 4
	mostTries               = 4096
)

// tuning is how parallel tempering finds its ladder and shapes: a pilot, then
// rounds of growing length. It is part of the file format.
type tuning struct {
	Pilot  *pilot // while it is under way
	Round  *round // likewise
	Budget int64  // evaluations in all at which to stop; 0 is none
	// Length is that of the last round, and Rounds counts those since tuning was last taken up.
	Length, Rounds int
	Scans          int // in all rounds
	Retunings      int
	// Leads are the most surprising points since scouts last went out, each after its surprise.
	Leads [][]float64
	// Direct holds the sums of the bridge to the coldest shape.
	Direct batch.Sums
}

type round struct {
	Scans, Stride int
	Rejections    []float64 // the sum of each gap's chances of rejection
	Points        [][]float64
	Trials        []trials
}

func (t *tuning) underWay() bool { return t != nil && (t.Pilot != nil || t.Round != nil) }

func (p *parallelSampler) startTuning() {
	pilot := p.e.startPilot(1)
	p.Tuning = &tuning{Pilot: pilot, Budget: pilot.Budget}
}

func (p *parallelSampler) outOfTuningBudget() bool {
	return p.Tuning.Budget > 0 && p.e.evaluations() >= p.Tuning.Budget
}

// tune does one piece of tuning.
func (p *parallelSampler) tune() {
	t := p.Tuning
	if t.Pilot != nil {
		if t.Pilot.step(p.e) {
			p.leavePilot()
		}
		return
	}
	p.keeping = false
	p.scan()
	t.Scans++
	if t.Round.Scans++; t.Round.Scans == t.Length || p.outOfTuningBudget() {
		p.endRound()
	}
}

func (p *parallelSampler) leavePilot() {
	e, t := p.e, p.Tuning
	t.Pilot.land(e)
	p.setLadder(t.Pilot.Ladder)
	p.setTries(t.Pilot.Support)
	t.Pilot, t.Length = nil, 200
	if e.model.learns {
		t.Length = pointsPerFit(len(e.model.space.free))
		all := &e.common().shapes
		// A spike on top of a broad mode is met only by climbing, so scouts start from every level.
		const scouts = 24
		var starts []point
		for i := 0; i < scouts && p.affordsScouts(i+1); i++ {
			sample := all.Levels[i*len(all.Levels)/scouts].Sample
			starts = append(starts, sample[e.rand.IntN(len(sample))])
		}
		e.sendScouts(starts)
	}
	p.startRound()
}

func (p *parallelSampler) affordsScouts(n int) bool {
	cost := int64(320 * n * len(p.e.model.space.free))
	return p.Tuning.Budget == 0 || p.e.evaluations()+4*cost < 2*p.Tuning.Budget
}

// setTries lets one visit in four to the hottest level find a new state, where the likelihood is mostly zero.
func (p *parallelSampler) setTries(support Rate) {
	p.Tries = int(min(math.Ceil(0.25*float64(support.Proposed+1)/float64(support.Accepted+1)), mostTries))
}

func (p *parallelSampler) startRound() {
	e, t, n := p.e, p.Tuning, len(p.Ladder)
	t.Round = &round{Stride: 1, Rejections: make([]float64, n-1), Points: make([][]float64, n), Trials: make([]trials, n)}
	p.Tally = newLadderTally(p.Ladder)
	if e.model.learns {
		// Longer rounds keep more points, though fewer in proportion.
		t.Round.Stride = int(math.Sqrt(float64(t.Length) / float64(pointsPerFit(len(e.model.space.free))) * 2))
		all := &e.common().shapes
		all.Tuning, all.Bridging = true, false
		p.keepWatch()
	}
}

// keepWatch has the chains look out for leads.
func (p *parallelSampler) keepWatch() {
	all := &p.e.common().shapes
	cold := &all.Levels[0]
	all.Watching, all.LeastSurprise = true, 4+cold.Misfit
	for i := range all.Levels {
		level := &all.Levels[i]
		level.Notable = min(level.Notable, cold.Notable+12+float64(len(cold.Spreads)))
	}
}

func (p *parallelSampler) endRound() {
	e, t := p.e, p.Tuning
	r := t.Round
	e.share()
	t.Rounds++
	settled := t.Rounds >= leastRounds && p.Tally.RoundTrips >= 5
	if r.Scans < t.Length/2 { // cut short by the budget, with too little to learn from
		p.freeze()
		return
	}
	if hottest := p.Tally.Moves[len(p.Ladder)-1]; hottest.Proposed > 100*int64(p.Tries) {
		p.setTries(hottest)
	}
	if e.model.learns {
		p.refit(r)
		settled = !p.followLeads() && settled
	}
	last := t.Rounds >= mostRounds || p.outOfTuningBudget()
	if !last {
		for i := range r.Rejections {
			r.Rejections[i] /= float64(r.Scans)
		}
		if ladder := respace(p.Ladder, r.Rejections); ladder != nil {
			p.moveToLadder(ladder)
			p.startRound()
			return
		}
	}
	if settled || last {
		p.freeze()
		return
	}
	t.Length += t.Length / 2
	p.startRound()
}

func (p *parallelSampler) refit(r *round) {
	e := p.e
	all := &e.common().shapes
	levels := make([]levelShape, len(p.Ladder))
	e.parallel(len(levels), func(i int) {
		if e.common().aborted.Load() && e.group == nil {
			check(errAborted)
		}
		points := slices.Collect(slices.Chunk(r.Points[i], len(e.model.space.free)+2))
		if p.drawsExactly(i) { // only its neighbour uses this shape
			levels[i] = all.Levels[len(all.Levels)-1]
			return
		}
		levels[i] = all.fit(e.model, p.Ladder[i], points, &r.Trials[i])
	})
	// The draws and the direct evidence come from the coldest level, so it earns more moves.
	levels[0].Moves *= 2 + min(len(levels)/6, 3)
	all.Levels = levels
}

// followLeads sends scouts after the leads, and reports whether they found a new mode.
func (p *parallelSampler) followLeads() bool {
	t, all := p.Tuning, &p.e.common().shapes
	var starts []point
	var probe position
	least := math.Inf(1)
	for _, lead := range t.Leads {
		if surprise := all.Levels[0].surprise(lead[1:], &probe); surprise > all.LeastSurprise && p.affordsScouts(len(starts)+1) {
			starts, least = append(starts, lead[1:]), min(least, surprise)
		}
	}
	t.Leads = nil
	if len(starts) == 0 {
		return false
	}
	p.e.share()
	if p.e.sendScouts(starts) {
		return true
	}
	if len(starts) == mostLeads { // the shape is poor somewhere, and would raise the same alarm for ever
		all.LeastSurprise = least
	}
	return false
}

const mostLeads = 6

func (t *tuning) addLead(lead []float64) {
	if len(t.Leads) == mostLeads && lead[0] <= t.Leads[mostLeads-1][0] {
		return
	}
	t.Leads = append(t.Leads, slices.Clone(lead))
	slices.SortStableFunc(t.Leads, func(a, b []float64) int { return cmp.Compare(b[0], a[0]) })
	t.Leads = t.Leads[:min(len(t.Leads), mostLeads)]
}

// moveToLadder gives each new level the state of the old one that is next colder.
func (p *parallelSampler) moveToLadder(ladder []float64) {
	e, old := p.e, 0
	for _, beta := range ladder {
		for old+1 < len(p.Ladder) && p.Ladder[old+1] >= beta {
			old++
		}
		e.spawn().copyFrom(e.walkers[p.At[old]])
	}
	e.retire(len(p.Ladder))
	p.setLadder(ladder)
}

func (p *parallelSampler) freeze() {
	p.Tuning.Round, p.Tuning.Direct = nil, batch.Sums{}
	if p.e.model.learns {
		all := &p.e.common().shapes
		all.Tuning, all.Bridging = false, p.e.model.space.normalised
		p.keepWatch()
	}
}

// review goes back to tuning if the draws have met a mode that it missed, or
// have mixed so badly that longer rounds are the better use of the time.
func (p *parallelSampler) review(run *Run) {
	t := p.Tuning
	if t == nil || t.Retunings == mostRetunings {
		return
	}
	// What is left of the budget is halved again.
	if most := p.e.options.MaxEvaluations; most > 0 {
		if t.Budget = (most + p.e.evaluations()) / 2; 2*p.e.evaluations() > most {
			return
		}
	}
	switch {
	case p.e.model.learns && p.followLeads():
	case p.e.options.Iterations == 0 && run.Iterations >= 2*t.Scans && run.mixesBadly():
		t.Length *= 3
	default:
		return
	}
	t.Retunings, t.Rounds = t.Retunings+1, 0
	p.e.restartCount()
	p.startRound()
}
