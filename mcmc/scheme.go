package mcmc

import (
	"fmt"
	"math"
)

// A Scheme is a way to connect the levels, with its settings: [Plain],
// [ParallelTempering], [TemperedTransitions], [SimulatedTempering],
// [PerfectTempering], [AnnealedImportance] or [SequentialMonteCarlo]. Each works
// with any model and kernel.
type Scheme interface {
	// sampler checks the settings. It does no sampling and makes no replicas.
	sampler(e *engine) (sampler, error)
}

// A sampler is a scheme at work. Its methods report errors with failf.
//
// Between steps, all that it knows must be in the engine's replicas and in what
// save returns: a run is resumed by restoring those two and calling step, not start.
type sampler interface {
	// start makes the replicas of a new run, with engine.spawn.
	start()
	// step does one iteration, ending in engine.advance, or a piece of tuning.
	step()
	// save returns the sampler's state, as one of the types of package saved.
	save() any
	// load takes up the gob of what save returned.
	load(data []byte)
	// finish fills in the scheme's part of run. It is called at every check of
	// convergence, so it changes nothing, and it copies what step may change.
	finish(run *Run)
}

// An adapter tunes itself in rounds of many steps.
type adapter interface {
	roundEnded() bool
	// adapt decides the next round's ladder and proposals, or ends tuning.
	adapt()
}

// A reviewer may go back to tuning when a check shows that its tuning was wrong.
type reviewer interface {
	// enough says that the run is about to stop.
	review(run *Run, enough bool)
}

// A distributor evaluates the model only within engine.distribute, so that it
// can share a run among the ranks of a cluster.
type distributor interface {
	distributes()
}

// checkLadder accepts two or more β that fall, perhaps with repeats, from a positive one.
func checkLadder(scheme string, ladder []float64) error {
	if len(ladder) < 2 {
		return fmt.Errorf("mcmc: %s needs a Ladder of two or more β, such as ladder.Geometric(10, 0.01)", scheme)
	}
	for i, beta := range ladder {
		if !(beta >= 0) || math.IsInf(beta, 1) || i > 0 && beta > ladder[i-1] || ladder[0] == 0 {
			return fmt.Errorf("mcmc: level %d of %s's Ladder has β=%v: start at the target, usually 1, and fall towards 0", i, scheme, beta)
		}
	}
	return nil
}

// checkOptionalLadder is for a scheme that can find its own ladder, by a pilot from the prior.
func (e *engine) checkOptionalLadder(scheme string, ladder []float64) error {
	if len(ladder) > 0 {
		return checkLadder(scheme, ladder)
	}
	if !e.model.canDraw {
		return fmt.Errorf("mcmc: %s tunes itself from the prior, and the model cannot draw from it: set the model's Draw, or give a Ladder", scheme)
	}
	return nil
}
