package mcmc

import (
	"math"
	"slices"
)

// A scout explores one mode knowing nothing of its scale: it climbs from where
// it is put, then samples there, adapting its steps all the while. Its draws are
// not exact, and serve only to start a shape.
type scout struct {
	c     *Chain[[]float64]
	free  []int
	steps []float64
}

// survey returns points from the mode at β about the chain's state. steps are
// first guesses, which should err on the small side so as not to leave it.
func survey(c *Chain[[]float64], beta float64, steps []float64) []point {
	defer c.explainPanic()
	c.Beta = beta
	s := scout{c, c.family.model.space.free, slices.Clone(steps)}
	s.climb()
	const sweeps, settling = 120, 40
	var points []point
	for range sweeps {
		s.sweep()
		points = append(points, appendPoint(nil, c, c.Rand))
		s.extrapolate(points[len(points)/3:])
	}
	c.takeMoves()
	return points[settling:]
}

// climb is a coordinate search whose steps stop shrinking at the mode's own scale.
func (s *scout) climb() {
	const mostSweeps, patience, slight = 80, 8, 0.02
	c := s.c
	for sweep, idle := 0, 0; sweep < mostSweeps && idle < patience; sweep, idle = sweep+1, idle+1 {
		for j, i := range s.free {
			(*c.Scratch())[i] += s.steps[j]
			gain := math.Inf(-1)
			if allFinite(c.scratch) {
				logPrior, energy := c.evaluate(&c.scratch)
				if gain = c.tempered(logPrior, energy) - c.tempered(c.LogPrior, c.Energy); gain > 0 {
					c.State, c.scratch, c.LogPrior, c.Energy = c.scratch, c.State, logPrior, energy
				}
			}
			switch {
			case gain > 0:
				s.steps[j] *= 2.5
			case gain > -slight:
				s.steps[j] *= -2
			default:
				s.steps[j] *= -0.4
			}
			if gain > slight || gain < -10 || math.Abs(gain) < 1e-4 {
				idle = 0
			}
		}
	}
}

func (s *scout) sweep() {
	for j, i := range s.free {
		(*s.c.Scratch())[i] += s.steps[j] * s.c.Rand.NormFloat64()
		if s.propose() {
			s.steps[j] *= 1.4
		} else {
			s.steps[j] *= 0.78
		}
	}
}

// extrapolate steps by differences of earlier points, which follow a ridge (ter Braak 2006).
func (s *scout) extrapolate(history []point) {
	r := s.c.Rand
	for range s.free {
		a, b := history[r.IntN(len(history))], history[r.IntN(len(history))]
		y, size := *s.c.Scratch(), 2*r.NormFloat64()/math.Sqrt(float64(len(s.free)))
		for j, i := range s.free {
			y[i] += size * (a[j] - b[j])
		}
		s.propose()
	}
}

func (s *scout) propose() bool { return allFinite(s.c.scratch) && s.c.Propose(0) }

// sendScouts surveys the posterior from each start, and plants the modes that the
// shapes lack. It reports whether any was grave. Frozen shapes take only those.
func (e *engine) sendScouts(starts []point) (found bool) {
	all, space := &e.common().shapes, e.model.space
	steps := slices.Clone(all.Levels[0].Spreads)
	for j := range steps {
		steps[j] *= 1e-3
	}
	template := e.walkers[0]
	var seeds [][]point
	e.aside(len(starts), func() {
		for k, w := range e.walkers {
			w.copyFrom(template)
			c := w.(*Chain[[]float64])
			for j, i := range space.free {
				c.State[i] = starts[k][j]
			}
		}
		seeds = e.collect(func(_ int, c *Chain[[]float64]) []point {
			if c.refreshSafely(); math.IsInf(c.Energy, 1) {
				return nil
			}
			return survey(c, 1, steps)
		})
	})
	const mostSeeds = 40
	for _, seed := range seeds {
		o, lacking := all.Levels[0].lacks(seed)
		if !lacking || !all.Tuning && !o.grave() {
			continue
		}
		found, all.Seeds = found || o.grave(), append(all.Seeds[max(0, len(all.Seeds)-mostSeeds):], seed)
		for level := range all.Levels {
			all.Levels[level].plant(seed)
		}
	}
	return found
}

// affordsScouts reports whether n scouts would take at most half of what is left of a budget; 0 is none.
func (e *engine) affordsScouts(n int, budget int64) bool {
	cost := int64(320 * n * len(e.model.space.free))
	return budget == 0 || 2*cost < budget-e.evaluations()
}

// aside runs f with n new walkers in place of the engine's own.
func (e *engine) aside(n int, f func()) {
	own := e.walkers
	e.walkers = nil
	for range n {
		e.spawn()
	}
	f()
	e.retire(len(e.walkers))
	e.walkers = own
}

// collect returns the points that task finds with each walker.
func (e *engine) collect(task func(i int, c *Chain[[]float64]) []point) [][]point {
	e.distribute(len(e.walkers), func(i int) {
		c := e.walkers[i].(*Chain[[]float64])
		c.report = slices.Concat(task(i, c)...)
	})
	found := make([][]point, len(e.walkers))
	for i, w := range e.walkers {
		found[i] = slices.Collect(slices.Chunk(w.ledger().report, len(e.model.space.free)+2))
		w.ledger().report = nil
	}
	return found
}
