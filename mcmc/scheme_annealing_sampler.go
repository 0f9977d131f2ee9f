package mcmc

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"modehop/mcmc/internal/adapt"
	"modehop/mcmc/internal/record"
)

// An annealer runs both schemes of scheme_annealing.go.
type annealer struct {
	settings  SequentialMonteCarlo
	resamples bool
	e         *engine
	state     annealingState
}

// unfairSpread is the standard deviation of the populations' log evidences above
// which their mean is too skewed for its error to hold.
const unfairSpread = 0.7

type annealingState struct {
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

func (a *annealer) start() {
	if len(a.settings.Ladder) == 0 {
		a.state.Pilot = a.e.startPilot(1, forLadder)
		return
	}
	a.e.learnProposals(a.settings.Ladder)
	a.begin(a.settings.Ladder)
}

func (a *annealer) begin(ladder []float64) {
	a.state.Pilot, a.state.Ladder, a.state.Moves = nil, slices.Clone(ladder), make([]Rate, len(ladder))
	a.state.LogZ, a.state.Blocks, a.state.Seen, a.state.Support = nil, nil, 0, Rate{}
	a.e.common().recording.moves = false
	a.e.retire(len(a.e.replicas))
}

func (a *annealer) step() {
	e, s := a.e, &a.state
	if s.Pilot != nil {
		if s.Pilot.step(e) {
			if e.search != nil && len(e.search.Reference) > len(e.common().proposals.Reference) {
				// Modes that the particles lost need levels of their own, which a second cooling with jumps places.
				s.Pilot = e.startPilot(1, forLadder)
				return
			}
			// Each of the pilot's gaps adds about 1 to the variance, and cutting it in m leaves 1/m of that.
			pieces := 1
			if !a.resamples {
				pieces = len(s.Pilot.Ladder)/2 + 1
			}
			a.begin(adapt.Subdivide(s.Pilot.Ladder, pieces))
		}
		return
	}
	for len(e.replicas) < a.settings.Particles {
		e.spawn()
	}
	support := e.populate(len(e.replicas), startTries/16)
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
		if !(particle < float64(len(e.replicas))) {
			break
		}
		e.keep(0, e.replicas[int(particle)])
	}
	a.state.Blocks = append(a.state.Blocks, kept)
}

// review starts again on a finer ladder if the populations differ much.
func (a *annealer) review(*Run, bool) {
	s, o := &a.state, &a.e.options
	const (
		mostRefinements = 2
		pieces          = 4   // for each gap, which halves the spread of the log evidences
		refineAbove     = 0.5 // their standard deviation
	)
	if len(a.settings.Ladder) > 0 || s.Refinements == mostRefinements || !(stat.StdDev(s.LogZ, nil) > refineAbove) ||
		o.MaxEvaluations > 0 && (pieces+1)*a.e.evaluations() > o.MaxEvaluations {
		return
	}
	s.Refinements++
	a.e.restartCount()
	a.begin(adapt.Subdivide(s.Ladder, pieces))
}

// cool takes the particles from one level to a colder one, resamples them and
// moves them there. It returns the log of their mean weight.
func (a *annealer) cool(from, to int) float64 {
	e, ladder := a.e, a.state.Ladder
	weights := make([]float64, len(e.replicas))
	move := func(w replica, level int) {
		for range a.settings.LocalSteps {
			w.move(level, ladder[level], false)
		}
	}
	e.parallel(len(e.replicas), func(i int) {
		w := e.replicas[i]
		for level := from - 1; level >= to; level-- {
			weights[i] -= (ladder[level] - ladder[level+1]) * w.energy()
			if level > to {
				move(w, level)
			}
		}
		w.base().takeMoves()
	})
	logMean := exponentiate(weights) + math.Log(stat.Mean(weights, nil))
	resample(e.rand, e.replicas, weights)
	e.parallel(len(e.replicas), func(i int) { move(e.replicas[i], to) })
	for _, w := range e.replicas {
		if moves := w.base().takeMoves(); e.counts() {
			a.state.Moves[to].merge(moves)
		}
	}
	return logMean
}

func (a *annealer) finish(run *Run) {
	s := &a.state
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
	logZ := record.Delta{Sums: record.Independent(1, z), Value: logScale}
	logZ.AddLogMean(0, 1)
	run.setEvidence(withSupport(Estimate(logZ.Estimate()), s.Support))
	switch spread := stat.StdDev(s.LogZ, nil); {
	case len(z) < leastIterations:
		run.detail.Concerns = append(run.detail.Concerns, fmt.Sprintf(
			"The errors come from only %d populations, and need %d: run more iterations.", len(z), leastIterations))
	case spread > unfairSpread:
		run.detail.Concerns = append(run.detail.Concerns, fmt.Sprintf(
			"The populations' log evidences differ by %.1f, so each is too small to be fair: raise Particles or LocalSteps.", spread))
	}
}
