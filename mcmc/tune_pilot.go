package mcmc

import (
	"slices"

	"modehop/mcmc/internal/adapt"
	"modehop/mcmc/internal/proposal"
	"modehop/mcmc/internal/search"
)

const (
	// pilotParticles is enough to place levels, for a kernel that fits no proposals.
	pilotParticles = 200
	// Under a small budget there are fewer, down to leastParticles, so that each
	// has evaluationsPerParticle.
	leastParticles, evaluationsPerParticle = 16, 400
)

// A purpose says what a pilot prepares.
type purpose uint8

const (
	forLadder      purpose = iota // a ladder, with its proposals
	forGivenLadder                // only the proposals
	// forModes prepares only the reference. The cooling is a check for mass that
	// has no peak, made with few particles, and left out if the modes are simple.
	forModes
)

// A pilot prepares a run. It searches for modes, cools a population from the
// prior, and searches again from the levels that the population passed:
//
//	climbs from the prior → cooling → climbs from the warm levels → a fit to each mode
//
// Each step of the cooling halves the population's effective size (Jasra et al.
// 2011). That gives a first ladder, a state for each level and the kernel's first
// proposals, in one pass. A kernel that fits no proposals has only the cooling.
//
// The particles are the engine's first replicas. One more is set aside at each level.
type pilot struct {
	Purpose   purpose
	Particles int
	Coldest   float64
	Budget    int64             // evaluations in all after which to go straight to Coldest; 0 is none
	Ladder    []float64         // so far, coldest first; nil before the cooling
	Support   Rate              // of the draws from the prior, those with a positive likelihood
	Moves     adapt.MoveRecords // at the last level
	Checked   bool              // the particles have been compared with the reference
}

// tuningBudget leaves half of the run's budget for the draws; 0 is none.
func (e *engine) tuningBudget() int64 { return (e.options.MaxEvaluations + 1) / 2 }

func (e *engine) startPilot(coldest float64, purpose purpose) *pilot {
	p := &pilot{Purpose: purpose, Coldest: coldest, Budget: e.tuningBudget()}
	if !e.model.learns || coldest != 1 || e.search != nil {
		p.populate(e)
		return p
	}
	e.startSearch(e.options.Frugal || purpose == forGivenLadder)
	if purpose != forModes { // a ladder needs most of the tuning budget for itself
		e.search.Limit = (e.search.Limit + 1) / 2
	}
	return p
}

// step does one piece of the search, or adds one level.
func (p *pilot) step(e *engine) (done bool) {
	switch {
	case e.searching:
		e.searchStep()
	case p.Ladder == nil && p.Purpose == forModes && (e.search.Deciding || e.search.Simple()):
		if e.search.Deciding {
			return true
		}
		e.search.Deciding, e.searching = true, true
	case p.Ladder == nil:
		p.populate(e)
	case p.Ladder[0] < p.Coldest:
		p.cool(e)
	case e.search != nil && !e.search.Deciding:
		p.searchWarmLevels(e)
	case p.Purpose == forModes && !p.Checked:
		p.Checked, e.searching = true, e.addUncovered(p.points(e))
	default:
		return true
	}
	return false
}

// populate draws the particles from the prior.
func (p *pilot) populate(e *engine) {
	e.retire(len(e.replicas))
	p.Particles, p.Ladder = pilotParticles, []float64{0}
	if e.model.learns {
		p.Particles = adapt.PointsPerFit(e.fittedDimension())
	}
	if p.Purpose == forModes {
		p.Particles = parallelChains * max(2, min(e.fittedDimension()/3, 4))
	}
	tries := int64(startTries)
	if p.Budget > 0 {
		p.Particles, tries = int(max(leastParticles, min(int64(p.Particles), p.Budget/evaluationsPerParticle))), min(tries, p.Budget)
	}
	for range p.Particles {
		e.spawn()
	}
	p.Support = e.populate(p.Particles, max(1, int(tries)/p.Particles))
	if all := e.common(); e.model.learns {
		all.proposals, all.recording = adapt.Proposals{}, recording{moves: true}
		p.learn(e, 0)
	}
	e.spawn().copyFrom(e.replicas[0])
}

