package mcmc

import (
	"modehop/mcmc/internal/adapt"
	"modehop/mcmc/internal/proposal"
)

// parallelChains is the number of chains that run side by side at β = 1. It is
// fixed, so that the draws do not depend on the number of workers.
const parallelChains = 64

// exploreMode runs chains in one mode until they have fitted a proposal to it.
func (e *engine) exploreMode(mode proposal.Mode, known proposal.Reference) proposal.Mode {
	// A chain's share of a tuning budget must be at least this, to fit anything.
	const leastRound = 16
	all, target, budget := e.common(), e.target(), e.search.Limit
	if budget > 0 && budget-e.evaluations() < leastRound*parallelChains {
		return mode
	}
	recording := all.recording
	all.recording = recordingOfChains
	x := adapt.NewExploration(target, mode, known)
	e.withSpareReplicas(0, func() {
		for i := range parallelChains {
			e.spawnAt(mode.Sample[i%len(mode.Sample)])
		}
		for !x.Done && (x.Rounds == 0 || budget == 0 || e.evaluations()+int64(x.Length)*parallelChains < budget) {
			x = x.After(target, e.exploreRound(x))
		}
	})
	all.recording = recording
	if x.Rounds == 0 {
		mode.Adjoins = x.Adjoins
		return mode
	}
	explored := x.Mode()
	trial := proposal.Mode{Mixture: explored.Mixture}
	trial.Weigh(e.trialDraws(&trial.Mixture))
	explored.LogWeights = trial.LogWeights
	// Chains on their way out overstate the mass, by enough to crowd the real modes out of the reference.
	if x.Drained && !x.Weighed {
		explored.LogMass, explored.Misfit = min(explored.LogMass, trial.LogMass), 0
	}
	return explored
}

var recordingOfChains = recording{moves: true, bridge: true}

func (e *engine) exploreRound(x adapt.Exploration) adapt.ChainRecords {
	steps, moves := x.Steps(parallelChains)
	return e.roundOfChains(func(i int, c *Chain[[]float64]) {
		if x.Restarts != nil {
			c.moveTo(x.Restarts[i])
		}
		for range steps {
			c.kernel.stepWith(c, &x.Level, moves)
			c.report.points = append(c.report.points, pointOf(c, c.Rand))
		}
	})
}

// roundOfChains runs each of the parallel chains, and gathers their reports.
func (e *engine) roundOfChains(run func(i int, c *Chain[[]float64])) (round adapt.ChainRecords) {
	e.distribute(parallelChains, func(i int) {
		c := e.replicas[i].(*Chain[[]float64])
		defer c.explainPanic()
		c.report = report{}
		run(i, c)
		c.reportMoves()
		c.reportBridge()
	})
	for _, w := range e.replicas {
		r := &w.base().report
		round.Points = append(round.Points, r.points)
		round.Moves.Merge(&r.moves[0])
		round.Bridge.AtProposals += r.bridge.AtProposals
		round.Bridge.AtStates += r.bridge.AtStates
	}
	return round
}

// trialDraws returns one batch of evaluated draws from a mixture.
func (e *engine) trialDraws(mixture *proposal.Mixture) []proposal.Point {
	draws := make([]proposal.Point, parallelChains)
	for i := range draws {
		draws[i].X = make([]float64, len(mixture.Marginals))
		mixture.DrawAt(e.rand, 1, draws[i].X)
	}
	e.evaluateBatch(draws, nil)
	return draws
}
