package prior_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/prior"
)

// quick stops as early as is healthy.
func quick() mcmc.Options { return mcmc.Options{Seed: stattest.Seed(), Workers: 1, MinRoundTrips: 100} }

func sample(t *testing.T, target mcmc.Target, options mcmc.Options) *mcmc.Run {
	t.Helper()
	run, err := mcmc.Sample(t.Context(), target, options)
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func TestAwkwardPriorsGiveTheExactAnswer(t *testing.T) {
	for i, s := range awkward() {
		if testing.Short() && i%4 != 0 {
			continue
		}
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			run := sample(t, s.Problem, quick())
			z := run.LogEvidence()
			z.StdErr += 1e-9 // with no data there is no error but rounding
			err := errors.Join(stattest.Near("log Z", z, s.logZ), stattest.Near("the chance", run.Probability(s.event), s.chance))
			if err != nil || !run.Verdict().Healthy {
				t.Error(err, run)
			}
		})
	}
}

type moments interface {
	mcmc.Prior
	Mean() float64
	Variance() float64
}

// counted gives one of this package's counts the moments of gonum's.
type counted struct {
	mcmc.Prior
	mean, variance float64
}

func (c counted) Mean() float64     { return c.mean }
func (c counted) Variance() float64 { return c.variance }

// One chain goes by LogProb, and the hot end of a ladder by Quantile. The one
// distribution left out, AlphaStable, has neither.
func TestEveryDistributionOfGonumHasItsOwnMoments(t *testing.T) {
	poisson, binomial, weights := distuv.Poisson{Lambda: 3.5}, distuv.Binomial{N: 9, P: 0.3}, []float64{1, 3, 0, 4}
	for _, d := range []moments{
		distuv.Bernoulli{P: 0.2}, distuv.Beta{Alpha: 0.7, Beta: 3}, distuv.Chi{K: 3}, distuv.ChiSquared{K: 4},
		distuv.Exponential{Rate: 3}, distuv.F{D1: 5, D2: 40}, distuv.Gamma{Alpha: 0.6, Beta: 4}, distuv.GumbelRight{Mu: 1, Beta: 2},
		distuv.InverseGamma{Alpha: 20, Beta: 3}, distuv.Laplace{Mu: -1, Scale: 2}, distuv.Logistic{Mu: 0.2, S: 1.3},
		&distuv.Logistic{Mu: -40, S: 0.1}, distuv.LogNormal{Mu: 1, Sigma: 0.3}, distuv.NoncentralT{Nu: 20, Mu: 1},
		distuv.Normal{Mu: 5, Sigma: 0.1}, distuv.Pareto{Xm: 2, Alpha: 25}, distuv.StudentsT{Mu: 1, Sigma: 2, Nu: 20},
		distuv.NewTriangle(1, 4, 2, nil), distuv.Uniform{Min: -1, Max: 3}, distuv.Weibull{K: 1.5, Lambda: 2},
		counted{prior.Poisson{Lambda: 3.5}, poisson.Mean(), poisson.Variance()},
		counted{prior.Binomial{N: 9, P: 0.3}, binomial.Mean(), binomial.Variance()},
		counted{prior.Categorical{Weights: weights}, distuv.NewCategorical(weights, nil).Mean(), 39.0/8 - 15.0/8*15/8},
	} {
		t.Run(fmt.Sprintf("%T", d), func(t *testing.T) {
			t.Parallel()
			for _, scheme := range []mcmc.Scheme{mcmc.Plain{}, mcmc.ParallelTempering{Ladder: []float64{1, 0}}} {
				run := sample(t, problem(noData, d), mcmc.Options{Seed: stattest.Seed(), Workers: 1, Scheme: scheme, Iterations: 4000})
				variance := run.Expect(func(p []float64) float64 { return (p[0] - d.Mean()) * (p[0] - d.Mean()) })
				if err := errors.Join(stattest.Near("the mean", run.Mean("a"), d.Mean()), stattest.Near("the variance", variance, d.Variance())); err != nil {
					t.Errorf("%T: %v", scheme, err)
				}
			}
		})
	}
}

