package mcmc_test

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/targets"
)

// farPeaks has a barrier of about 25, and 70% of its mass above 0.
var farPeaks = targets.TwoPeaks{Peaks: [2]targets.Peak{{Centre: -1, Width: 0.1, Mass: 0.3}, {Centre: 1, Width: 0.2, Mass: 0.7}}}

func aboveZero(x []float64) bool { return x[0] > 0 }

func ExampleTemperedTrajectory() {
	model := targets.TwoPeaks{}.Model() // equal peaks of width 0.04, at 0.3 and 0.8
	model.Kernel = mcmc.TemperedTrajectory{Size: 0.01, Temperature: 50}
	run, err := mcmc.Sample(context.Background(), model, mcmc.Options{Scheme: mcmc.Plain{}, BurnIn: 100, Iterations: 5000})
	if err != nil {
		panic(err)
	}
	fmt.Printf("share of the second peak: %.1f\n", run.Probability(func(x []float64) bool { return x[0] > 0.55 }).Value)
	// Output: share of the second peak: 0.5
}

func TestTemperedTrajectoryIsInvariant(t *testing.T) {
	for _, steps := range []int{6, 7} {
		if err := stattest.Kernel(mcmc.TemperedTrajectory{Size: 0.12, Steps: steps, Temperature: 3}); err != nil {
			t.Errorf("%d steps: %v", steps, err)
		}
	}
}

func TestOnlyAHotTrajectoryWeighsTheModes(t *testing.T) {
	sample := func(temperature float64) *mcmc.Run {
		model := farPeaks.Model()
		model.Kernel = mcmc.TemperedTrajectory{Size: 0.04, Temperature: temperature}
		run, err := mcmc.Sample(t.Context(), model, mcmc.Options{Seed: stattest.Seed(), Scheme: mcmc.Plain{}, BurnIn: 200, Iterations: 5000})
		if err != nil {
			t.Fatal(err)
		}
		return run
	}
	hot := sample(100).Probability(aboveZero)
	if err := stattest.Near("the upper mode's share", hot, 0.7); err != nil || hot.StdErr > 0.03 {
		t.Errorf("%v: %v", hot, err)
	}
	if cold := sample(1).Probability(aboveZero); cold.StdErr != 0 {
		t.Errorf("an ordinary trajectory crossed the barrier: %v", cold)
	}
}

func TestTemperedTrajectoryRefusesBadSettings(t *testing.T) {
	for _, k := range []mcmc.TemperedTrajectory{
		{}, {Size: -1}, {Size: math.Inf(1)}, {Size: 1, Steps: 1}, {Size: 1, Temperature: 0.5}, {Size: 1, Temperature: math.NaN()},
	} {
		_, err := mcmc.Sample(t.Context(), stattest.Skewed.Model(k), mcmc.Options{Scheme: mcmc.Plain{}, Iterations: 1})
		if err == nil || !strings.Contains(err.Error(), "give a positive Size") {
			t.Errorf("%+v: got %v", k, err)
		}
	}
}
