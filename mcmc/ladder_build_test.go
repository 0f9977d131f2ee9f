package mcmc_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/ladder"
)

// gammaEnergy is the energy of a Gaussian in 2·shape dimensions, drawn exactly:
// log Z is −shape·log β.
func gammaEnergy(shape float64) mcmc.Model[float64] {
	draw := func(r *rand.Rand, beta float64, h *float64) {
		*h = distuv.Gamma{Alpha: shape, Beta: beta, Src: r}.Rand()
	}
	return mcmc.Model[float64]{
		LogPrior: func(h float64) float64 { return (shape - 1) * math.Log(h) },
		Energy:   func(h float64) float64 { return h },
		Start:    func(r *rand.Rand, h *float64) { draw(r, 1, h) },
		Kernel:   mcmc.Gibbs(draw),
	}
}

func ExampleBuildLadder() {
	gaussian := mcmc.Model[[]float64]{
		Energy: func(x []float64) float64 { return (x[0]*x[0] + x[1]*x[1]) / 2 },
		Start:  func(_ *rand.Rand, x *[]float64) { *x = []float64{0, 0} },
		Kernel: mcmc.RandomWalk{Size: 1.7, Widen: true},
	}
	built, err := mcmc.BuildLadder(context.Background(), gaussian, mcmc.LadderOptions{Hottest: 0.001})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d levels; the first pair swaps at a rate of %.1f\n", len(built.Ladder), built.Rates[0].Value)
	// Output: 5 levels; the first pair swaps at a rate of 0.2
}

func buildLadder(t *testing.T, target mcmc.Target, options mcmc.LadderOptions) mcmc.BuiltLadder {
	t.Helper()
	built, err := mcmc.BuildLadder(t.Context(), target, options)
	if err != nil {
		t.Fatal(err)
	}
	return built
}

// gammaOverlap is simulated tempering's ideal rate between β = 1 and ratio: the
// overlap of two gamma densities, which cross once.
func gammaOverlap(shape, ratio float64) float64 {
	crossing := -shape * math.Log(ratio) / (1 - ratio)
	return distuv.Gamma{Alpha: shape, Beta: 1}.Survival(crossing) + distuv.Gamma{Alpha: shape, Beta: ratio}.CDF(crossing)
}

func TestBuiltLadderHasTheRateAskedFor(t *testing.T) {
	for _, c := range []struct {
		shape, aim, hottest float64
		simulated           bool
	}{{5, 0.234, 0.1, false}, {5, 0.234, 0.1, true}, {5e5, 0.5, 0.997, false}, {5e5, 0.5, 0.997, true}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			var rates, measuredErrors, weightErrors []float64
			for i := range uint64(16) {
				built := buildLadder(t, gammaEnergy(c.shape), mcmc.LadderOptions{
					Seed: 16*stattest.Seed() + i, Hottest: c.hottest, Acceptance: c.aim, Simulated: c.simulated, Iterations: 3000})
				n := len(built.Ladder)
				if ladder.Check(built.Ladder) != nil || built.Ladder[n-1] != c.hottest || len(built.Rates) != n-1 || len(built.Searches) != n-2 {
					t.Fatalf("ladder %v has %d rates and %d searches", built.Ladder, len(built.Rates), len(built.Searches))
				}
				exact := ladder.BetaLaw{Shape: c.shape}.AtGap(1 - built.Ladder[1]).Acceptance
				if c.simulated {
					exact = gammaOverlap(c.shape, built.Ladder[1])
				}
				rates = append(rates, exact)
				measuredErrors = append(measuredErrors, built.Rates[0].Value-exact)
				weightErrors = append(weightErrors, built.LogWeights[n-1]-c.shape*math.Log(c.hottest))
			}
			if err := errors.Join(
				stattest.Near("the true rate", stattest.Mean(rates), c.aim),
				stattest.Near("the error of the measured rate", stattest.Mean(measuredErrors), 0),
				stattest.Near("the error of the last weight", stattest.Mean(weightErrors), 0),
			); err != nil {
				t.Error(err)
			}
			if got := stattest.Mean(rates); got.StdErr > 0.005 {
				t.Errorf("the rate %v is too uncertain to test anything", got)
			}
		})
	}
}

