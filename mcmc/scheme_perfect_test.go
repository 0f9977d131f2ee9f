package mcmc_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/diag"
	"modehop/mcmc/targets"
)

func ExamplePerfectTempering() {
	peaks := targets.TwoPeaks{Dim: 2}
	run, err := mcmc.Sample(context.Background(), peaks.Model(), mcmc.Options{
		Scheme: mcmc.PerfectTempering{LocalSteps: 5}, Iterations: 1000,
	})
	if err != nil {
		panic(err)
	}
	z := run.LogEvidence()
	fmt.Println(len(run.Tours()), "tours; log Z is within four errors of the truth:", math.Abs(z.Value-peaks.LogZ()) < 4*z.StdErr)
	// Output: 1000 tours; log Z is within four errors of the truth: true
}

func TestPerfectTemperingIsInvariant(t *testing.T) {
	for name, options := range map[string]mcmc.Options{
		"own ladder":     {Scheme: mcmc.PerfectTempering{PrerunIterations: 20}, Iterations: 200},
		"Gibbs, thinned": {Scheme: mcmc.PerfectTempering{Ladder: toPrior, Gibbs: true, PrerunIterations: 20}, Iterations: 300, Thin: 3},
	} {
		t.Run(name, func(t *testing.T) {
			if err := stattest.Scheme(sweep, options); err != nil {
				t.Error(err)
			}
		})
	}
}

// An honest error makes the squared error, in its units, 1 on average.
func TestWalkErrorsAreHonest(t *testing.T) {
	if testing.Short() {
		t.Skip("needs hundreds of runs")
	}
	for _, options := range []mcmc.Options{
		{Scheme: mcmc.PerfectTempering{}, Iterations: 300, AllLevels: true},
		{Scheme: mcmc.SimulatedTempering{}, Iterations: 10_000, AllLevels: true},
	} {
		rows, err := mcmc.Replicate(t.Context(), 400, stattest.Seed(), func(ctx context.Context, _ int, seed uint64) ([]float64, error) {
			options := options
			options.Seed = seed
			run, err := mcmc.Sample(ctx, farPeaks.Model(), options)
			if err != nil {
				return nil, err
			}
			z, noEvidence := run.Evidence()
			reweighted, err := run.Reweight(func(x []float64) float64 { return x[0] })
			excess := func(e mcmc.Estimate, want float64) float64 { return math.Pow((e.Value-want)/e.StdErr, 2) - 1 }
			return []float64{
				excess(run.Mean("x0"), farPeaks.Mean()), excess(reweighted, farPeaks.Mean()),
				excess(z.Bridge, farPeaks.LogZ()), excess(z.SteppingStone, farPeaks.LogZ()),
			}, errors.Join(err, noEvidence)
		})
		if err == nil {
			err = stattest.Zero(rows)
		}
		if err != nil {
			t.Errorf("%T: %v", options.Scheme, err)
		}
	}
}

func TestToursGiveEquationSevensError(t *testing.T) {
	const tours = 500
	run := mustSample(t, farPeaks.Model(), mcmc.Options{Scheme: mcmc.PerfectTempering{}, Iterations: tours})
	want, err := diag.Regenerate(run.Draws("x0"), run.Tours())
	if err != nil || want.Tours != tours {
		t.Fatalf("%d tours hold a draw, want %d: %v", want.Tours, tours, err)
	}
	if got := run.Mean("x0"); math.Abs(got.StdErr/want.StdErr-math.Sqrt(tours/(tours-1.0))) > 1e-9 {
		t.Errorf("got %v, want the error %v", got, want.StdErr)
	}
}

func TestVerdictWarnsOfFewTours(t *testing.T) {
	few := mustSample(t, farPeaks.Model(), mcmc.Options{Scheme: mcmc.PerfectTempering{}, Iterations: 60})
	if verdict := few.Verdict(); verdict.Healthy || !strings.Contains(verdict.String(), "too few tours") {
		t.Errorf("60 tours: %v", verdict)
	}
	enough := mustSample(t, farPeaks.Model(), mcmc.Options{Scheme: mcmc.PerfectTempering{}})
	if verdict := enough.Verdict(); !verdict.Healthy || enough.Stop != mcmc.Enough {
		t.Errorf("%s after %d tours: %v", enough.Stop, enough.Iterations, verdict)
	}
}

func TestWalkEvidenceCountsWhereTheLikelihoodIsZero(t *testing.T) {
	model := mcmc.Model[[]float64]{
		LogPrior: func(x []float64) float64 { return -x[0] * x[0] / 2 },
		Draw:     func(r *rand.Rand, x *[]float64) { *x = append((*x)[:0], r.NormFloat64()) },
		Energy: func(x []float64) float64 {
			if x[0] < 0 {
				return math.Inf(1)
			}
			return 15 * x[0] * x[0] / 2
		},
		Kernel: mcmc.RandomWalk{Size: 0.5},
	}
	want := math.Log(0.5 / 4)
	for _, scheme := range []mcmc.Scheme{mcmc.PerfectTempering{}, mcmc.SimulatedTempering{Gibbs: true}} {
		run := mustSample(t, model, mcmc.Options{Scheme: scheme, Iterations: 10_000})
		if err := errors.Join(
			stattest.Near("log Z", run.LogEvidence(), want),
			stattest.Near("the hottest log ratio", run.Levels[len(run.Levels)-1].LogRatio, -want),
		); err != nil {
			t.Errorf("%T: %v", scheme, err)
		}
	}
}

func TestBudgetEndsATourThatNeverWould(t *testing.T) {
	run := mustSample(t, farPeaks.Model(), mcmc.Options{
		Scheme: mcmc.PerfectTempering{Ladder: []float64{1, 0}, LogWeights: []float64{-100, 0}}, MaxEvaluations: 10_000,
	})
	if run.Stop != mcmc.OutOfBudget || run.Len() != 0 || run.Verdict().Healthy {
		t.Errorf("%s with %d draws: %v", run.Stop, run.Len(), run.Verdict())
	}
}

func TestPerfectTemperingNeedsAnExactLevel(t *testing.T) {
	for _, c := range []struct {
		target mcmc.Target
		ladder []float64
		want   string
	}{
		{targets.Gaussian{}.Model(), toPrior, "set the model's Draw"},
		{farPeaks.Model(), toLukewarm, "append 0"},
		{farPeaks.Model(), []float64{1, 0, 0}, "its only β=0"},
	} {
		_, err := mcmc.Sample(t.Context(), c.target, mcmc.Options{Scheme: mcmc.PerfectTempering{Ladder: c.ladder}})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
}
