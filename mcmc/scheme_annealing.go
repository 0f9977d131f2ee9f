package mcmc

import "fmt"

// SequentialMonteCarlo cools a population of particles from the prior to the
// posterior, resampling and moving them at each level (Del Moral, Doucet and
// Jasra 2006). It shares only the kernel with [ParallelTempering], so it is a
// second opinion on the evidence and on the weights of the modes.
//
// A first population chooses the ladder, halving its effective size at each
// level, and tunes the kernel. An iteration is then one more population,
// independent of the others, and the errors come from how much they differ. It
// gives draws in proportion to its estimate of the evidence, about one for each
// particle, which keeps pooled means consistent. If the populations differ much,
// a ladder that was not given is refined. The model needs a Draw.
type SequentialMonteCarlo struct {
	// Ladder, if given, runs from 1 to 0.
	Ladder []float64
	// Particles defaults to 1000.
	Particles int
	// LocalSteps is how often the kernel is applied at each level. Default: 1.
	LocalSteps int
}

// AnnealedImportance is [SequentialMonteCarlo] with no resampling until the end
// (Neal 2001): each particle is cooled on its own, and carries a weight. It needs
// many more levels.
type AnnealedImportance struct {
	// Ladder, if given, runs from 1 to 0. Default: one fine enough that the log
	// weights have a variance of about 2, if the kernel mixes well.
	Ladder []float64
	// Particles is the number in an iteration. Default: 200.
	Particles int
	// LocalSteps is how often the kernel is applied at each level. Default: 1.
	LocalSteps int
}

func (s SequentialMonteCarlo) sampler(e *engine) (sampler, error) {
	s.Particles = orDefault(s.Particles, 1000)
	return newAnnealer(e, "SequentialMonteCarlo", s, true)
}

func (s AnnealedImportance) sampler(e *engine) (sampler, error) {
	s.Particles = orDefault(s.Particles, 200)
	return newAnnealer(e, "AnnealedImportance", SequentialMonteCarlo(s), false)
}

func newAnnealer(e *engine, scheme string, s SequentialMonteCarlo, resamples bool) (sampler, error) {
	if !e.model.canDraw {
		return nil, fmt.Errorf("mcmc: %s starts from the prior: set the model's Draw", scheme)
	}
	if err := e.checkOptionalLadder(scheme, s.Ladder); err != nil {
		return nil, err
	}
	if n := len(s.Ladder); n > 0 && (s.Ladder[0] != 1 || s.Ladder[n-1] != 0 || s.Ladder[n-2] == 0) {
		return nil, fmt.Errorf("mcmc: %s needs a Ladder that starts at 1 and ends in a single 0, or none", scheme)
	}
	if s.Particles < 2 || s.LocalSteps < 0 {
		return nil, fmt.Errorf("mcmc: %s has %d Particles and %d LocalSteps: give at least 2 and 1, or 0 for the defaults", scheme, s.Particles, s.LocalSteps)
	}
	if e.options.AllLevels {
		return nil, fmt.Errorf("mcmc: %s keeps only the posterior's draws: unset Options.AllLevels", scheme)
	}
	s.LocalSteps = orDefault(s.LocalSteps, 1)
	return &annealer{settings: s, resamples: resamples, e: e}, nil
}