// cool adds the next colder level, and moves the particles there.
func (p *pilot) cool(e *engine) {
	const (
		nearEnough  = 0.93 // of the coldest β: a last gap this short is not worth a level
		usualPasses = 3    // of the kernel, after which resampled particles have mostly parted
	)
	particles, from := e.replicas[:p.Particles], p.Ladder[0]
	beta := min(from+halvingStep(particles, p.Coldest-from), p.Coldest)
	if p.Budget > 0 && e.evaluations() >= p.Budget || len(p.Ladder) == adapt.MaxLevels-1 || beta > nearEnough*p.Coldest || beta == from {
		beta = p.Coldest
	}
	weights, _ := coolingWeights(particles, beta-from)
	resample(e.rand, particles, weights)
	p.Ladder = slices.Insert(p.Ladder, 0, beta)

	passes := usualPasses
	for pass := 0; pass < passes; pass++ {
		if e.model.learns && (pass == 0 || passes > usualPasses) && !p.learn(e, beta) {
			passes = 2 * usualPasses // too few distinct particles to learn from at once
		}
		if p.move(e, beta) && pass > 0 {
			break
		}
	}
	e.spawn().copyFrom(e.replicas[e.rand.IntN(p.Particles)])
}

// finish leaves the engine with one replica for each level, in order.
func (p *pilot) finish(e *engine) {
	e.retire(p.Particles)
	slices.Reverse(e.replicas)
}

// searchWarmLevels queues climbs from the levels that the particles passed, and lets the search finish.
func (p *pilot) searchWarmLevels(e *engine) {
	// The particles hold mass that the peaks do not account for, if their mixture is this much denser.
	const unaccounted = 2
	levels := e.common().proposals.Levels
	// More where each is cheap.
	starts := make([][]float64, max(24, min(200/e.fittedDimension(), 64)))
	if e.options.Frugal {
		starts = starts[:min(len(starts), 2*e.fittedDimension()+2)]
	}
	for i := range starts {
		sample := levels[search.StartLevel(len(levels), openUniform(e.rand))].Sample
		starts[i] = sample[e.rand.IntN(len(sample))].X
	}
	starts[0] = levels[0].Sample[0].X
	if p.Budget > 0 {
		// What the first climbs left of their part of the budget, and a little more.
		e.search.Limit = e.evaluations() + max(0, e.search.Limit-e.search.Spent) + p.Budget/16
	}
	if !e.options.withoutSearch {
		e.search.Add(searchTarget{e}, starts, search.Derived)
	}
	if p.Purpose == forModes && levels[0].LogNorm > e.search.MostMass()+unaccounted {
		e.addUncovered(p.points(e))
	}
	e.search.Deciding, e.searching = true, true
}

func (p *pilot) points(e *engine) []proposal.Point {
	points := make([]proposal.Point, p.Particles)
	for i := range points {
		points[i] = pointOf(e.replicas[i], e.rand)
	}
	return points
}

// learn fits the newest level, and reports whether over a quarter of the particles were distinct.
func (p *pilot) learn(e *engine, beta float64) (varied bool) {
	points, distinct := p.points(e), map[float64]bool{}
	for _, point := range points {
		distinct[point.X[0]] = true
	}
	all := e.common()
	all.proposals = all.proposals.FitColdest(e.target(), beta, points, &p.Moves)
	e.useReference()
	return 4*len(distinct) > len(points)
}

// move applies the kernel to every particle, and reports whether they are known
// to have jumped, on average, over half as far as an independent draw would.
func (p *pilot) move(e *engine, beta float64) (far bool) {
	e.distribute(p.Particles, func(i int) {
		e.replicas[i].move(0, beta, false)
		b := e.replicas[i].base()
		b.takeMoves()
		b.report.reset()
		b.reportMoves()
	})
	e.share()
	if !e.model.learns {
		return false
	}
	p.Moves = adapt.MoveRecords{}
	for _, w := range e.replicas[:p.Particles] {
		p.Moves.Merge(&w.base().report.moves[0])
	}
	all := e.common()
	all.proposals = all.proposals.WithLevel(0, all.proposals.Levels[0].WithMoveWeights(&p.Moves, e.model.gradient))
	return p.Moves.SquaredJump() > 0.5*float64(p.Particles)
}
