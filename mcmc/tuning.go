package mcmc

import (
	"math"
	"slices"

	"modehop/internal/batch"
)

// Bounds on tuning. A run that reaches them is still exact, only slow.
const (
	leastRounds, mostRounds = 2, 6
	mostRetunings           = 4
	mostTries               = 256
	auditionScans           = 100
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
	// Former, if set, makes this a short last round that tries the new shapes against these.
	Former []levelShape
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
	if t.Round.Scans++; t.Round.Former != nil {
		if t.Round.Scans == auditionScans {
			p.endAudition()
		}
	} else if t.Round.Scans == t.Length || p.outOfTuningBudget() {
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
	}
	p.startRound()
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
	var former []levelShape
	if e.model.learns {
		former = p.refit(r)
		if p.followLeads() {
			settled, former = false, e.common().shapes.Levels
		}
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
	switch {
	case !settled && !last:
		t.Length += t.Length / 2
		p.startRound()
	case former == nil || p.outOfTuningBudget():
		p.freeze()
	default:
		p.startRound()
		t.Round.Former = former
	}
}

// endAudition suits the moves to the last shapes, and goes back on any that is
// much worse than the one before it, as a fit now and then is.
func (p *parallelSampler) endAudition() {
	r, levels := p.Tuning.Round, p.e.common().shapes.Levels
	for i := range levels[:len(levels)-1] {
		former := r.Former[i]
		if levels[i].favour(&r.Trials[i], p.e.model.gradient); levels[i].Reach < former.Reach/2 {
			levels[i] = former
		}
	}
	p.freeze()
}

// refit returns the shapes that it replaces, with their moves brought up to date.
func (p *parallelSampler) refit(r *round) (former []levelShape) {
	e := p.e
	all := &e.common().shapes
	for i, beta := range p.Ladder {
		former = append(former, all.Levels[all.nearest(i, beta)])
		if former[i].Beta != beta {
			former[i].Beta, former[i].Misfit = beta, math.Inf(1)
		}
		former[i].favour(&r.Trials[i], e.model.gradient)
	}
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
		if i > 0 && former[i].serves(points) {
			levels[i] = former[i]
			return
		}
		levels[i] = all.fit(e.model, p.Ladder[i], points, &r.Trials[i])
	})
	all.Levels = levels
	return former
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
		all.Levels[0].Moves *= p.coldBonus()
		p.keepWatch()
	}
}

// coldBonus multiplies the moves at the coldest level, which gives the draws and the direct evidence.
func (p *parallelSampler) coldBonus() int { return 2 + min(len(p.Ladder)/6, 3) }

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
		t.Rounds = leastRounds - 1
	case p.e.options.Iterations == 0 && run.Iterations >= 2*t.Scans && run.mixesBadly():
		t.Rounds, t.Length = 0, 3*t.Length
	default:
		return
	}
	t.Retunings++
	if p.e.model.learns {
		p.e.common().shapes.Levels[0].Moves /= p.coldBonus()
	}
	p.e.restartCount()
	p.startRound()
}
