package mcmc_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/ladder"
	"modehop/mcmc/targets"
)

func ExampleSimulatedTempering() {
	peaks := targets.TwoPeaks{Dim: 2}
	run, err := mcmc.Sample(context.Background(), peaks.Model(), mcmc.Options{
		Scheme: mcmc.SimulatedTempering{}, Iterations: 400_000, AllLevels: true,
	})
	if err != nil {
		panic(err)
	}
	mean, err := run.Reweight(func(x []float64) float64 { return x[0] })
	if err != nil {
		panic(err)
	}
	fmt.Println("the mean is within four errors of the truth:", math.Abs(mean.Value-peaks.Mean()) < 4*mean.StdErr)
	// Output: the mean is within four errors of the truth: true
}

func mustSample(t *testing.T, target mcmc.Target, options mcmc.Options) *mcmc.Run {
	t.Helper()
	options.Seed = stattest.Seed()
	run, err := mcmc.Sample(t.Context(), target, options)
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func TestSimulatedTemperingIsInvariant(t *testing.T) {
	for name, scheme := range map[string]mcmc.SimulatedTempering{
		"given weights": {Ladder: toLukewarm, LogWeights: []float64{0, -1, -1}},
		"Gibbs":         {Ladder: toPrior, Gibbs: true, PrerunIterations: 20},
		"by visits":     {Ladder: toLukewarm, Prerun: mcmc.ByVisits, PrerunIterations: 50, LocalSteps: 2},
		"own ladder":    {PrerunIterations: 20},
	} {
		t.Run(name, func(t *testing.T) {
			if err := stattest.Scheme(sweep, mcmc.Options{Scheme: scheme, BurnIn: 200, Iterations: 2000}); err != nil {
				t.Error(err)
			}
		})
	}
}

// Given the state that it leaves, each transition is an independent trial, so
// every element of the matrix can be tested on its own.
func TestSimulatedTemperingFollowsTheExactMatrix(t *testing.T) {
	peaks, levels := targets.DiscretePeaks(5), []float64{1, 0.3, 0}
	matrix, err := peaks.TransitionMatrix(levels)
	if err != nil {
		t.Fatal(err)
	}
	scheme := mcmc.SimulatedTempering{Ladder: levels}
	for _, beta := range levels {
		scheme.LogWeights = append(scheme.LogWeights, -peaks.LogZ(beta))
	}
	paths, err := mcmc.Replicate(t.Context(), 300, stattest.Seed(), func(ctx context.Context, _ int, seed uint64) ([]int, error) {
		run, err := mcmc.Sample(ctx, peaks.Model(), mcmc.Options{Seed: seed, Scheme: scheme, Iterations: 2000, AllLevels: true})
		if err != nil {
			return nil, err
		}
		return statesOf(run, len(peaks.Energies))
	})
	if err != nil {
		t.Fatal(err)
	}
	counts, totals := map[[2]int]float64{}, map[int]float64{}
	for _, states := range paths {
		for i, to := range states[1:] {
			counts[[2]int{states[i], to}]++
			totals[states[i]]++
		}
	}
	n, _ := matrix.Dims()
	tested := 0
	for from := range n {
		for to := range n {
			p, count := matrix.At(from, to), counts[[2]int{from, to}]
			if expected := p * totals[from]; p == 0 || expected > 100 {
				tested++
				if err := stattest.Near("the count", mcmc.Estimate{Value: count, StdErr: math.Sqrt(expected * (1 - p))}, expected); err != nil {
					t.Errorf("from state %d to %d: %v", from, to, err)
				}
			}
		}
	}
	if tested < n*n*9/10 {
		t.Errorf("only %d of %d elements were tested", tested, n*n)
	}
}

// statesOf returns the index in the matrix of the state after each iteration.
func statesOf(run *mcmc.Run, sites int) ([]int, error) {
	var draws [][]float64
	for level := range run.Levels {
		view, err := run.AtLevel(level)
		if err != nil {
			return nil, err
		}
		draws = append(draws, view.Draws("site"))
	}
	var states []int
	path := run.Paths[0]
	for i, next := range path[1:] {
		states = append(states, next*sites+int(draws[path[i]][0]))
		draws[path[i]] = draws[path[i]][1:]
	}
	return states, nil
}

func TestPrerunsFindTheWeights(t *testing.T) {
	g := targets.Gaussian{Dim: 40} // the ideal weights span a factor of 10³⁶
	for _, prerun := range []mcmc.Prerun{mcmc.ByParallelTempering, mcmc.ByVisits} {
		run := mustSample(t, g.EnergyModel(), mcmc.Options{
			Scheme: mcmc.SimulatedTempering{Ladder: ladder.Geometric(16, 1.0/64), Prerun: prerun}, Iterations: 200_000,
		})
		for i, level := range run.Levels {
			logRatio := g.LogZ(level.Beta) - g.LogZ(1)
			if off := run.LogWeights[i] + logRatio; math.Abs(off) > math.Log(4) {
				t.Errorf("prerun %d: log weight %d is off by %v", prerun, i, off)
			}
			if err := errors.Join(
				stattest.Near("the mean energy", level.Energy, g.MeanEnergy(level.Beta)),
				stattest.Near("the log ratio", level.LogRatio, logRatio),
			); err != nil {
				t.Errorf("prerun %d, level %d: %v", prerun, i, err)
			}
		}
	}
}

func TestSimulatedTemperingChangesLevelAtTheExactRate(t *testing.T) {
	peaks, levels := targets.DiscretePeaks(20), []float64{1, 0.1, 0}
	weights := []float64{-peaks.LogZ(1), -peaks.LogZ(0.1), 0}
	run := mustSample(t, peaks.Model(), mcmc.Options{Scheme: mcmc.SimulatedTempering{Ladder: levels, LogWeights: weights}, Iterations: 100_000})
	if err := stattest.Near("the acceptance rate", run.AcceptanceRate(), (peaks.Overlap(1, 0.1)+peaks.Overlap(0.1, 0))/3); err != nil {
		t.Error(err)
	}
}

func TestPrerunInsertsLevelsWhereSwapsAreRare(t *testing.T) {
	run := mustSample(t, targets.Gaussian{Dim: 40}.EnergyModel(), mcmc.Options{
		Scheme: mcmc.SimulatedTempering{Ladder: []float64{1, 0.99, 0.99 / 16}, MinSwapRate: 0.35}, Iterations: 1,
	})
	// Swaps succeed at rates of 0.28 and 0.58 with 8 and 16 gaps.
	if got := run.Ladder(); len(got) < 16 || len(got) > 18 || got[1] != 0.99 {
		t.Errorf("got %d levels, want about 18, and none in the first gap: %.3f", len(got), got)
	}
}

func TestReweightingIsRightAndMorePrecise(t *testing.T) {
	g := targets.Gaussian{Dim: 4}
	run := mustSample(t, g.EnergyModel(), mcmc.Options{
		Scheme: mcmc.SimulatedTempering{Ladder: ladder.Geometric(8, 0.25), Gibbs: true}, Iterations: 40_000, AllLevels: true,
	})
	energy := func(x []float64) float64 { return x[0] }
	got, err := run.Reweight(energy)
	if err = errors.Join(err, stattest.Near("the mean energy", got, g.MeanEnergy(1))); err != nil {
		t.Error(err)
	}
	if cold := run.Expect(energy); !(got.StdErr < 0.8*cold.StdErr) {
		t.Errorf("every level gives %v, and level 0 alone %v", got, cold)
	}
	view, _ := run.AtLevel(1)
	plain := mustSample(t, g.EnergyModel(), mcmc.Options{Scheme: mcmc.SimulatedTempering{Ladder: toLukewarm}, Iterations: 100})
	for _, run := range []*mcmc.Run{view, plain} {
		if _, err := run.Reweight(energy); err == nil || !strings.Contains(err.Error(), "AllLevels") {
			t.Errorf("got %v, want advice to keep all levels", err)
		}
	}
}

func TestVerdictBlamesBadWeights(t *testing.T) {
	run := mustSample(t, stattest.Skewed.Model(sweep), mcmc.Options{
		Scheme: mcmc.SimulatedTempering{Ladder: toPrior, LogWeights: []float64{0, -30, -30, -30}}, Iterations: 5000,
	})
	if verdict := run.Verdict(); verdict.Healthy || !strings.Contains(verdict.String(), "weights may be wrong") {
		t.Errorf("got %v", verdict)
	}
	if z, err := run.Evidence(); err == nil {
		t.Errorf("a chain that never left level 0 gave the evidence %v", z)
	}
}

func TestSimulatedTemperingRefusesBadSettings(t *testing.T) {
	for want, scheme := range map[string]mcmc.SimulatedTempering{
		"no Ladder":            {},
		"two or more":          {Ladder: []float64{1}},
		"fall towards 0":       {Ladder: []float64{0.5, 1}},
		"2 LogWeights":         {Ladder: toLukewarm, LogWeights: []float64{0, 0}},
		"not finite":           {Ladder: toLukewarm, LogWeights: []float64{0, math.NaN(), 0}},
		"has Prerun 7":         {Ladder: toLukewarm, Prerun: 7},
		"negative LocalSteps":  {Ladder: toLukewarm, LocalSteps: -1},
		"has MinSwapRate 1":    {Ladder: toLukewarm, MinSwapRate: 1},
		"cannot insert levels": {Ladder: toLukewarm, LogWeights: []float64{0, 0, 0}, MinSwapRate: 0.5},
	} {
		_, err := mcmc.Sample(t.Context(), targets.Gaussian{}.Model(), mcmc.Options{Scheme: scheme, Iterations: 1})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
