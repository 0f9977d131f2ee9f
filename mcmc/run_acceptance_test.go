package mcmc_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/targets"
)

func TestColdEndsIsALadderThatRepeatsItsFirstLevel(t *testing.T) {
	draws := func(scheme mcmc.TemperedTransitions) []float64 {
		run, err := mcmc.Sample(t.Context(), stattest.Skewed.Model(sweep), mcmc.Options{Scheme: scheme, Iterations: 200})
		if err != nil {
			t.Fatal(err)
		}
		return run.Energies()
	}
	ends := draws(mcmc.TemperedTransitions{Ladder: []float64{1, 0.5}, ColdEnds: true})
	if !slices.Equal(ends, draws(mcmc.TemperedTransitions{Ladder: []float64{1, 1, 0.5}})) {
		t.Error("the draws differ")
	}
}

func TestAcceptanceRateErrorAllowsForStreaks(t *testing.T) {
	// Long steps are seldom accepted under the peak, and nearly always on the brim.
	hat := targets.WitchsHat{A: 0.01, B: 100}
	model := mcmc.Model[[]float64]{
		Energy: func(x []float64) float64 {
			if x[0] <= hat.A {
				return -math.Log1p(hat.B)
			}
			return 0
		},
		Start:  func(r *rand.Rand, x *[]float64) { *x = []float64{r.Float64()} },
		Kernel: mcmc.RandomWalk{Size: 1, Min: 0, Max: 1},
	}
	for name, scheme := range map[string]mcmc.Scheme{
		"plain":       mcmc.Plain{},
		"transitions": mcmc.TemperedTransitions{Ladder: []float64{1, 0.1}},
	} {
		const runs, length = 100, 20_000
		rates, err := mcmc.Replicate(t.Context(), runs, stattest.Seed(), func(ctx context.Context, _ int, seed uint64) (mcmc.Estimate, error) {
			run, err := mcmc.Sample(ctx, model, mcmc.Options{Seed: seed, Scheme: scheme, BurnIn: 1000, Iterations: length})
			if err != nil {
				return mcmc.Estimate{}, err
			}
			return run.AcceptanceRate(), nil
		})
		if err != nil {
			t.Fatal(err)
		}
		var values, scores []float64
		for _, rate := range rates {
			values = append(values, rate.Value)
		}
		mean := stattest.Mean(values)
		for _, rate := range rates {
			scores = append(scores, math.Pow((rate.Value-mean.Value)/rate.StdErr, 2))
		}
		if err := stattest.Near(name+": the mean squared z-score", stattest.Mean(scores), 1); err != nil {
			t.Error(err)
		}
		if binomial := math.Sqrt(mean.Value * (1 - mean.Value) / length); rates[0].StdErr < 3*binomial {
			t.Errorf("%s: the error %v is near the binomial %v, so the case tests nothing", name, rates[0].StdErr, binomial)
		}
	}
}

func TestAcceptanceRateOfOneIsNotExact(t *testing.T) {
	run, err := mcmc.Sample(t.Context(), stattest.Skewed.Model(mcmc.Slice{Width: 1}), mcmc.Options{Scheme: mcmc.Plain{}, Iterations: 50})
	if err != nil {
		t.Fatal(err)
	}
	if got, want := run.AcceptanceRate(), (mcmc.Estimate{Value: 1, StdErr: 0.01}); got != want {
		t.Errorf("got %v from 100 moves, want %v", got, want)
	}
}
