package mcmc_test

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
)

var resumableWalks = map[string]mcmc.Options{
	"simulated": {Scheme: mcmc.SimulatedTempering{}, Iterations: 6000, BurnIn: 50, Thin: 2, AllLevels: true},
	"by visits": {Scheme: mcmc.SimulatedTempering{Ladder: toPrior, Prerun: mcmc.ByVisits, Gibbs: true}, Iterations: 6000},
	"perfect":   {Scheme: mcmc.PerfectTempering{}, Iterations: 600, BurnIn: 5, Thin: 2, AllLevels: true},
}

// walkOutcome prints all that a user can learn from a run, in full precision.
func walkOutcome(run *mcmc.Run) string {
	z, _ := run.Evidence()
	reweighted, _ := run.Reweight(func(x []float64) float64 { return x[0] })
	return fmt.Sprintf("%#v", []any{
		run.Draws("x0"), run.Tours(), run.Levels, run.LogWeights, run.Paths, run.RoundTrips, run.Evaluations, run.Acceptance, z, reweighted,
	})
}

// walkModels has a fixed kernel, and one that learns during the prerun.
var walkModels = map[string]mcmc.Model[[]float64]{"fixed": stattest.Skewed.Model(sweep), "default": stattest.Skewed.Model(nil)}

func eachWalk(t *testing.T, test func(t *testing.T, model mcmc.Model[[]float64], options mcmc.Options, whole *mcmc.Run)) {
	for name, options := range resumableWalks {
		for kernel, model := range walkModels {
			t.Run(name+", "+kernel, func(t *testing.T) {
				options.Seed, options.Workers = stattest.Seed(), 1
				test(t, model, options, mustSample(t, model, options))
			})
		}
	}
}

func TestWalksDoNotDependOnWorkers(t *testing.T) {
	eachWalk(t, func(t *testing.T, model mcmc.Model[[]float64], options mcmc.Options, whole *mcmc.Run) {
		if options.Workers = 5; walkOutcome(mustSample(t, model, options)) != walkOutcome(whole) {
			t.Error("five workers gave another run than one")
		}
	})
}

func TestWalksCanBeExtended(t *testing.T) {
	eachWalk(t, func(t *testing.T, model mcmc.Model[[]float64], options mcmc.Options, whole *mcmc.Run) {
		short := options
		short.Iterations = options.Iterations/3 + 1
		if options.Resume = mustSample(t, model, short); walkOutcome(mustSample(t, model, options)) != walkOutcome(whole) {
			t.Error("an extended run differs from an unbroken one")
		}
	})
}

func TestWalksGoOnFromACheckpoint(t *testing.T) {
	eachWalk(t, func(t *testing.T, model mcmc.Model[[]float64], options mcmc.Options, whole *mcmc.Run) {
		for _, share := range []float64{0.02, 0.2, 0.8} { // early and late in the prerun, and after it
			options.Checkpoint, options.Workers = filepath.Join(t.TempDir(), "run"), 2
			ctx, cancel := context.WithCancel(t.Context())
			var calls atomic.Int64
			interrupted := model
			interrupted.Energy = func(x []float64) float64 {
				if calls.Add(1) == int64(share*float64(whole.Evaluations)) {
					cancel()
					time.Sleep(10 * time.Millisecond) // for the run to notice, though it need not
				}
				return model.Energy(x)
			}
			if _, err := mcmc.Sample(ctx, interrupted, options); err != nil && !errors.Is(err, context.Canceled) {
				t.Fatal(err)
			}
			cancel()
			if walkOutcome(mustSample(t, model, options)) != walkOutcome(whole) {
				t.Errorf("a run interrupted at %v of its length differs from an unbroken one", share)
			}
		}
	})
}
