package mcmc_test

import (
	"context"
	"errors"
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
	"modehop/mcmc/ladder"
	"modehop/mcmc/targets"
)

func ExampleTuneTransitions() {
	ctx := context.Background()
	problem := mcmc.Problem{
		Params: []mcmc.Param{{Name: "x", Prior: distuv.Uniform{Min: -10, Max: 10}}},
		LogLikelihood: func(p []float64) float64 { // modes at ±3
			return distuv.Normal{Mu: 9, Sigma: 1}.LogProb(p[0] * p[0])
		},
	}
	tuned, err := mcmc.TuneTransitions(ctx, problem, mcmc.TuningOptions{Seed: 1, Hottest: 0.01})
	if err != nil {
		log.Fatal(err)
	}
	if tuned.Warning != "" {
		log.Print(tuned.Warning)
	}
	run, err := mcmc.Sample(ctx, problem, mcmc.Options{
		Seed: 2, Iterations: 10_000, Scheme: mcmc.TemperedTransitions{Ladder: tuned.Ladder},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("P(x > 0) = %.1f\n", run.Probability(func(p []float64) bool { return p[0] > 0 }).Value)
	// Output: P(x > 0) = 0.5
}

func tuneTransitions(t *testing.T, target mcmc.Target, tuning mcmc.TuningOptions) *mcmc.TunedLadder {
	t.Helper()
	tuning.Seed = stattest.Seed()
	tuned, err := mcmc.TuneTransitions(t.Context(), target, tuning)
	if err != nil {
		t.Fatal(err)
	}
	if err := ladder.Check(tuned.Ladder); err != nil || tuned.Ladder[len(tuned.Ladder)-1] != tuning.Hottest {
		t.Fatalf("ladder %v: %v", tuned.Ladder, err)
	}
	return tuned
}

// excessSquares is how far a ladder's true sum of squares is above the least.
func excessSquares(t *testing.T, g ladder.Curve, levels []float64) float64 {
	t.Helper()
	best, err := ladder.Optimal(g, len(levels), ladder.Linear(10001, levels[len(levels)-1]))
	if err != nil {
		t.Fatal(err)
	}
	return ladder.SumOfSquares(g, levels)/ladder.SumOfSquares(g, best) - 1
}

func TestTuneTransitionsFindsTheHatsLadder(t *testing.T) {
	hat := targets.WitchsHat{A: 0.01, B: 1000}
	for _, tuning := range []mcmc.TuningOptions{{Hottest: 1.0 / 16, Levels: 5}, {Hottest: 1.0 / 16}, {}, {Direct: true, Iterations: 20_000}} {
		tuned := tuneTransitions(t, hat.Model(), tuning)
		// A geometric ladder's excess is above 0.5.
		if excess := excessSquares(t, hat.MeanEnergy, tuned.Ladder); excess > 0.01 || tuned.Warning != "" {
			t.Errorf("%+v: excess %v, warning %q", tuning, excess, tuned.Warning)
		}
		if sum := ladder.SumOfSquares(hat.MeanEnergy, tuned.Ladder); tuning.Levels == 0 && math.Abs(sum-0.5) > 0.1 {
			t.Errorf("%+v: %d levels have a sum of squares of %v", tuning, len(tuned.Ladder), sum)
		}
		cold := tuned.Anchors[0]
		if err := stattest.Near("g(1)", mcmc.Estimate{Value: cold.Mean, StdErr: cold.StdErr}, hat.MeanEnergy(1)); err != nil {
			t.Errorf("%+v: %v", tuning, err)
		}
	}
}

func TestTuneTransitionsWarnsOfUnevenWeightsAndDirectCuresThem(t *testing.T) {
	const dim = 40
	// The state is the energy of a standard normal distribution.
	model := mcmc.Model[float64]{
		Energy: func(h float64) float64 { return h },
		Start:  func(_ *rand.Rand, h *float64) { *h = dim / 2 },
		Kernel: mcmc.Gibbs(func(r *rand.Rand, beta float64, h *float64) {
			*h = distuv.Gamma{Alpha: dim / 2, Beta: beta, Src: r}.Rand()
		}),
	}
	tuning := mcmc.TuningOptions{Hottest: 1.0 / 8, Iterations: 20_000}
	if w := tuneTransitions(t, model, tuning).Warning; !strings.Contains(w, "too uneven") || !strings.Contains(w, "Direct") {
		t.Errorf("warning %q", w)
	}
	tuning.Direct = true
	tuned := tuneTransitions(t, model, tuning)
	g := func(beta float64) float64 { return dim / (2 * beta) }
	if excess := excessSquares(t, g, tuned.Ladder); excess > 0.01 || tuned.Warning != "" {
		t.Errorf("excess %v, warning %q", excess, tuned.Warning)
	}
}

func TestTuneTransitionsRunsTheHottestKernel(t *testing.T) {
	model := targets.NormalPair{}.Model()
	tuning := mcmc.TuningOptions{Hottest: 1.0 / 8, Levels: 3, Iterations: 20_000}
	model.Kernel = mcmc.RandomWalk{Sizes: []float64{0.01, 0.01, 8}}
	if w := tuneTransitions(t, model, tuning).Warning; w != "" {
		t.Errorf("with long hot steps: %s", w)
	}
	model.Kernel = mcmc.RandomWalk{Sizes: []float64{8, 8, 0.01}}
	if w := tuneTransitions(t, model, tuning).Warning; !strings.Contains(w, "mixes poorly") {
		t.Errorf("with short hot steps: warning %q", w)
	}
}

func TestTuneTransitionsOnAFlatLikelihood(t *testing.T) {
	model := mcmc.Model[float64]{
		Energy: func(float64) float64 { return 3 },
		Draw:   func(r *rand.Rand, x *float64) { *x = r.Float64() },
		Kernel: mcmc.Gibbs(func(r *rand.Rand, _ float64, x *float64) { *x = r.Float64() }),
	}
	if tuned := tuneTransitions(t, model, mcmc.TuningOptions{Iterations: 1000}); !strings.Contains(tuned.Warning, "nothing to tune") {
		t.Errorf("warning %q", tuned.Warning)
	}
}

func TestTuneTransitionsRejectsBadInput(t *testing.T) {
	model := targets.NormalPair{}.Model()
	for want, tuning := range map[string]mcmc.TuningOptions{
		"Hottest is 8": {Hottest: 8},
		"Levels is 1":  {Hottest: 0.5, Levels: 1},
		"negative":     {Hottest: 0.5, BurnIn: -1},
		"too few":      {Hottest: 0.5, Iterations: 5},
		"no prior":     {},
	} {
		if _, err := mcmc.TuneTransitions(t.Context(), model, tuning); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := mcmc.TuneTransitions(ctx, model, mcmc.TuningOptions{Hottest: 0.5}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

// The user gives no kernel, no hottest β and no number of levels.
func TestTunedTransitionsWeighUnlikeModes(t *testing.T) {
	if testing.Short() {
		t.Skip("heavy")
	}
	bump := func(p []float64, centre, sd float64) float64 {
		normal := distuv.Normal{Mu: centre, Sigma: sd}
		return normal.LogProb(p[0]) + normal.LogProb(p[1])
	}
	prior := distuv.Uniform{Min: -10, Max: 10}
	problem := mcmc.Problem{
		Params: []mcmc.Param{{Name: "x", Prior: prior}, {Name: "y", Prior: prior}},
		LogLikelihood: func(p []float64) float64 {
			return floats.LogSumExp([]float64{math.Log(0.3) + bump(p, -5, 0.3), math.Log(0.7) + bump(p, 5, 0.6)})
		},
	}
	tuned := tuneTransitions(t, problem, mcmc.TuningOptions{})
	run, err := mcmc.Sample(t.Context(), problem, mcmc.Options{
		Seed: stattest.Seed(), BurnIn: 100, Iterations: 3000, Scheme: mcmc.TemperedTransitions{Ladder: tuned.Ladder},
	})
	if err != nil {
		t.Fatal(err)
	}
	share := run.Probability(func(p []float64) bool { return p[0] > 0 })
	if err := stattest.Near("P(x > 0)", share, 0.7); err != nil {
		t.Error(err)
	}
	if rate := run.Acceptance.Value(); rate < 0.3 || share.StdErr > 0.03 || tuned.Warning != "" {
		t.Errorf("%d levels: acceptance %v, share %v, warning %q", len(tuned.Ladder), rate, share, tuned.Warning)
	}
	t.Log(len(tuned.Ladder), run.AcceptanceRate(), share)
}
