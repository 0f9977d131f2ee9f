package mcmc

import (
	"context"
	"errors"
	"fmt"
	"math"

	"modehop/internal/progress"
	"modehop/mcmc/ladder"
)

// LadderOptions say how to run [BuildLadder].
type LadderOptions struct {
	// Seed decides every random number.
	Seed uint64
	// Workers is the most goroutines to use; two are all that can help. It never
	// changes the result. Default: every core.
	Workers int
	// Hottest is the last level, from 0 up to but not including 1. The default,
	// 0, needs a model with a Draw.
	Hottest float64
	// Acceptance is the rate to aim at between neighbours. Default: 0.234.
	Acceptance float64
	// Simulated aims at the rate of [SimulatedTempering] under ideal weights,
	// which allows gaps about √2 times as wide. Default: the rate of swaps.
	Simulated bool
	// Iterations is the length of the search for each level, at least 100. An
	// iteration applies the kernel once at each of two levels, and it takes
	// about 5000 independent energies to hit the rate within 0.01. Half as many
	// iterations again then measure the rate. Default: 20,000.
	Iterations int
	// Decay sets the gain of iteration n to n^−Decay. It must be above 0.5 and
	// at most 1. The paper's 1 stalls far from the answer unless the first guess
	// is good. Default: 0.6.
	Decay float64
	// Guess is the ratio of the next β to the last at which each search starts,
	// between 0 and 1. Default: what [ladder.Limit] predicts from the variance
	// of the energy.
	Guess float64
	// MaxLevels ends a ladder that grows beyond it with an error. Default: 1000.
	MaxLevels int
}

// A BuiltLadder is the result of [BuildLadder].
type BuiltLadder struct {
	// Ladder falls from 1 to Hottest.
	Ladder []float64
	// Rates[i] is the acceptance rate between levels i and i+1, measured after
	// the search. The last is usually above the aim, because its gap is what was
	// left. Any other that is far from the aim shows that the search was too short.
	Rates []Estimate
	// LogWeights estimates log Z(1) − log Z(β) at each level: the weights that
	// make simulated tempering visit all levels equally.
	LogWeights []float64
	// Searches[i] holds the trial values of level i+1, at up to 1000 evenly spaced
	// iterations. The last level is not searched for.
	Searches [][]float64
	// Evaluations counts those of the energy or its gradient.
	Evaluations int64
}

// BuildLadder places levels one by one from β = 1, each so that a given share
// of moves to it from the level before is accepted. It is the stochastic
// approximation of Atchadé, Roberts and Rosenthal (2011, section 2.2), with a
// gain that falls more slowly and the average of the later iterates as its
// answer (Polyak and Juditsky 1992).
//
// The default rate suits reversible swaps and simulated tempering. Each level
// is sampled without tempering, so the result is only as good as the kernel's
// view of the energy there. A [ParallelTempering] with no Ladder has no such
// weakness.
//
// If ctx is cancelled or the model fails, BuildLadder returns the levels found
// so far together with the error.
func BuildLadder(ctx context.Context, target Target, options LadderOptions) (BuiltLadder, error) {
	if target == nil {
		return BuiltLadder{}, errors.New("mcmc: there is nothing to build a ladder for: pass a Problem or a Model")
	}
	sys, err := target.system()
	if err != nil {
		return BuiltLadder{}, err
	}
	if options, err = options.withDefaults(sys.traits()); err != nil {
		return BuiltLadder{}, err
	}
	if options.Workers == 0 && insideReplicate(ctx) {
		options.Workers = 1
	}
	b := &ladderBuilder{LadderOptions: options, e: newEngine(sys, Options{Seed: options.Seed, Workers: options.Workers, Thin: 1}, nil)}
	defer b.e.pool.Close()
	_, b.report = progress.Claim(ctx)
	defer b.report(buildingLadder, 1)

	abort := func() { sys.common().aborted.Store(true) }
	if ctx.Err() != nil {
		abort()
	}
	defer context.AfterFunc(ctx, abort)()
	if err = guard(b.build); errors.Is(err, errAborted) {
		err = ctx.Err()
	}
	b.built.Evaluations = b.e.evaluations()
	return b.built, err
}

