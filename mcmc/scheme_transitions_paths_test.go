package mcmc_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/ladder"
	"modehop/mcmc/targets"
)

func TestTransitionsOnAGaussianAreAcceptedAtTheExactRate(t *testing.T) {
	const dim, gaps = 10, 12
	levels := ladder.Geometric(gaps+1, 1.0/8)
	run := mustSample(t, targets.Gaussian{Dim: dim}.EnergyModel(),
		mcmc.Options{Scheme: mcmc.TemperedTransitions{Ladder: levels, ColdSteps: 1, KeepPaths: 100}, Iterations: 20000})
	if err := stattest.Near("the acceptance rate", run.AcceptanceRate(), 2*mathext.RegIncBeta(gaps*dim/2, gaps*dim/2, 1/(1+1/levels[1]))); err != nil {
		t.Error(err)
	}
	energies := run.Energies()
	for n, path := range run.Transitions {
		area, end := 0.0, path.Up[0]
		for i := range gaps {
			area += (levels[i] - levels[i+1]) * (path.Up[i] - path.Down[i])
		}
		if path.Accepted {
			end = path.Down[0]
		}
		if math.Abs(area-path.LogRatio) > 1e-9 || end != energies[n] {
			t.Fatalf("path %d has area %v and ends at %v, but log ratio %v and draw %v", n, area, end, path.LogRatio, energies[n])
		}
	}
	if len(run.Transitions) != 100 {
		t.Errorf("kept %d paths, want 100", len(run.Transitions))
	}
}

func TestTransitionsUseEachKernelOnItsOwnWay(t *testing.T) {
	var calls []string
	note := func(name string) kernel {
		return mcmc.KernelFunc[[]float64](func(c *chain) { calls = append(calls, fmt.Sprint(name, c.Level)) })
	}
	mustSample(t, stattest.Skewed.Model(mcmc.UpDown(note("up"), note("down"))),
		mcmc.Options{Scheme: mcmc.TemperedTransitions{Ladder: toLukewarm}, Iterations: 1})
	if want := []string{"up1", "up2", "down2", "down1"}; !slices.Equal(calls, want) {
		t.Errorf("got %v, want %v", calls, want)
	}
}

func TestTransitionsWithDistinctKernelsAreInvariant(t *testing.T) {
	var long, short kernel = mcmc.RandomWalk{Size: 2}, mcmc.RandomWalk{Size: 0.3}
	pair := mcmc.UpDown(mcmc.Cycle(long, short), mcmc.Cycle(short, long))
	if err := stattest.Scheme(pair, mcmc.Options{Scheme: mcmc.TemperedTransitions{Ladder: toLukewarm}, Iterations: 500}); err != nil {
		t.Error(err)
	}
}
