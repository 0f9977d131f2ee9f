package mcmc

import (
	"math"

	"modehop/mcmc/internal/proposal"
	"modehop/mcmc/internal/warmup"
)

// warmupChain lets package warmup move a chain.
type warmupChain struct {
	*Chain[[]float64]
	free []int
}

func (c warmupChain) Point() proposal.Point { return pointOf(c.Chain, c.Rand) }

func (c warmupChain) Ascend(j int, step float64) (gain float64) {
	if (*c.Scratch())[c.free[j]] += step; !allFinite(c.scratch) {
		return math.Inf(-1)
	}
	logPrior, energy := c.evaluate(&c.scratch)
	if gain = c.tempered(logPrior, energy) - c.tempered(c.LogPrior, c.Energy); gain > 0 {
		c.State, c.scratch, c.LogPrior, c.Energy = c.scratch, c.State, logPrior, energy
	}
	return gain
}

func (c warmupChain) Metropolis(j int, step float64) bool {
	(*c.Scratch())[c.free[j]] += step
	return allFinite(c.scratch) && c.Propose(0)
}

func (c warmupChain) MetropolisAll(step []float64) {
	y := *c.Scratch()
	for j, i := range c.free {
		y[i] += step[j]
	}
	if allFinite(y) {
		c.Propose(0)
	}
}

// warmUp returns points from the mode at β about the chain's state.
func warmUp(c *Chain[[]float64], beta float64, steps []float64) []proposal.Point {
	defer c.explainPanic()
	c.Beta = beta
	points := warmup.Explore(warmupChain{c, c.family.model.space.free}, c.Rand, steps)
	c.takeMoves()
	return points
}

// collect returns the points that task finds with each replica.
func (e *engine) collect(task func(i int, c *Chain[[]float64]) []proposal.Point) [][]proposal.Point {
	e.distribute(len(e.replicas), func(i int) {
		c := e.replicas[i].(*Chain[[]float64])
		c.report = report{points: task(i, c)}
	})
	found := make([][]proposal.Point, len(e.replicas))
	for i, w := range e.replicas {
		found[i], w.base().report = w.base().report.points, report{}
	}
	return found
}