const buildingLadder = "building a ladder"

func (o LadderOptions) withDefaults(model traits) (LadderOptions, error) {
	o.Acceptance = orDefault(o.Acceptance, ladder.Limit{}.Optimum().Acceptance)
	o.Iterations, o.MaxLevels = orDefault(o.Iterations, 20_000), orDefault(o.MaxLevels, 1000)
	o.Decay = orDefault(o.Decay, 0.6)
	for _, rule := range []struct {
		name   string
		value  any
		met    bool
		remedy string
	}{
		{"Workers", o.Workers, o.Workers >= 0, "make it positive, or 0 for the default"},
		{"Hottest", o.Hottest, o.Hottest >= 0 && o.Hottest < 1, "make it at least 0 and below 1"},
		{"Hottest", o.Hottest, o.Hottest > 0 || model.canDraw, "make it positive, such as 0.01, or give the model a Draw"},
		{"Acceptance", o.Acceptance, o.Acceptance > 0 && o.Acceptance < 1, "put it between 0 and 1"},
		{"Iterations", o.Iterations, o.Iterations >= 100, "make it at least 100"},
		{"Decay", o.Decay, o.Decay > 0.5 && o.Decay <= 1, "make it above 0.5 and at most 1"},
		{"Guess", o.Guess, o.Guess >= 0 && o.Guess < 1, "put it between 0 and 1"},
		{"MaxLevels", o.MaxLevels, o.MaxLevels >= 2, "make it at least 2"},
	} {
		if !rule.met {
			return o, fmt.Errorf("mcmc: LadderOptions.%s is %v: %s", rule.name, rule.value, rule.remedy)
		}
	}
	return o, nil
}

type ladderBuilder struct {
	LadderOptions
	e      *engine
	report progress.Func
	built  BuiltLadder
	// The replicas at the last level found, and at the trial level beyond it.
	cold, hot replica
}

func (b *ladderBuilder) build() {
	b.built.Ladder, b.built.LogWeights = []float64{1}, []float64{0}
	b.e.learnProposals(ladder.Geometric(12, max(b.Hottest, 1e-6)))
	b.cold, b.hot = b.e.spawn(), b.e.spawn()
	b.cold.start()
	b.hot.start()
	last, end := b.settle(b.cold, 1), b.settle(b.hot, b.Hottest)
	for {
		toEnd := b.link(last, end)
		if toEnd.rate.Value >= b.Acceptance {
			b.add(end.beta, toEnd)
			return
		}
		if len(b.built.Ladder)+2 > b.MaxLevels {
			failf("the ladder needs more than %d levels, and has reached only β=%v: raise MaxLevels or Hottest, or lower Acceptance",
				b.MaxLevels, last.beta)
		}
		b.hot.copyFrom(b.cold)
		beta, trials := b.search(last)
		if beta <= b.Hottest {
			b.add(end.beta, toEnd)
			return
		}
		next := b.settle(b.hot, beta)
		b.add(beta, b.link(last, next))
		b.built.Searches = append(b.built.Searches, trials)
		b.report(buildingLadder, b.fractionDone(last, next, end))
		last, b.cold, b.hot = next, b.hot, b.cold
	}
}

func (b *ladderBuilder) add(beta float64, link levelLink) {
	built := &b.built
	built.Ladder, built.Rates = append(built.Ladder, beta), append(built.Rates, link.rate)
	built.LogWeights = append(built.LogWeights, built.LogWeights[len(built.LogWeights)-1]-link.logRatio)
}

// fractionDone forecasts that the levels to come are spaced like the last, evenly
// or geometrically, whichever needs more.
func (b *ladderBuilder) fractionDone(last, next, end levelSample) float64 {
	left := (next.beta - end.beta) / (last.beta - next.beta)
	if end.beta > 0 {
		left = math.Log(next.beta/end.beta) / math.Log(last.beta/next.beta)
	}
	done := float64(len(b.built.Ladder))
	return done / (done + left + 1)
}
