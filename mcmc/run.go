package mcmc

import (
	"fmt"
	"math"
	"slices"

	"modehop/mcmc/evidence"
	"modehop/mcmc/internal/record"
	"modehop/mcmc/internal/saved"
)

// An Estimate is a Monte Carlo estimate: a Value and its StdErr.
type Estimate = evidence.Estimate

var unknown = Estimate{Value: math.NaN(), StdErr: math.NaN()}

// A Rate counts proposals and acceptances.
type Rate struct {
	Proposed, Accepted int64
}

// Value is the share accepted, and NaN if nothing was proposed.
func (r Rate) Value() float64 { return record.Rate(r).Value() }

func (r *Rate) add(accepted bool) { (*record.Rate)(r).Add(accepted) }

func (r *Rate) merge(other Rate) { (*record.Rate)(r).Merge(record.Rate(other)) }

// A Run is the result of [Sample], under any scheme. Its counts and rates leave
// out tuning and burn-in, except for Evaluations.
type Run struct {
	Scheme      string // the scheme's name, in words
	Seed        uint64
	Stop        Stop
	Iterations  int
	Evaluations int64 // of the energy or its gradient
	// Acceptance is of the scheme's own move: swaps, tempered transitions or
	// changes of level. For Plain it is the kernel's.
	Acceptance Rate
	Levels     []Level // coldest first
	// RoundTrips counts journeys from the hottest level to the coldest and back.
	RoundTrips int
	// Paths[replica][draw] is the level of each replica at the first draws.
	Paths [][]int
	// Transitions are the first few tempered transitions, if they were asked for.
	Transitions []Transition
	// LogWeights are those of the levels in simulated or perfect tempering.
	LogWeights []float64

	detail detail
}

// A Level is what a run saw at one β.
type Level struct {
	Beta  float64
	Moves Rate // the kernel's
	Swaps Rate // between this level and the next hotter
	// Visits is the number of iterations spent here.
	Visits int
	// Energy is the mean energy, and EnergyVariance its variance, where the
	// scheme has draws from this level; otherwise they are NaN.
	Energy         Estimate
	EnergyVariance float64
	// LogRatio is log Z(β) less that of level 0, or NaN.
	LogRatio Estimate
}

// newLevels returns levels of which only β is known.
func newLevels(ladder []float64) []Level {
	levels := make([]Level, len(ladder))
	for i, beta := range ladder {
		levels[i] = Level{Beta: beta, Energy: unknown, EnergyVariance: math.NaN(), LogRatio: unknown}
	}
	return levels
}

// detail is the rest of a Run.
type detail struct {
	Names  []string
	Traces []trace
	Viewed int // the level of the first trace: 0, except in a view from AtLevel
	// Blocks, if set, cuts the draws of level 0 into independent blocks of
	// these lengths, such as tours, from which standard errors are then found.
	Blocks []int
	// Auxiliary variables end Names, and are not judged.
	Auxiliary int
	// Order, if set, is the level of each draw of a single wandering chain.
	Order []int32

	AcceptanceError float64 // 0 if the scheme does not measure it
	JumpError       float64 // of SquaredJumpInBeta, likewise

	Evidence   Evidence
	NoEvidence string // why there is none

	// Anchored says that something vouches for the weights of the modes: round trips
	// to exact draws from the prior, or jumps among the modes that a search found.
	Anchored bool
	// Travels says that RoundTrips applies to the scheme.
	Travels bool
	// Searches says that every evaluation is also a chance to find a missing mode.
	Searches bool
	// Concerns are the scheme's own reasons for distrust, each with its remedy.
	// A run that decides its own length goes on while there are any.
	Concerns []string
	// Unchecked says what the scheme could not check. A healthy verdict passes it on.
	Unchecked []string
	// WantsMore says that a run that decides its own length should go on, though nothing is amiss. It is not saved.
	WantsMore bool
	// Chains, if set, is the number of parallel chains, whose draws stand one chain after another.
	Chains int
	// Search is nil if the run made no search for modes.
	Search *searchSummary

	// Model holds the angles, the warnings about the model, and its fingerprint.
	Model saved.Model

	Engine   saved.Engine
	NoResume string // why the run cannot go on
}

// Names lists the variables.
func (r *Run) Names() []string { return slices.Clone(r.detail.Names) }

// Len is the number of kept draws.
func (r *Run) Len() int { return len(r.cold().Energy) }

// Draws returns a copy of one variable's draws from the target, in order. It
// panics, listing the names, if there is no such variable.
func (r *Run) Draws(name string) []float64 { return slices.Clone(r.column(name)) }

// Energies returns a copy of the energy of each draw.
func (r *Run) Energies() []float64 { return slices.Clone(r.cold().Energy) }

// Ladder returns the β of each level.
func (r *Run) Ladder() []float64 {
	ladder := make([]float64, len(r.Levels))
	for i, level := range r.Levels {
		ladder[i] = level.Beta
	}
	return ladder
}

// Barrier is the communication barrier Λ of Syed et al. (2022): the sum of the
// rejection rates of swaps. About 2Λ levels are best.
func (r *Run) Barrier() float64 {
	total := 0.0
	for i := 0; i+1 < len(r.Levels); i++ {
		total += 1 - r.Levels[i].Swaps.Value()
	}
	return total
}

// AtLevel returns a view of the run whose draws are those of another level.
// The run must have had [Options.AllLevels].
func (r *Run) AtLevel(level int) (*Run, error) {
	if level < 0 || level >= len(r.Levels) {
		return nil, fmt.Errorf("mcmc: there is no level %d: the run has 0 to %d", level, len(r.Levels)-1)
	}
	if level == 0 {
		return r, nil
	}
	if level >= len(r.detail.Traces) {
		return nil, fmt.Errorf("mcmc: the run kept no draws of level %d: set Options.AllLevels, with a scheme that rests at every level", level)
	}
	view := *r
	view.detail.Traces, view.detail.Blocks = r.detail.Traces[level:level+1], nil
	view.detail.Order, view.detail.Viewed = nil, level
	view.detail.Engine, view.detail.NoResume = saved.Engine{}, "it is a view of one level"
	return &view, nil
}

func (r *Run) cold() trace {
	if len(r.detail.Traces) == 0 {
		return trace{Values: make([][]float64, len(r.detail.Names))}
	}
	return r.detail.Traces[0]
}

func (r *Run) column(name string) []float64 {
	i := slices.Index(r.detail.Names, name)
	if i < 0 {
		panic(fmt.Errorf("mcmc: the run has no variable %q: it has %q", name, r.detail.Names))
	}
	return r.cold().Values[i]
}
