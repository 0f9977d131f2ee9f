package mcmc_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/ladder"
)

// unitPeaks has a peak of width 1 at each centre. Its chains start at 0, and take
// steps that are too short to leave a peak at β = 1.
func unitPeaks(centres ...float64) mcmc.Model[float64] {
	return mcmc.Model[float64]{
		Start: func(_ *rand.Rand, x *float64) { *x = 0 },
		Energy: func(x float64) float64 {
			terms := make([]float64, 0, 3)
			for _, centre := range centres {
				terms = append(terms, -(x-centre)*(x-centre)/2)
			}
			return -floats.LogSumExp(terms)
		},
		Kernel: mcmc.KernelFunc[float64](func(c *mcmc.Chain[float64]) {
			*c.Scratch() += 2 / math.Sqrt(c.Beta) * c.Rand.NormFloat64()
			c.Propose(0)
		}),
	}
}

func hotCheckOf(t *testing.T, model mcmc.Model[float64], cold, hot mcmc.Options) mcmc.HotCheck {
	t.Helper()
	cold.Seed, hot.Seed = 2*stattest.Seed(), 2*stattest.Seed()+1
	check, err := mcmc.CheckAgainstHot(mustSample(t, model, cold), mustSample(t, model, hot))
	if err != nil {
		t.Fatal(err)
	}
	return check
}

func TestHotCheckVerdicts(t *testing.T) {
	plain := func(beta float64, iterations int) mcmc.Options {
		return mcmc.Options{Scheme: mcmc.Plain{Beta: beta}, Iterations: iterations}
	}
	tempered := mcmc.Options{Scheme: mcmc.ParallelTempering{Ladder: ladder.Geometric(5, 0.01)}, Iterations: 20_000}
	for name, c := range map[string]struct {
		model     mcmc.Model[float64]
		cold, hot mcmc.Options
		want      string
	}{
		"stuck in one of two": {unitPeaks(0, 20), plain(1, 10_000), plain(0.01, 30_000), "Failed"},
		// Its mean and median are right.
		"stuck in the middle": {unitPeaks(-20, 0, 20), plain(1, 10_000), plain(0.01, 30_000), "Failed"},
		"tempered":            {unitPeaks(0, 20), tempered, plain(0.01, 30_000), "Passed"},
		"short cold run":      {unitPeaks(0), plain(1, 120), plain(0.3, 10_000), "Undecided: the cold run"},
		"far too hot":         {unitPeaks(0), plain(1, 5000), plain(1e-5, 3000), "Undecided: the hot run's weights"},
		// The energy mixes well, so the weights look fine, but the modes do not.
		"hardly hot enough": {unitPeaks(0, 20), tempered, plain(0.18, 30_000), "Undecided: the hot run mixes"},
	} {
		t.Run(name, func(t *testing.T) {
			check := hotCheckOf(t, c.model, c.cold, c.hot)
			if !strings.HasPrefix(check.Headline, c.want) || check.Passed != (c.want == "Passed") || check.Failed != (c.want == "Failed") {
				t.Errorf("got %+v, want %q", check.Headline, c.want)
			}
		})
	}
}

func TestHotCheckEstimatesAreRightAndTheirErrorsHonest(t *testing.T) {
	model := unitPeaks(0)
	rows, err := mcmc.Replicate(t.Context(), 150, stattest.Seed(), func(ctx context.Context, _ int, seed uint64) ([]float64, error) {
		cold, err := mcmc.Sample(ctx, model, mcmc.Options{Seed: seed, Scheme: mcmc.Plain{}, Iterations: 2000})
		if err != nil {
			return nil, err
		}
		hot, err := mcmc.Sample(ctx, model, mcmc.Options{Seed: ^seed, Scheme: mcmc.Plain{Beta: 0.2}, Iterations: 3000})
		if err != nil {
			return nil, err
		}
		check, err := mcmc.CheckAgainstHot(cold, hot)
		if err != nil || check.Failed {
			return nil, fmt.Errorf("a sound run: %v, %w", check, err)
		}
		var relation string
		var bound float64
		x := check.Comparisons[0]
		if _, err := fmt.Sscanf(x.Event, "x %s %g", &relation, &bound); err != nil {
			return nil, err
		}
		if relation == ">" {
			bound = -bound
		}
		z := (x.Hot.Value - math.Erfc(-bound/math.Sqrt2)/2) / x.Hot.StdErr
		return []float64{z, z*z - 1}, nil
	})
	if err == nil {
		err = stattest.Zero(rows)
	}
	if err != nil {
		t.Error(err)
	}
}

func TestHotCheckKnowsTheLevelOfAView(t *testing.T) {
	options := mcmc.Options{Scheme: mcmc.ParallelTempering{Ladder: []float64{1, 0.3, 0.1}}, Iterations: 5000, AllLevels: true}
	view := func(seed uint64, level int) *mcmc.Run {
		options.Seed = seed
		run, err := mustSample(t, unitPeaks(0), options).AtLevel(level)
		if err != nil {
			t.Fatal(err)
		}
		return run
	}
	if check, err := mcmc.CheckAgainstHot(view(2*stattest.Seed(), 1), view(2*stattest.Seed()+1, 2)); err != nil || !check.Passed {
		t.Errorf("got %v, %v", check, err)
	}
}

func TestHotCheckRefusesWhatItCannotCompare(t *testing.T) {
	run := func(name string, beta float64, iterations int) *mcmc.Run {
		model := unitPeaks(0)
		model.Names = []string{name}
		return mustSample(t, model, mcmc.Options{Scheme: mcmc.Plain{Beta: beta}, Iterations: iterations})
	}
	cold := run("x", 1, 500)
	for _, c := range []struct {
		hot  *mcmc.Run
		want string
	}{
		{nil, "two runs"},
		{new(mcmc.Run), "two runs"},
		{run("x", 0.5, 20), "for longer"},
		{run("y", 0.5, 500), "the same model"},
		{cold, "a smaller β"},
	} {
		if _, err := mcmc.CheckAgainstHot(cold, c.hot); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
}

func ExampleCheckAgainstHot() {
	ctx, model := context.Background(), unitPeaks(0, 20)
	cold, err := mcmc.Sample(ctx, model, mcmc.Options{Seed: 1, Scheme: mcmc.Plain{}, Iterations: 10_000})
	if err != nil {
		panic(err)
	}
	hot, err := mcmc.Sample(ctx, model, mcmc.Options{Seed: 2, Scheme: mcmc.Plain{Beta: 0.01}, Iterations: 30_000})
	if err != nil {
		panic(err)
	}
	check, err := mcmc.CheckAgainstHot(cold, hot)
	if err != nil {
		panic(err)
	}
	fmt.Println("a mode is missing:", check.Failed)
	// Output: a mode is missing: true
}
