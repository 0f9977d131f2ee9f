package mcmc

import (
	"errors"
	"fmt"
	"time"
)

// Options say how to run [Sample]. The zero value is a good choice.
type Options struct {
	// Seed decides every random number of the run.
	Seed uint64
	// Workers is the most goroutines to use. Default: every core. It never
	// changes the result.
	Workers int
	// Scheme connects the levels. Default: a [ParallelTempering] that tunes itself;
	// or parallel chains from the modes, under Frugal or above 50 parameters (30 with a gradient).
	Scheme Scheme
	// Frugal says that each evaluation of the likelihood is expensive. The run
	// then spends as few as it can to reach MinESS and a log evidence good to 0.1.
	// It searches for modes less, and its verdict says how much. With the default
	// Scheme and kernel it needs no ladder unless the modes are many or mix badly.
	Frugal bool

	// WarmStart is an earlier run of a similar model, whose variables are matched
	// by name. Its modes are guesses, and its draws give the first proposals. The
	// new run's draws and evidence are of the new model alone.
	WarmStart *Run

	// Iterations is the number of iterations after tuning and BurnIn. Default:
	// until the draws are enough, or the budget is spent.
	Iterations int
	// BurnIn is the number of iterations to discard first. Default: none; a
	// scheme that tunes itself discards its tuning anyway.
	BurnIn int
	// Thin keeps the draw of every Thin-th iteration. Default: 1.
	Thin int
	// AllLevels keeps the draws of every level, for [Run.AtLevel].
	AllLevels bool

	// MinESS is enough effective draws, for every variable. Default: 1000.
	MinESS int
	// MinRoundTrips is enough round trips of the ladder. Default: 1000; or 50 under
	// Frugal, after three million evaluations, or if the search found only
	// well-fitted modes. Under the default, a self-tuned run of the default kernel
	// that is not Frugal also makes a million evaluations, or half its budget, in
	// case one lands in a mode that no climb leads to. Setting it asks for a ladder.
	MinRoundTrips int
	// MaxEvaluations is the budget, tuning included; the iteration that spends
	// it is finished. Tuning is cut short to leave about half for the draws.
	// Default: none if Iterations is set, and otherwise four million for each
	// variable, counting at least ten.
	MaxEvaluations int64
	// MaxTime stops this call after so long, with no error. Where it stops is
	// not reproducible. Default: none.
	MaxTime time.Duration

	// Checkpoint names a file that is kept up to date with the run, as by
	// [Run.Save]. If the file exists, the run goes on from it.
	Checkpoint string
	// CheckpointEvery defaults to 30 seconds.
	CheckpointEvery time.Duration
	// Resume is an earlier run to go on from; it is not changed. The target,
	// Seed, Scheme, Frugal, BurnIn, Thin and AllLevels must be as they were. Raise
	// Iterations, MinESS or the budget, which all count from the very start, to
	// extend a finished run. The draws are those of an unbroken run, unless the
	// first budget cut tuning short. An existing Checkpoint file comes first.
	Resume *Run

	// withoutSearch lets a test show that its problems need the search for modes.
	withoutSearch bool
}

// maxAutomaticDraws bounds the memory of a run that decides its own length.
const maxAutomaticDraws = 1 << 21

func (o Options) withDefaults(variables int) (Options, error) {
	for _, setting := range []struct {
		name  string
		value int64
	}{
		{"Workers", int64(o.Workers)}, {"Iterations", int64(o.Iterations)}, {"BurnIn", int64(o.BurnIn)},
		{"Thin", int64(o.Thin)}, {"MinESS", int64(o.MinESS)}, {"MinRoundTrips", int64(o.MinRoundTrips)},
		{"MaxEvaluations", o.MaxEvaluations}, {"MaxTime", int64(o.MaxTime)}, {"CheckpointEvery", int64(o.CheckpointEvery)},
	} {
		if setting.value < 0 {
			return o, fmt.Errorf("mcmc: Options.%s is negative: make it positive, or 0 for the default", setting.name)
		}
	}
	if o.Iterations > 0 && o.Thin > o.Iterations {
		return o, errors.New("mcmc: Options.Thin is more than Iterations, so no draw would be kept: lower it")
	}
	if o.Scheme == nil {
		o.Scheme = ParallelTempering{}
	}
	if o.Iterations == 0 {
		o.MaxEvaluations = orDefault(o.MaxEvaluations, defaultBudget(variables))
	}
	o.Thin = orDefault(o.Thin, 1)
	o.MinESS = orDefault(o.MinESS, 1000)
	o.CheckpointEvery = orDefault(o.CheckpointEvery, 30*time.Second)
	return o, nil
}

func defaultBudget(variables int) int64 { return 4e6 * int64(max(10, variables)) }

func orDefault[T comparable](value, fallback T) T {
	var zero T
	if value == zero {
		return fallback
	}
	return value
}