func TestPapersGainStallsWhereTheDefaultConverges(t *testing.T) {
	const shape = 5000
	options := mcmc.LadderOptions{Seed: stattest.Seed(), Hottest: 0.5, Guess: 0.4, MaxLevels: 3, Iterations: 10_000}
	for decay, stalls := range map[float64]bool{1: true, 0: false} {
		options.Decay = decay
		built, _ := mcmc.BuildLadder(t.Context(), gammaEnergy(shape), options) // the first search is enough
		rate := ladder.BetaLaw{Shape: shape}.AtGap(1 - built.Ladder[1]).Acceptance
		// Five standard errors of a mean of 5000 acceptance probabilities.
		if stalls && rate > 1e-6 || !stalls && math.Abs(rate-0.234) > 0.03 {
			t.Errorf("decay %v: the first pair swaps at %g", decay, rate)
		}
	}
}

func TestBuiltLadderReachesThePrior(t *testing.T) {
	// The likelihood is zero on nine tenths of the prior.
	problem := mcmc.Problem{
		Params: []mcmc.Param{{Name: "x", Prior: distuv.Uniform{Min: -100, Max: 900}}},
		LogLikelihood: func(p []float64) float64 {
			if p[0] < -50 || p[0] > 50 {
				return math.Inf(-1)
			}
			return -p[0] * p[0] / 2
		},
	}
	options := mcmc.LadderOptions{Seed: stattest.Seed(), Workers: 1, Iterations: 10_000}
	built := buildLadder(t, problem, options)
	run, err := mcmc.Sample(t.Context(), problem, mcmc.Options{
		Seed: stattest.Seed(), Scheme: mcmc.ParallelTempering{Ladder: built.Ladder}, BurnIn: 1000, Iterations: 20_000})
	if err != nil {
		t.Fatal(err)
	}
	if err := stattest.Near("log Z", run.LogEvidence(), math.Log(math.Sqrt(2*math.Pi)/1000)); err != nil {
		t.Error(err)
	}
	for i, level := range run.Levels[:len(run.Levels)-1] {
		if rate := level.Swaps.Value(); rate < 0.15 || rate > 0.32 && i < len(built.Searches) {
			t.Errorf("ladder %v: pair %d swaps at %.3f", built.Ladder, i, rate)
		}
	}
	if options.Workers = 2; !reflect.DeepEqual(built, buildLadder(t, problem, options)) {
		t.Error("the ladder depends on the number of workers")
	}
	// No β is close enough to the prior for simulated tempering, which must still end.
	options.Simulated, options.Iterations = true, 2000
	if built = buildLadder(t, problem, options); built.Ladder[len(built.Ladder)-1] != 0 || len(built.Ladder) > 8 {
		t.Errorf("simulated tempering's ladder is %v", built.Ladder)
	}
}

func TestBuildLadderRefusesBadOptions(t *testing.T) {
	for want, options := range map[string]mcmc.LadderOptions{
		"give the model a Draw": {},
		"Hottest is 1":          {Hottest: 1},
		"Hottest is NaN":        {Hottest: math.NaN()},
		"Acceptance is 23.4":    {Hottest: 0.1, Acceptance: 23.4},
		"Iterations is 5":       {Hottest: 0.1, Iterations: 5},
		"Decay is 0.5":          {Hottest: 0.1, Decay: 0.5},
		"Guess is 2":            {Hottest: 0.1, Guess: 2},
		"Workers is -1":         {Hottest: 0.1, Workers: -1},
		"more than 3 levels":    {Hottest: 1e-9, Iterations: 100, MaxLevels: 3},
	} {
		if _, err := mcmc.BuildLadder(t.Context(), gammaEnergy(5), options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}

func TestCancelledBuildKeepsItsLevels(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	ctx = mcmc.WithProgress(ctx, func(string, float64) { cancel() })
	built, err := mcmc.BuildLadder(ctx, gammaEnergy(5e5), mcmc.LadderOptions{Hottest: 0.3, Iterations: 2000})
	if !errors.Is(err, context.Canceled) || len(built.Ladder) < 2 || len(built.Rates) != len(built.Ladder)-1 {
		t.Errorf("got the ladder %v and the error %v", built.Ladder, err)
	}
}
