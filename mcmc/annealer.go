package mcmc

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// An annealer runs both schemes of annealing.go. saved is part of the file format.
type annealer struct {
	settings  SequentialMonteCarlo
	resamples bool
	e         *engine
	saved     struct {
		Pilot  *pilot // while it is under way
		Ladder []float64
		LogZ   []float64 // by population, within the likelihood's support
		Blocks []int     // the draws that each gave
		// Typical is the log of the mean evidence of Seen populations, one of them a trial.
		Typical           float64
		Seen, Refinements int
		Support           Rate
		Moves             []Rate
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
	a.saved.LogZ, a.saved.Blocks, a.saved.Seen, a.saved.Support = nil, nil, 0, Rate{}
	a.e.common().shapes.Tuning = false
	a.e.retire(len(a.e.walkers))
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
	for len(e.walkers) < a.settings.Particles {
		e.spawn()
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
	if s.Seen++; s.Seen == 1 {
		s.Typical = logZ
		return
	}
	if e.counts() {
		s.LogZ = append(s.LogZ, logZ)
		s.Support.merge(support)
	}
	if e.keeps() {
		a.keep(math.Exp(logZ - s.Typical))
	}
	s.Typical = floats.LogSumExp([]float64{s.Typical + math.Log(float64(s.Seen-1)), logZ}) - math.Log(float64(s.Seen))
	e.advance()
}

// keep takes each particle weight times, on average.
func (a *annealer) keep(weight float64) {
	const heaviest = 20 // bounds the memory; the verdict objects long before
	e, kept := a.e, 0
	for at := e.rand.Float64(); ; at, kept = at+1, kept+1 {
		particle := at / min(weight, heaviest)
		if !(particle < float64(len(e.walkers))) {
			break
		}
		e.keep(0, e.walkers[int(particle)])
	}
	a.saved.Blocks = append(a.saved.Blocks, kept)
}

// review starts again on a finer ladder if the populations differ much.
func (a *annealer) review(*Run) {
	s, o := &a.saved, &a.e.options
	const mostRefinements, pieces = 2, 4
	if len(a.settings.Ladder) > 0 || s.Refinements == mostRefinements || !(stat.StdDev(s.LogZ, nil) > 0.5) ||
		o.MaxEvaluations > 0 && (pieces+1)*a.e.evaluations() > o.MaxEvaluations {
		return
	}
	s.Refinements++
	a.e.restartCount()
	a.begin(subdivide(s.Ladder, pieces))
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
	run.detail.Anchored, run.detail.Blocks = true, slices.Clone(s.Blocks)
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
	case spread > 0.7:
		run.detail.Concerns = append(run.detail.Concerns, fmt.Sprintf(
			"The populations' log evidences differ by %.1f, so each is too small to be fair: raise Particles or LocalSteps.", spread))
	}
}
