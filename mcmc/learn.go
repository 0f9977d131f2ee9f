package mcmc

import (
	"math"
	"slices"
)

// learnShapes lets the kernel learn about these levels, if it wants to. A
// scheme that is given its ladder calls it first in start.
func (e *engine) learnShapes(ladder []float64) {
	if !e.model.learns {
		return
	}
	if e.model.canDraw && len(ladder) > 1 {
		e.aside(0, func() {
			for p := e.startPilot(ladder[0]); !p.step(e); {
				continue
			}
		})
	} else {
		e.learnAlone(ladder)
	}
	e.common().shapes.Tuning = false
}

// learnAlone runs an untempered chain at each of a few levels. Each learns the
// one mode that it falls into.
func (e *engine) learnAlone(ladder []float64) {
	const mostLevels, rounds = 12, 3
	var betas []float64
	for i := range mostLevels {
		betas = append(betas, ladder[i*(len(ladder)-1)/(mostLevels-1)])
	}
	betas = slices.Compact(betas)
	all, free := &e.common().shapes, e.model.space.free
	refit := func(found [][]point) {
		levels := make([]levelShape, len(betas))
		for i, beta := range betas {
			var t trials
			t.add(e.walkers[i].ledger().report)
			levels[i] = all.fit(e.model, beta, found[i], &t)
		}
		all.Levels, all.Tuning = levels, true
	}
	e.aside(len(betas), func() {
		task := func(i int, c *Chain[[]float64]) []point {
			c.start()
			steps := make([]float64, len(free))
			for j, at := range free {
				steps[j] = 1e-2 * orDefault(math.Abs(c.State[at]), 1)
			}
			return survey(c, betas[i], steps)
		}
		budget := e.tuningBudget()
		for round := 0; round <= rounds && (round == 0 || budget == 0 || 2*e.evaluations() < budget); round++ {
			found := e.collect(task)
			e.distribute(len(betas), func(i int) { e.walkers[i].ledger().reportTrials() })
			refit(found)
			task = func(i int, c *Chain[[]float64]) (points []point) {
				for range pointsPerFit(len(free)) {
					for range round + 1 {
						c.move(i*(len(ladder)-1)/max(1, len(betas)-1), betas[i], false)
					}
					points = append(points, appendPoint(nil, c, c.Rand))
				}
				return points
			}
		}
	})
}
