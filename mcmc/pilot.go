package mcmc

import (
	"math"
	"math/rand/v2"
	"slices"
)

// maxLevels bounds a ladder that is found by tuning.
const maxLevels = 500

// A pilot cools a population from the prior, each time as far as halves its
// effective size (Jasra et al. 2011). That gives a first ladder, a state for each
// level and the kernel's first shapes, in one pass. It is part of the file format.
//
// The particles are the engine's first walkers. One more is set aside at each level.
type pilot struct {
	Particles int
	Coldest   float64
	Budget    int64     // evaluations in all after which to go straight to Coldest; 0 is none
	Ladder    []float64 // so far, coldest first
	Support   Rate      // of the draws from the prior, those with a positive likelihood
	Trials    trials    // at the last level
	Scouts    []point   // where those that have yet to go out will start
}

func (e *engine) tuningBudget() int64 { return (e.options.MaxEvaluations + 1) / 2 }

func (e *engine) startPilot(coldest float64) *pilot {
	p := &pilot{Particles: 200, Coldest: coldest, Budget: e.tuningBudget(), Ladder: []float64{0}}
	if e.model.learns {
		p.Particles = pointsPerFit(len(e.model.space.free))
	}
	tries := int64(startTries)
	if p.Budget > 0 {
		p.Particles, tries = int(max(16, min(int64(p.Particles), p.Budget/400))), min(tries, p.Budget)
	}
	for range p.Particles {
		e.spawn()
	}
	p.Support = e.populate(p.Particles, max(1, int(tries)/p.Particles))
	if e.model.learns {
		e.common().shapes.Tuning = true
		p.learn(e, 0)
	}
	e.spawn().copyFrom(e.walkers[0])
	return p
}

// populate draws the first n walkers from the prior, where the likelihood is
// positive. One that fails in so many tries copies one that did not.
func (e *engine) populate(n, tries int) (support Rate) {
	e.distribute(n, func(i int) {
		w := e.walkers[i]
		if w.drawPrior(); math.IsInf(w.energy(), 1) {
			tried, _ := w.redraw(tries - 1)
			w.ledger().Moves.Proposed += int64(tried)
		}
		w.ledger().Moves.add(!math.IsInf(w.energy(), 1))
	})
	e.share()
	weights := make([]float64, n)
	for i, w := range e.walkers[:n] {
		moves := w.ledger().takeMoves()
		support.merge(moves)
		weights[i] = float64(moves.Accepted)
	}
	if support.Accepted == 0 {
		e.walkers[n-1].failZeroEverywhere(int(support.Proposed))
	}
	if support.Accepted < int64(n) {
		resample(e.rand, e.walkers[:n], weights)
	}
	return support
}

// step adds a level or, after the coldest, sends out some scouts.
func (p *pilot) step(e *engine) (done bool) {
	// A checkpoint can fall only between steps, and each scout makes hundreds of evaluations.
	const scoutsAtOnce = 12
	if n := min(len(p.Scouts), scoutsAtOnce); n > 0 {
		e.sendScouts(p.Scouts[:n])
		p.Scouts = p.Scouts[n:]
	} else {
		p.cool(e)
	}
	return p.Ladder[0] == p.Coldest && len(p.Scouts) == 0
}

func (p *pilot) cool(e *engine) {
	particles, from := e.walkers[:p.Particles], p.Ladder[0]
	beta := min(from+halvingStep(particles, p.Coldest-from), p.Coldest)
	if p.Budget > 0 && e.evaluations() >= p.Budget || len(p.Ladder) == maxLevels-1 || beta > 0.93*p.Coldest || beta == from {
		beta = p.Coldest
	}
	weights, _ := coolingWeights(particles, beta-from)
	resample(e.rand, particles, weights)
	p.Ladder = slices.Insert(p.Ladder, 0, beta)

	passes := 3
	for pass := 0; pass < passes; pass++ {
		if e.model.learns && (pass == 0 || passes > 3) && !p.learn(e, beta) {
			passes = 6 // too few distinct particles to learn from at once
		}
		if p.move(e, beta) && pass > 0 {
			break
		}
	}
	e.spawn().copyFrom(e.walkers[e.rand.IntN(p.Particles)])
	if beta == 1 && p.Coldest == 1 && e.model.learns {
		p.placeScouts(e)
	}
}

