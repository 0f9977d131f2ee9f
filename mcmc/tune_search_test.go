package mcmc_test

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/targets"
)

var mixtures = flag.Int("mixtures", 0, "how many random mixtures of each family to try under each setting; 0 is a quick sample")

// check wants every weight and the evidence within their errors of the truth.
func (m knownMixture) check(run *mcmc.Run) error {
	// The weights and the evidence leave out the modes' overlaps, their ripples, and their tails beyond the prior.
	const slack = 0.002
	widened := func(e mcmc.Estimate) mcmc.Estimate {
		return mcmc.Estimate{Value: e.Value, StdErr: math.Hypot(e.StdErr, slack)}
	}
	errs := []error{stattest.Near("log Z", widened(run.LogEvidence()), m.logZ())}
	for k, weight := range m.weights {
		share := run.Probability(func(x []float64) bool { return m.modeOf(x) == k })
		errs = append(errs, stattest.Near(fmt.Sprintf("the weight of mode %d of %d", k+1, len(m.weights)), widened(share), weight))
	}
	return errors.Join(errs...)
}

// smallMixtures returns n of a family in at most so many dimensions, which are quicker to sample.
func smallMixtures(family func(uint64) knownMixture, n, dimensions int) (all []knownMixture) {
	for seed := stattest.Seed() << 20; len(all) < n; seed++ {
		if m := family(seed); m.dimension <= dimensions {
			all = append(all, m)
		}
	}
	return all
}

func TestNoModeOfARandomMixtureIsLost(t *testing.T) {
	skipIfShort(t)
	for _, c := range []struct {
		name          string
		family        func(uint64) knownMixture
		options       mcmc.Options
		n, dimensions int
	}{
		{"normal", normalMixture, mcmc.Options{}, 3, 10},
		{"normal, frugal", normalMixture, mcmc.Options{Frugal: true}, 20, 20},
		{"rough", roughMixture, mcmc.Options{}, 2, 4},
		{"rough, frugal", roughMixture, mcmc.Options{Frugal: true}, 3, 5},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			if *mixtures > 0 {
				c.n, c.dimensions = *mixtures, math.MaxInt
			}
			for i, m := range smallMixtures(c.family, c.n, c.dimensions) {
				c.options.Workers = 1
				run := mustSample(t, m.problem(), c.options)
				if err := m.check(run); err != nil || !run.Verdict().Healthy {
					t.Errorf("mixture %d, in %d dimensions: %v\n%v", i, m.dimension, err, run.Verdict())
				}
			}
		})
	}
}

// hiddenMode has half of its mass in a mode that is negligible at every warm level.
var hiddenMode = knownMixture{16, []float64{0.5, 0.5}, []func([]float64) float64{
	func(x []float64) float64 { return logBall(x, 5, 0.17) },
	func(x []float64) float64 { return logBall(x, -5, 0.3) },
}}

func TestTemperingAloneLosesModesThatTheSearchFinds(t *testing.T) {
	skipIfShort(t)
	for name, options := range map[string]mcmc.Options{
		"parallel tempering":     {Iterations: 3000, MaxEvaluations: 800_000},
		"sequential Monte Carlo": {Scheme: mcmc.SequentialMonteCarlo{Particles: 200}, Iterations: 20},
	} {
		if err := hiddenMode.check(mustSample(t, hiddenMode.problem(), options)); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if hiddenMode.check(mustSample(t, hiddenMode.problem(), mcmc.WithoutSearch(options))) == nil {
			t.Errorf("%s found both modes without the search, so this problem does not test it", name)
		}
	}
}

// needle has nine tenths of its mass in a billionth of its prior, with nothing sloping towards it.
var needle = solved{"a needle", mcmc.Problem{Params: box(1, 0, 1), LogLikelihood: func(x []float64) float64 {
	return math.Log1p(9 * math.Exp(logNormal(x[0], 0.3, 1e-9)))
}}, math.Log(10), 0.9, func(x []float64) bool { return math.Abs(x[0]-0.3) < 1e-8 }}