func TestAngleIsPeriodicUnderEveryKernel(t *testing.T) {
	// The density is skewed, so that a move which wraps wrongly biases it.
	logDensity := func(x float64) float64 { return 1.5*math.Cos(x-0.2) + 0.4*math.Sin(2*x) }
	mean := func(f func(float64) float64) float64 {
		return integral(func(x float64) float64 { return f(x) * math.Exp(logDensity(x)) }, 0, 2*math.Pi) /
			integral(func(x float64) float64 { return math.Exp(logDensity(x)) }, 0, 2*math.Pi)
	}
	sin, cos := mean(math.Sin), mean(math.Cos)
	phase := problem(func(p []float64) float64 { return logDensity(p[0]) }, prior.Angle{})
	phase.Gradient = func(p, grad []float64) { grad[0] = -1.5*math.Sin(p[0]-0.2) + 0.8*math.Cos(2*p[0]) }
	for _, phase.Kernel = range []mcmc.Kernel[[]float64]{
		mcmc.AdaptiveMetropolis{}, mcmc.RandomWalk{Size: 2}, mcmc.Slice{Width: 4}, mcmc.Slice{}, mcmc.Hamiltonian{Size: 0.3, Steps: 6},
		mcmc.Hamiltonian{}, mcmc.TemperedTrajectory{Size: 0.2, Steps: 10, Temperature: 3},
		mcmc.Cycle(mcmc.ModeJump{Size: 2}, mcmc.RandomWalk{Size: 1}),
	} {
		run := sample(t, phase, mcmc.Options{Seed: stattest.Seed(), Scheme: mcmc.Plain{}, Iterations: 20000})
		got, draws, summary := run.Mean("a"), run.Draws("a"), run.Summary()[0]
		got.Value = math.Remainder(got.Value, 2*math.Pi)
		err := errors.Join(stattest.Near("the mean direction", got, math.Atan2(sin, cos)),
			stattest.Near("the mean cosine", run.Expect(func(p []float64) float64 { return math.Cos(p[0]) }), cos))
		if err != nil || slices.Min(draws) < 0 || slices.Max(draws) >= 2*math.Pi || summary.Lower > -1 || summary.SD > 1.3 {
			t.Errorf("%T%+v: %v\n%v", phase.Kernel, phase.Kernel, err, run)
		}
		var loaded mcmc.Run
		data, err := run.MarshalBinary()
		err = errors.Join(err, loaded.UnmarshalBinary(data))
		if low, high, ok := loaded.Period("a"); err != nil || !ok || low != 0 || high != 2*math.Pi {
			t.Errorf("once saved, the period is from %v to %v (%v)", low, high, err)
		}
	}
}

func TestUsersFunctionsSeeOnlyTheValues(t *testing.T) {
	model, err := problem(func(p []float64) float64 { return -3 * p[len(p)-1] }, vague).Model()
	if err != nil {
		t.Fatal(err)
	}
	model.Start = func(_ *rand.Rand, x *[]float64) { *x = []float64{0.5} }
	model.Names, model.Auxiliary = append(model.Names, "size"), 1
	model.Record = func(x, out []float64) { out[0], out[1] = x[0], float64(len(x)) }
	run := sample(t, model, mcmc.Options{Seed: stattest.Seed(), Scheme: mcmc.Plain{}, Iterations: 4000})
	err = stattest.Near("the chance", run.Probability(below(0, 1e-300)), distuv.Gamma{Alpha: 0.001, Beta: 3.001}.CDF(1e-300))
	if err != nil || run.Mean("size").Value != 1 {
		t.Error(err, run)
	}
	if chain, err := mcmc.NewChain(model, 1); err != nil || !slices.Equal(chain.State, []float64{0.5}) {
		t.Errorf("a chain starts at %v (%v)", chain.State, err)
	}
}