// placeScouts prepares to look for what the particles lost. A spike on top of a broad mode
// is met only by climbing, so scouts start from every level; but mostly from the hot ones.
func (p *pilot) placeScouts(e *engine) {
	levels := e.common().shapes.Levels
	for len(p.Scouts) < max(24, min(200/len(e.model.space.free), 64)) && e.affordsScouts(len(p.Scouts)+1, p.Budget) {
		u := openUniform(e.rand)
		sample := levels[len(levels)-1-int(u*u*float64(len(levels)))].Sample
		p.Scouts = append(p.Scouts, sample[e.rand.IntN(len(sample))])
	}
}

// learn fits the newest level, and reports whether the particles are varied enough for it.
func (p *pilot) learn(e *engine, beta float64) (varied bool) {
	points, distinct := make([]point, p.Particles), map[float64]bool{}
	for i := range points {
		points[i] = appendPoint(nil, e.walkers[i], e.rand)
		distinct[points[i][0]] = true
	}
	all := &e.common().shapes
	if len(all.Levels) > 0 && all.Levels[0].Beta == beta {
		all.Levels = all.Levels[1:]
	}
	all.Levels = slices.Insert(all.Levels, 0, all.fit(e.model, beta, points, &p.Trials))
	return 4*len(distinct) > len(points)
}

// move applies the kernel to every particle, and reports whether they are known to have gone far.
func (p *pilot) move(e *engine, beta float64) (far bool) {
	e.distribute(p.Particles, func(i int) {
		b := e.walkers[i].ledger()
		e.walkers[i].move(0, beta, false)
		b.Moves, b.report = Rate{}, b.report[:0]
		b.reportTrials()
	})
	e.share()
	if !e.model.learns {
		return false
	}
	p.Trials = trials{}
	for _, w := range e.walkers[:p.Particles] {
		p.Trials.add(w.ledger().report)
	}
	e.common().shapes.Levels[0].favour(&p.Trials, e.model.gradient)
	distance := 0.0
	for move := range repertoire {
		distance += p.Trials[2*move+1]
	}
	return distance > 0.5*float64(p.Particles)
}

// land leaves the engine with one walker for each level, in order.
func (p *pilot) land(e *engine) {
	e.retire(p.Particles)
	slices.Reverse(e.walkers)
}

// halvingStep is the rise in β that halves the particles' effective number, or most if that is less.
func halvingStep(particles []walker, most float64) float64 {
	enough := func(step float64) bool {
		weights, _ := coolingWeights(particles, step)
		return effectiveSize(weights) >= 0.5*float64(len(particles))
	}
	if enough(most) {
		return most
	}
	low, high := math.Log(math.SmallestNonzeroFloat64), math.Log(most)
	for high-low > 0.02 {
		if middle := (low + high) / 2; enough(math.Exp(middle)) {
			low = middle
		} else {
			high = middle
		}
	}
	return math.Exp(low)
}

// coolingWeights are the particles' weights for a rise in β, over exp(logScale).
func coolingWeights(particles []walker, step float64) (weights []float64, logScale float64) {
	weights = make([]float64, len(particles))
	for i, w := range particles {
		weights[i] = -step * w.energy()
	}
	return weights, exponentiate(weights)
}

// exponentiate turns log weights into weights, over the greatest of them, whose log it returns.
func exponentiate(weights []float64) (logScale float64) {
	logScale = slices.Max(weights)
	for i, w := range weights {
		weights[i] = math.Exp(w - logScale)
	}
	return logScale
}

func effectiveSize(weights []float64) float64 {
	squares := 0.0
	for _, w := range weights {
		squares += w * w
	}
	return sum(weights) * sum(weights) / squares
}

// resample is systematic resampling, in place.
func resample(r *rand.Rand, particles []walker, weights []float64) {
	spacing := sum(weights) / float64(len(weights))
	var spare, copied []walker
	next, reached := spacing*openUniform(r), 0.0
	for i, w := range particles {
		reached += weights[i]
		if next > reached {
			spare = append(spare, w)
			continue
		}
		for next += spacing; next <= reached; next += spacing {
			copied = append(copied, w)
		}
	}
	for i, w := range spare {
		if i < len(copied) { // always, but for rounding
			w.copyFrom(copied[i])
		}
	}
}