func TestGuessesLeadToAModeThatNoSearchCouldFind(t *testing.T) {
	guessed := needle.Problem
	guessed.Guesses = [][]float64{{0.8}, {0.3 + 2e-9}}
	started, err := needle.Model()
	if err != nil {
		t.Fatal(err)
	}
	started.Start = func(_ *rand.Rand, x *[]float64) { *x = []float64{0.3} }
	frugal := mcmc.Options{Frugal: true}
	earlier := mustSample(t, guessed, frugal)
	for name, run := range map[string]*mcmc.Run{
		"Guesses":   earlier,
		"Start":     mustSample(t, started, mcmc.Options{MinRoundTrips: 200}),
		"WarmStart": mustSample(t, needle.Problem, mcmc.Options{Frugal: true, WarmStart: earlier}),
	} {
		if err := needle.verify(run); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestUselessGuessesAreRefused(t *testing.T) {
	with := func(guesses ...[]float64) mcmc.Problem {
		problem := easy.Problem
		problem.Guesses = guesses
		return problem
	}
	other := mustSample(t, counts.Problem, mcmc.Options{Iterations: 50, MaxEvaluations: 20_000})
	for want, c := range map[string]struct {
		problem mcmc.Problem
		options mcmc.Options
	}{
		"guess 1 cannot be used": {with([]float64{0, 0}, []float64{1}), brief},
		"guess 0":                {with([]float64{7, 0}), brief},
		"this run makes none":    {with([]float64{0, 0}), mcmc.Options{Scheme: mcmc.Plain{}, Iterations: 10}},
		"none is a parameter":    {easy.Problem, mcmc.Options{WarmStart: other}},
	} {
		if _, err := mcmc.Sample(t.Context(), c.problem, c.options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}

func TestSearchStaysWhereThePriorHasMass(t *testing.T) {
	furthest := 0.0
	flat := mcmc.Problem{Params: []mcmc.Param{{Name: "a", Prior: distuv.Normal{Sigma: 6}}, {Name: "b", Prior: distuv.Normal{Sigma: 6}}},
		LogLikelihood: func(x []float64) float64 {
			furthest = max(furthest, math.Abs(x[0]), math.Abs(x[1]))
			return math.Tanh(x[0]) + math.Sin(x[1])
		}}
	// With one draw asked for, nearly all the evaluations are the search's and its chains'.
	if mustSample(t, flat, mcmc.Options{Frugal: true, Iterations: 1, Workers: 1}); furthest > 1e4 {
		t.Errorf("the likelihood was evaluated at %g", furthest)
	}
}

func TestVerdictSaysHowWellItLooked(t *testing.T) {
	headline := mustSample(t, easy.Problem, mcmc.Options{Frugal: true}).Verdict().Headline
	if !strings.Contains(headline, "climbs found 2 modes; one that attracts over 0.") || strings.Contains(headline, "trusted") {
		t.Errorf("the headline is %q", headline)
	}
	cut := mustSample(t, easy.Problem, mcmc.Options{Frugal: true, MinESS: 1e6, MaxEvaluations: 20_000}).Verdict().Headline
	if !strings.Contains(cut, "cut short because the budget is spent") {
		t.Errorf("the headline of a run that ran out is %q", cut)
	}
}

// Each of 3000 narrow wells has about the same small basin, and tempering finds none.
func TestEndlessNewModesAreNotHealthy(t *testing.T) {
	skipIfShort(t)
	const d, width = 5, 1e-4
	wells := mcmc.Problem{Params: box(d, -0.5, 4.5), LogLikelihood: func(x []float64) float64 {
		cell, squares := uint64(0), 0.0
		for _, v := range x {
			cell = 5*cell + uint64(math.Round(v))
		}
		r := rand.New(rand.NewPCG(cell, 7))
		for _, v := range x {
			offset := v - math.Round(v) - 0.6*(r.Float64()-0.5)
			squares += offset * offset
		}
		return max(-squares/(2*width*width), -d*math.Log1p(squares/(width*width))-20)
	}}
	verdict := mustSample(t, wells, mcmc.Options{MaxEvaluations: 600_000, Iterations: 3000}).Verdict()
	if verdict.Healthy || !slices.ContainsFunc(verdict.Advice, func(a string) bool { return strings.Contains(a, "modes") }) {
		t.Errorf("the verdict is %v", verdict)
	}
}

func TestSettledWholeNumberIsHealthy(t *testing.T) {
	problem := mcmc.Problem{Params: []mcmc.Param{{Name: "k", Prior: die{}}}, LogLikelihood: func(x []float64) float64 { return -100 * math.Abs(x[0]-4) }}
	for _, options := range []mcmc.Options{{MinRoundTrips: 50}, {Frugal: true}} {
		run := mustSample(t, problem, options)
		if err := stattest.Near("log Z", run.LogEvidence(), -math.Log(6)); err != nil || !run.Verdict().Healthy || run.Stop != mcmc.Enough {
			t.Errorf("%v\n%v", err, run)
		}
	}
}

// Neal's needles lie in four clusters, of which two hold under 3% of the mass each.
func TestDeceptiveMixtureIsRightOrUnhealthy(t *testing.T) {
	skipIfShort(t)
	grids := targets.Grids{}
	energy := grids.Model().Energy
	problem := mcmc.Problem{Params: box(2, -25, 25), LogLikelihood: func(x []float64) float64 { return -energy(x) }}
	for name, frugal := range map[string]bool{"default": false, "frugal": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			healthy := 0
			for i := range uint64(max(*mixtures, 2)) {
				run, err := mcmc.Sample(t.Context(), problem, mcmc.Options{Seed: stattest.Seed()<<20 + i, Frugal: frugal, Workers: 1})
				if err != nil {
					t.Fatal(err)
				}
				if !run.Verdict().Healthy {
					continue
				}
				healthy++
				for _, corner := range [][]float64{{15, 15}, {-15, 15}, {-15, -15}, {15, -15}} {
					needles := 45.0 * 45
					if corner[1] > 0 {
						needles = 11 * 11
					}
					share := run.Probability(func(x []float64) bool { return x[0]*corner[0] > 0 && x[1]*corner[1] > 0 })
					if err := stattest.Near(fmt.Sprint("the share of the cluster at ", corner), share, needles/4292); err != nil {
						t.Errorf("run %d: %v", i, err)
					}
				}
			}
			if healthy == 0 {
				t.Error("no run was healthy, so none was checked")
			}
		})
	}
}