func TestDoubtfulPriorsAreNamed(t *testing.T) {
	byHand := func(p mcmc.Problem) mcmc.Problem { p.Kernel = mcmc.RandomWalk{Size: 0.3}; return p }
	rareBranch := func(p []float64) mcmc.Prior {
		if math.Abs(p[0]-0.4321) < 1e-6 {
			return distuv.UnitNormal
		}
		return mcmc.Fixed(0)
	}
	rarelyScaled := func(p []float64) mcmc.Prior {
		extra := 0.0
		if math.Abs(p[0]-0.4321) < 2e-3 {
			extra = 1
		}
		return written{func(x float64) float64 { return distuv.UnitNormal.LogProb(x) + extra }, distuv.UnitNormal.Quantile}
	}
	for _, c := range []struct {
		mcmc.Problem
		want string
	}{
		{byHand(problem(noData, spiked(0.3, 0))), "prior of a has mass at single values"},
		{byHand(problem(noData, distuv.Beta{Alpha: 0.01, Beta: 0.01})), "posterior of a has mass too near the edge"},
		{problem(noData, struct{ distuv.Logistic }{distuv.Logistic{Mu: 0.05, S: 1}}), "LogProb and the Quantile of the prior of a disagree"},
		{problem(noData, written{prior.Poisson{Lambda: 3}.LogProb, prior.Poisson{Lambda: 3.2}.Quantile}), "prior of a disagree"},
		{problem(observe(0, 12, 0.5), prior.FromQuantile(distuv.UnitNormal.Quantile)), "draws of a reach the last"},
		{problem(observe(0, 0.4321, 1e-5), distuv.UnitUniform, rareBranch), `"b" is Fixed for some values.* at a=0.432.*FromQuantile`},
		{problem(observe(0, 0.4321, 1e-4), distuv.UnitUniform, rarelyScaled), "prior of b is not normalised"},
		{problem(noData, distuv.Normal{Mu: 2, Sigma: 1}, func(p []float64) mcmc.Prior { return mcmc.Fixed(math.Sqrt(p[0])) }), `derived quantity "b" is NaN at a=-\d`},
		{problem(noData, distuv.Normal{Mu: 2, Sigma: 1}, func(p []float64) mcmc.Prior { return prior.HalfNormal{Sigma: p[0]} }), `"b" is invalid at a=-\d.*positive Sigma`},
		{problem(noData, distuv.UnitNormal, func(p []float64) mcmc.Prior { return []mcmc.Prior{prior.Angle{}}[int(p[0]/2)] }), `in the prior of "b" at a=-?[23].*out of range`},
		{problem(func([]float64) float64 { return -1e10 }, distuv.UnitNormal), `is -1e\+10 at every draw`},
		{problem(noData, prior.LogUniform{Max: 1}), `"a" is invalid.*0 < Min`},
		{problem(noData, prior.FromQuantile(func(u float64) float64 { return math.Sin(9 * u) })), `quartiles.*"a"`},
		{problem(noData, distuv.UnitNormal, func([]float64) mcmc.Prior { return nil }), `"b" returned nil`},
	} {
		options := quick()
		options.MaxEvaluations = 40_000
		run, err := mcmc.Sample(t.Context(), c.Problem, options)
		said := fmt.Sprint(err)
		if err == nil {
			said = run.Verdict().String()
		}
		if !regexp.MustCompile(c.want).MatchString(said) || run != nil && run.Verdict().Healthy {
			t.Errorf("got %s\nwant %s", said, c.want)
		}
	}
}

func TestVaguePriorWithDataSuitsAKernelOfTheUsers(t *testing.T) {
	counts := problem(func(p []float64) float64 { return 30*math.Log(p[0]) - 10*p[0] }, vague)
	counts.Kernel = mcmc.RandomWalk{Size: 1}
	run := sample(t, counts, mcmc.Options{Seed: stattest.Seed(), Scheme: mcmc.ParallelTempering{Ladder: []float64{1, 0.5}}, BurnIn: 3000, Iterations: 5000})
	if err := stattest.Near("the mean", run.Mean("a"), 30.001/10.001); err != nil || regexp.MustCompile("edge").MatchString(run.String()) {
		t.Error(err, run)
	}
}
