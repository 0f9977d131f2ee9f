package mcmc

import (
	"modehop/mcmc/internal/adapt"
	"modehop/mcmc/internal/proposal"
)

// exploreResidual weighs the part of the posterior that the reference covers poorly.
// logMass is the posterior's, as the draws give it, and spent is what all chains at β = 1 have
// cost so far. It returns nil if the budget runs out first.
func (e *engine) exploreResidual(logMass float64, spent int64) *adapt.Residual {
	// A round costs this part of that, so that a posterior that was harder to fit is checked for longer.
	const share = 1.0 / 20
	// These bound a chain's evaluations in a round, and its trial draws among them.
	const leastLength, mostPerDimension, mostTrials = 16, 20, 16
	all, target, budget := e.common(), e.target(), e.options.MaxEvaluations
	length := max(leastLength, min(int(share*float64(spent))/parallelChains, mostPerDimension*(e.fittedDimension()+2)))
	batches := min(length/4, mostTrials)
	x := adapt.NewResidual(target, e.rand, all.proposals.Reference, e.auditDraws.Points, logMass, parallelChains)
	earlier := all.recording
	all.recording = recording{moves: true}
	e.withSpareReplicas(0, func() {
		for _, p := range x.Starts {
			e.spawnAt(p)
		}
		for !x.Done() && (budget == 0 || e.evaluations()+int64(length)*parallelChains < budget) {
			round := e.residualRound(&x, length-batches)
			var trials []proposal.Point
			for range batches {
				trials = append(trials, e.trialDraws(&x.Level.Mixture)...)
			}
			x = x.After(target, e.rand, round, trials)
		}
	})
	if all.recording = earlier; !x.Done() {
		return nil
	}
	return &x
}

func (e *engine) residualRound(x *adapt.Residual, evaluations int) adapt.ChainRecords {
	steps, moves := x.Steps(evaluations)
	return e.roundOfChains(func(i int, c *Chain[[]float64]) {
		here := x.Starts[i]
		c.moveTo(here)
		logShare := x.LogShare(here, &c.kernel.scratch)
		for range steps {
			// Each move leaves the posterior invariant. A second test, by the residual's share, confines it.
			for range moves {
				accepted := c.Moves.Accepted
				if c.kernel.stepWith(c, &x.Level, 1); c.Moves.Accepted == accepted {
					continue
				}
				there := pointOf(c, c.Rand)
				if next := x.LogShare(there, &c.kernel.scratch); metropolis(c.Rand, next-logShare) {
					here, logShare = there, next
				} else {
					c.moveTo(here)
				}
			}
			c.report.points = append(c.report.points, here)
		}
	})
}
