package mcmc_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
)

func TestFrugalIsRightOnHardProblems(t *testing.T) {
	skipIfShort(t)
	// The others have a mode whose basin is smaller than a frugal search promises to find, or take the ladder.
	chosen := []string{"two modes", "egg box", "a spike on a slab", "a thin banana", "five bananas", "shells", "two thin ridges",
		"heavy-tailed prior", "scales 10^16 apart", "funnel", "simplex and integer", "20 dimensions with a gradient", "50 dimensions"}
	for _, s := range hardProblems {
		if !slices.Contains(chosen, s.name) {
			continue
		}
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			if err := s.verify(mustSample(t, s.Problem, mcmc.Options{Frugal: true, Workers: 1})); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestFrugalErrorsAreCalibratedAndItsCostIsLow(t *testing.T) {
	skipIfShort(t)
	const runs = 100
	// These modes overlap, so that the choice between their proposals matters.
	for _, s := range []solved{twoBalls("overlapping", 2, 8, 0.5, 0.3, 0.7), halfEmpty} {
		var squares float64
		var cost int64
		for i := range uint64(runs) {
			run, err := mcmc.Sample(t.Context(), s.Problem, mcmc.Options{Seed: stattest.Seed()*runs + i, Frugal: true, Workers: 1})
			if err != nil {
				t.Fatal(err)
			}
			z := run.LogEvidence()
			squares, cost = squares+math.Pow((z.Value-s.logZ)/z.StdErr, 2), cost+run.Evaluations
		}
		if err := stattest.Near(s.name+": the mean squared z-score of log Z", mcmc.Estimate{Value: squares / runs, StdErr: math.Sqrt(2.0 / runs)}, 1); err != nil {
			t.Error(err)
		}
		if cost/runs > 30_000 {
			t.Errorf("%s: a run takes %d evaluations", s.name, cost/runs)
		}
	}
}

func TestParallelChainsAreInvariant(t *testing.T) {
	skipIfShort(t)
	if err := stattest.Scheme(nil, mcmc.Options{Frugal: true, Iterations: 1000, MaxEvaluations: 24_000}); err != nil {
		t.Error(err)
	}
}

func TestManyParametersNeedNoLadder(t *testing.T) {
	skipIfShort(t)
	s := withSlope(twoBalls("100 dimensions", 100, 5, 1, 0.3, 0.3), 1, 0.3)
	run := mustSample(t, s.Problem, mcmc.Options{})
	if err := s.verify(run); err != nil || run.Len() < 4000 || run.Evaluations > 200_000 {
		t.Errorf("%d draws from %d evaluations: %v", run.Len(), run.Evaluations, err)
	}
}

func TestFrugalEvidenceAllowsForAnUnnormalisedPrior(t *testing.T) {
	model := mcmc.Model[[]float64]{
		LogPrior: func(x []float64) float64 { return 7 - x[0]*x[0]/2 },
		Draw:     func(r *rand.Rand, x *[]float64) { *x = []float64{r.NormFloat64()} },
		Energy:   func(x []float64) float64 { return -logNormal(x[0], 1, 0.1) },
	}
	if err := stattest.Near("log Z", mustSample(t, model, mcmc.Options{Frugal: true}).LogEvidence(), logNormal(1, 0, math.Sqrt(1.01))); err != nil {
		t.Error(err)
	}
}

func TestFrugalRunIsTheSameHoweverItIsMade(t *testing.T) {
	options := mcmc.Options{Seed: stattest.Seed(), Frugal: true, Iterations: 1000, BurnIn: 70, Thin: 3, Workers: 1}
	problem := bananas("", 2, 0.3).Problem
	whole := mustSample(t, problem, options)
	if whole.Len() != 333 || whole.Iterations != 1000 {
		t.Errorf("1000 iterations, thinned by 3, gave %d draws from %d", whole.Len(), whole.Iterations)
	}
	for _, options.Workers = range []int{2, 64} {
		requireSameRun(t, mustSample(t, problem, options), whole)
	}
	part := options
	part.Iterations = 150
	options.Resume = reloaded(t, mustSample(t, problem, part))
	if resumed := mustSample(t, problem, options); !slices.Equal(resumed.Draws("x1"), whole.Draws("x1")) {
		t.Error("a resumed run has other draws than an unbroken one")
	}
}

// slowFrom returns easy with a likelihood that takes a millisecond from its nth call on, and counts the calls.
func slowFrom(n int64, calls *atomic.Int64, each func(call int64)) mcmc.Problem {
	return withLikelihood(func(x []float64) float64 {
		if call := calls.Add(1); call >= n {
			time.Sleep(time.Millisecond)
			each(call)
		}
		return easy.LogLikelihood(x)
	})
}

func TestSlowRunCutShortInTuningLosesNothing(t *testing.T) {
	const stopAt = 400 // within the first step, which draws the starts of the climbs
	options := mcmc.Options{Seed: stattest.Seed(), Frugal: true, Workers: 1}
	var calls atomic.Int64
	whole := mustSample(t, slowFrom(math.MaxInt64, &calls, nil), options)
	all := calls.Swap(0)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options.Checkpoint, options.CheckpointEvery = filepath.Join(t.TempDir(), "run"), time.Millisecond
	var during *mcmc.Run
	part, err := mcmc.Sample(ctx, slowFrom(0, &calls, func(call int64) {
		if call == stopAt {
			time.Sleep(time.Second) // an evaluation that outlasts the interval between checkpoints
			during, _ = mcmc.Load(options.Checkpoint)
			cancel()
			time.Sleep(time.Second)
		}
	}), options)
	if !errors.Is(err, context.Canceled) || calls.Load() > stopAt+1 {
		t.Fatalf("cancelled at call %d, it made %d and returned %v", stopAt, calls.Load(), err)
	}
	options.Checkpoint = ""
	for name, earlier := range map[string]*mcmc.Run{"the run returned": reloaded(t, part), "the checkpoint within the step": during} {
		calls.Store(0)
		options.Resume = earlier
		requireSameRun(t, mustSample(t, slowFrom(math.MaxInt64, &calls, nil), options), whole)
		// A resume spends some tens of evaluations on checking that the model is the same.
		if saved := all - calls.Load(); saved < stopAt/2 {
			t.Errorf("%s spared only %d of the %d evaluations made", name, saved, stopAt)
		}
	}
}

func TestRunCutShortInTuningReturnsItsModes(t *testing.T) {
	ctx, problem := cancelAfter(t, 8000, func() {})
	run, err := mcmc.Sample(ctx, problem, mcmc.Options{Seed: stattest.Seed(), Workers: 1})
	modes := reloaded(t, run).Modes()
	if !errors.Is(err, context.Canceled) || run.Len() > 0 || len(modes) != 2 {
		t.Fatalf("after %v there are %d draws and %d modes", err, run.Len(), len(modes))
	}
	for k, want := range []struct{ peak, weight float64 }{{-2, 0.7}, {2, 0.3}} {
		if m := modes[k]; math.Abs(m.Peak[0]-want.peak) > 0.2 || math.Abs(m.Weight.Value-want.weight) > 0.1 {
			t.Errorf("mode %d is at %v with the weight %v", k, m.Peak, m.Weight)
		}
	}
	if text := run.String(); !strings.Contains(text, "found 2 modes") || !strings.Contains(text, "The best point") || strings.Contains(text, "NaN") {
		t.Errorf("the run says:\n%s", text)
	}
}

// The metric is the time of one worker, as the sum of the likelihood's own times, over that of 64.
func BenchmarkSixtyFourWorkers(b *testing.B) {
	for _, s := range []solved{twoBalls("two modes in 3 dimensions", 3, 5, 2, 0.3, 0.3), bananas("five bananas", 10, 0.3)} {
		b.Run(s.name, func(b *testing.B) {
			var asleep atomic.Int64
			sleeping := s.Problem
			sleeping.LogLikelihood = func(x []float64) float64 {
				const nap = 20 * time.Millisecond
				time.Sleep(nap)
				asleep.Add(int64(nap))
				return s.LogLikelihood(x)
			}
			var run *mcmc.Run
			var err error
			for b.Loop() {
				if run, err = mcmc.Sample(b.Context(), sleeping, mcmc.Options{Frugal: true, Workers: 64}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(asleep.Load())/float64(b.Elapsed()), "×")
			alone, err := mcmc.Sample(b.Context(), s.Problem, mcmc.Options{Frugal: true, Workers: 1})
			if err != nil || fmt.Sprint(alone.Draws("x0")) != fmt.Sprint(run.Draws("x0")) {
				b.Errorf("one worker gave other draws, or %v", err)
			}
		})
	}
}

// At whole-numbered times, the frequencies f and 1−f fit alike once the sine's amplitude changes sign.
func TestFrugalFindsTheAliasOfAPeriod(t *testing.T) {
	skipIfShort(t)
	for i := range uint64(30) {
		r := rand.New(rand.NewPCG(stattest.Seed(), i))
		frequency, phase := 0.05+0.4*r.Float64(), 2*math.Pi*r.Float64()
		times, values := make([]float64, 30), make([]float64, 30)
		for k := range times {
			times[k] = float64(r.IntN(100) - 50)
			values[k] = 2.5*math.Sin(2*math.Pi*frequency*times[k]+phase) + r.NormFloat64()
		}
		problem := mcmc.Problem{
			Params: []mcmc.Param{
				{Name: "frequency", Prior: distuv.Uniform{Max: 1}},
				{Name: "sine", Prior: distuv.Normal{Sigma: 5}},
				{Name: "cosine", Prior: distuv.Normal{Sigma: 5}},
				{Name: "offset", Prior: distuv.Normal{Sigma: 5}},
			},
			LogLikelihood: func(p []float64) (total float64) {
				for k, at := range times {
					sin, cos := math.Sincos(2 * math.Pi * p[0] * at)
					residual := values[k] - p[1]*sin - p[2]*cos - p[3]
					total -= residual * residual / 2
				}
				return total
			},
		}
		run, err := mcmc.Sample(t.Context(), problem, mcmc.Options{Seed: r.Uint64(), Frugal: true, Workers: 1})
		if err != nil {
			t.Fatal(err)
		}
		below := run.Probability(func(p []float64) bool { return p[0] < 0.5 })
		if err := stattest.Near("the mass below ½", below, 0.5); err != nil {
			t.Errorf("frequency %.3f, phase %.2f: %v", frequency, phase, err)
		}
	}
}
