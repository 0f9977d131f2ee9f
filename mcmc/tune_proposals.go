package mcmc

import (
	"math"
	"slices"

	"modehop/mcmc/internal/adapt"
	"modehop/mcmc/internal/proposal"
)

// learnProposals lets the kernel learn about these levels, if it wants to. A
// scheme that is given its ladder calls it first in start.
func (e *engine) learnProposals(ladder []float64) {
	if !e.model.learns {
		return
	}
	if e.model.canDraw && len(ladder) > 1 {
		e.withSpareReplicas(0, func() {
			for p := e.startPilot(ladder[0], forGivenLadder); !p.step(e); {
				continue
			}
		})
		e.useReference()
	} else {
		e.learnAlone(ladder)
	}
	e.common().recording.moves = false
}

// learnAlone runs an untempered chain at each of a few levels. Each learns the
// one mode that it falls into.
func (e *engine) learnAlone(ladder []float64) {
	const (
		mostLevels = 12   // the others use the nearest
		rounds     = 3    // each on the last one's proposal, with more moves between its points
		firstStep  = 1e-2 // of a coordinate's size
	)
	var betas []float64
	for i := range mostLevels {
		betas = append(betas, ladder[i*(len(ladder)-1)/(mostLevels-1)])
	}
	betas = slices.Compact(betas)
	all, free := e.common(), e.model.space.free
	refit := func(found [][]proposal.Point) {
		levels := make([]adapt.Level, len(betas))
		for i, beta := range betas {
			levels[i] = all.proposals.Fit(e.target(), beta, found[i], &e.replicas[i].base().report.moves[0])
		}
		all.proposals.Levels, all.recording.moves = levels, true
	}
	e.withSpareReplicas(len(betas), func() {
		task := func(i int, c *Chain[[]float64]) []proposal.Point {
			c.start()
			steps := make([]float64, len(free))
			for j, at := range free {
				steps[j] = firstStep * orDefault(math.Abs(c.State[at]), 1)
			}
			return warmUp(c, betas[i], steps)
		}
		budget := e.tuningBudget()
		for round := 0; round <= rounds && (round == 0 || budget == 0 || 2*e.evaluations() < budget); round++ {
			found := e.collect(task)
			e.distribute(len(betas), func(i int) { e.replicas[i].base().reportMoves() })
			refit(found)
			task = func(i int, c *Chain[[]float64]) (points []proposal.Point) {
				for range adapt.PointsPerFit(len(free)) {
					for range round + 1 {
						c.move(i*(len(ladder)-1)/max(1, len(betas)-1), betas[i], false)
					}
					points = append(points, pointOf(c, c.Rand))
				}
				return points
			}
		}
	})
}
