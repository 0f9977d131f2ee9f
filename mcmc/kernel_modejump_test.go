package mcmc_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/targets"
)

// Two modes, a thousand standard deviations apart, and no tempering.
func ExampleModeJump() {
	problem := mcmc.Problem{
		Params: []mcmc.Param{{Name: "x", Prior: distuv.Normal{Mu: 0, Sigma: 10}}},
		LogLikelihood: func(p []float64) float64 {
			return floats.LogSumExp([]float64{
				math.Log(0.3) + distuv.Normal{Mu: -5, Sigma: 0.01}.LogProb(p[0]),
				math.Log(0.7) + distuv.Normal{Mu: 5, Sigma: 0.02}.LogProb(p[0]),
			})
		},
		Kernel: mcmc.Cycle(mcmc.ModeJump{Size: 10}, mcmc.RandomWalk{Size: 0.03}),
	}
	run, err := mcmc.Sample(context.Background(), problem, mcmc.Options{
		Seed: 1, Scheme: mcmc.Plain{}, BurnIn: 1000, Iterations: 10_000,
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("P(x > 0) = %.1f\n", run.Probability(func(p []float64) bool { return p[0] > 0 }).Value)
	// Output: P(x > 0) = 0.7
}

func TestModeJumpIsInvariant(t *testing.T) {
	if testing.Short() {
		t.Skip("heavy")
	}
	// Stopping short of the mode makes the two fits of a jump differ.
	for _, kernel := range []mcmc.ModeJump{{}, {Size: 0.5, Scales: []float64{1, 3}, MaxSteps: 2}} {
		if err := stattest.Kernel(kernel); err != nil {
			t.Errorf("%+v: %v", kernel, err)
		}
	}
}

func sampleJumps(t *testing.T, target mcmc.Target, iterations int) *mcmc.Run {
	t.Helper()
	run, err := mcmc.Sample(t.Context(), target, mcmc.Options{Seed: stattest.Seed(), Scheme: mcmc.Plain{}, Iterations: iterations})
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func TestModeJumpWithEachSourceOfDerivatives(t *testing.T) {
	target := targets.ThirteenModes{}
	var evaluations []int64
	for _, given := range []string{"none", "gradient", "Hessian", "gradient and Hessian"} {
		model, kernel := target.Model(), mcmc.ModeJump{Size: 2}
		if !strings.Contains(given, "gradient") {
			model.Gradient = nil
		}
		if strings.Contains(given, "Hessian") {
			kernel.Hessian = target.Hessian
		}
		model.Kernel = kernel
		// One jump from each of many exact draws gives an exact standard error.
		accepted := make([]float64, 4000)
		var cost int64
		for i := range accepted {
			c, err := mcmc.NewChain(model, stattest.Seed()<<20+uint64(i))
			if err == nil {
				err = c.Move()
			}
			if err != nil {
				t.Fatal(err)
			}
			accepted[i], cost = c.Moves.Value(), cost+c.Evaluations
		}
		if err := stattest.Near("acceptance with "+given, stattest.Mean(accepted), 0.237); err != nil {
			t.Error(err)
		}
		evaluations = append(evaluations, cost)
	}
	if evaluations[3] >= min(evaluations[1], evaluations[2]) || max(evaluations[1], evaluations[2]) >= evaluations[0] {
		t.Errorf("derivatives should save evaluations: %v", evaluations)
	}
}

// On one normal mode the fit is exact, so every jump is accepted.
func TestModeJumpIsStableFarOutInTheTails(t *testing.T) {
	for _, c := range []struct{ sd, size, centre float64 }{{1, 1, 0}, {1, 1e4, 0}, {1e-9, 1e-6, 0}, {1e6, 1e8, 0}, {0.01, 10, 1e5}} {
		model := mcmc.Model[[]float64]{
			Energy: func(x []float64) float64 {
				u := (x[0] - c.centre) / c.sd
				v := 5 * ((x[1]-c.centre)/c.sd - u)
				return (u*u+v*v)/2 + 5000
			},
			Start:  func(_ *rand.Rand, x *[]float64) { *x = []float64{c.centre, c.centre} },
			Kernel: mcmc.ModeJump{Size: c.size},
		}
		if rate := sampleJumps(t, model, 500).Acceptance.Value(); rate < 0.99 {
			t.Errorf("%+v: acceptance %v", c, rate)
		}
	}
}

func TestModeJumpWeighsUnlikeModesBesideBoundsAndIntegers(t *testing.T) {
	problem := mcmc.Problem{
		Params: []mcmc.Param{
			{Name: "k", Prior: distuv.Bernoulli{P: 0.5}},
			{Name: "x", Prior: distuv.Uniform{Min: 0, Max: 10}},
		},
		LogLikelihood: func(p []float64) float64 { // half of the first peak is cut off
			return floats.LogSumExp([]float64{
				distuv.Normal{Mu: 0, Sigma: 0.5}.LogProb(p[1]), distuv.Normal{Mu: 7, Sigma: 0.02}.LogProb(p[1]),
			})
		},
		Kernel: mcmc.ModeJump{Size: 8},
	}
	model, err := problem.Model()
	if err != nil {
		t.Fatal(err)
	}
	model.Start = func(_ *rand.Rand, x *[]float64) { *x = []float64{1, 7} }
	run := sampleJumps(t, model, 20_000)
	if err := stattest.Near("P(x > 5)", run.Probability(func(p []float64) bool { return p[1] > 5 }), 2.0/3); err != nil {
		t.Error(err)
	}
	if k := run.Draws("k"); floats.Min(k) != 1 || floats.Max(k) != 1 {
		t.Error("the integer moved")
	}
}

func TestModeJumpRejectsBadSettings(t *testing.T) {
	for want, kernel := range map[string]mcmc.ModeJump{
		"size is -1":     {Size: -1},
		"1 Scales for 2": {Scales: []float64{1}},
		"MaxSteps is -1": {MaxSteps: -1},
	} {
		model := targets.ThirteenModes{}.Model()
		model.Kernel = kernel
		_, err := mcmc.Sample(t.Context(), model, mcmc.Options{Scheme: mcmc.Plain{}, Iterations: 1})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
