package mcmc

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// SequentialMonteCarlo cools a population of particles from the prior to the
// posterior, resampling and moving them at each level (Del Moral, Doucet and
// Jasra 2006). It shares only the kernel with [ParallelTempering], so it is a
// second opinion on the evidence and on the weights of the modes.
//
// A first population chooses the ladder, halving its effective size at each
// level, and tunes the kernel. An iteration is then one more population,
// independent of the others, and the errors come from how much they differ. It
// gives a draw for each particle. The model needs a Draw.
type SequentialMonteCarlo struct {
	// Ladder, if given, runs from 1 to 0.
	Ladder []float64
	// Particles defaults to 1000. Means have a bias that falls as 1/Particles.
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

type annealer struct {
	settings  SequentialMonteCarlo
	resamples bool
	e         *engine
	saved     struct {
		Pilot   *pilot // while it is under way
		Ladder  []float64
		LogZ    []float64 // by population, within the likelihood's support
		Kept    int       // populations
		Support Rate
		Moves   []Rate
	}
}

func (a *annealer) state() any { return &a.saved }

func (a *annealer) start() {
	if len(a.settings.Ladder) == 0 {
		a.saved.Pilot = a.e.startPilot(1)
		return
	}
	a.e.learnShapes(a.settings.Ladder)
	a.begin(a.settings.Ladder)
}

func (a *annealer) begin(ladder []float64) {
	a.saved.Pilot, a.saved.Ladder, a.saved.Moves = nil, slices.Clone(ladder), make([]Rate, len(ladder))
	a.e.common().shapes.Tuning = false
	a.e.retire(len(a.e.walkers))
	for range a.settings.Particles {
		a.e.spawn()
	}
}

func (a *annealer) step() {
	e, s := a.e, &a.saved
	if s.Pilot != nil {
		if s.Pilot.step(e) {
			// Each of the pilot's gaps adds about 1 to the variance, and cutting it in m leaves 1/m of that.
			pieces := 1
			if !a.resamples {
				pieces = len(s.Pilot.Ladder)/2 + 1
			}
			a.begin(subdivide(s.Pilot.Ladder, pieces))
		}
		return
	}
	support := e.populate(len(e.walkers), startTries/16)
	logZ := 0.0
	stride := len(s.Ladder) - 1
	if a.resamples {
		stride = 1
	}
	for from := len(s.Ladder) - 1; from > 0; from -= stride {
		logZ += a.cool(from, from-stride)
	}
	if e.counts() {
		s.LogZ = append(s.LogZ, logZ)
		s.Support.merge(support)
	}
	if e.keeps() {
		s.Kept++
		for _, w := range e.walkers {
			e.keep(0, w)
		}
	}
	e.advance()
}

// cool takes the particles from one level to a colder one, resamples them and
// moves them there. It returns the log of their mean weight.
func (a *annealer) cool(from, to int) float64 {
	e, ladder := a.e, a.saved.Ladder
	weights := make([]float64, len(e.walkers))
	move := func(w walker, level int) {
		for range a.settings.LocalSteps {
			w.move(level, ladder[level], false)
		}
	}
	e.parallel(len(e.walkers), func(i int) {
		w := e.walkers[i]
		for level := from - 1; level >= to; level-- {
			weights[i] -= (ladder[level] - ladder[level+1]) * w.energy()
			if level > to {
				move(w, level)
			}
		}
		w.ledger().takeMoves()
	})
	logMean := exponentiate(weights) + math.Log(stat.Mean(weights, nil))
	resample(e.rand, e.walkers, weights)
	e.parallel(len(e.walkers), func(i int) { move(e.walkers[i], to) })
	for _, w := range e.walkers {
		if moves := w.ledger().takeMoves(); e.counts() {
			a.saved.Moves[to].merge(moves)
		}
	}
	return logMean
}

// subdivide cuts each gap of a ladder into equal pieces: in log β, and in β above 0.
func subdivide(ladder []float64, pieces int) []float64 {
	var fine []float64
	for i, cold := range ladder[:len(ladder)-1] {
		for k := range pieces {
			along := float64(k) / float64(pieces)
			if hot := ladder[i+1]; hot > 0 {
				fine = append(fine, cold*math.Pow(hot/cold, along))
			} else {
				fine = append(fine, cold*(1-along)*(1-along))
			}
		}
	}
	return append(fine, 0)
}

func (a *annealer) finish(run *Run) {
	s := &a.saved
	run.Scheme = "annealed importance sampling"
	if a.resamples {
		run.Scheme = "sequential Monte Carlo"
	}
	run.Levels = newLevels(orEmpty(s.Ladder, a.settings.Ladder))
	if len(s.LogZ) == 0 {
		run.detail.NoEvidence = "it has no draws"
		return
	}
	for level, moves := range s.Moves {
		run.Levels[level].Moves = moves
		run.Acceptance.merge(moves)
	}
	run.detail.Anchored, run.detail.Blocks = true, slices.Repeat([]int{a.settings.Particles}, s.Kept)
	run.describeColdLevel()

	// Z itself is unbiased in each population, and its log is not.
	z := slices.Clone(s.LogZ)
	logScale := exponentiate(z)
	mean, sd := stat.MeanStdDev(z, nil)
	run.setEvidence(withSupport(Estimate{Value: logScale + math.Log(mean), StdErr: sd / mean / math.Sqrt(float64(len(z)))}, s.Support))
	switch spread := stat.StdDev(s.LogZ, nil); {
	case len(z) < leastIterations:
		run.detail.Concerns = append(run.detail.Concerns, fmt.Sprintf(
			"The errors come from only %d populations, and need %d: run more iterations.", len(z), leastIterations))
	case spread > 1:
		run.detail.Concerns = append(run.detail.Concerns, fmt.Sprintf(
			"The populations' log evidences differ by %.1f, so each is too small to be fair: raise Particles or LocalSteps.", spread))
	}
}
