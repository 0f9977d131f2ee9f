package mcmc_test

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
)

func reloaded(t *testing.T, run *mcmc.Run) *mcmc.Run {
	t.Helper()
	path := filepath.Join(t.TempDir(), "run")
	if err := run.Save(path); err != nil {
		t.Fatal(err)
	}
	loaded, err := mcmc.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return loaded
}

func TestExtendingGivesTheUnbrokenRun(t *testing.T) {
	for name, c := range map[string]struct{ first, then mcmc.Options }{
		"iterations": {mcmc.Options{Iterations: 250, BurnIn: 20, Thin: 2}, mcmc.Options{Iterations: 700, BurnIn: 20, Thin: 2}},
		"ESS":        {mcmc.Options{MinESS: 200, MinRoundTrips: 20}, mcmc.Options{MinESS: 1500, MinRoundTrips: 20}},
		"SMC": {mcmc.Options{Scheme: mcmc.SequentialMonteCarlo{Particles: 50}, Iterations: 2},
			mcmc.Options{Scheme: mcmc.SequentialMonteCarlo{Particles: 50}, Iterations: 5}},
		"transitions": {mcmc.Options{Scheme: mcmc.TemperedTransitions{Ladder: toLukewarm}, Iterations: 50},
			mcmc.Options{Scheme: mcmc.TemperedTransitions{Ladder: toLukewarm}, Iterations: 200}},
	} {
		t.Run(name, func(t *testing.T) {
			whole, part := mustSample(t, easy.Problem, c.then), mustSample(t, easy.Problem, c.first)
			c.then.Resume = reloaded(t, part)
			requireSameRun(t, mustSample(t, easy.Problem, c.then), whole)
			requireSameRun(t, c.then.Resume, part)
			if part.Len() >= whole.Len() {
				t.Errorf("the first run has %d draws of %d, so nothing was extended", part.Len(), whole.Len())
			}
		})
	}
}

// Once cancelled, the likelihood takes 20 ms. The run must give up within a
// second's worth of those, whether in the pilot, the mode search, a round or the draws.
func TestCancellingStopsSoonAndLosesNothing(t *testing.T) {
	options := mcmc.Options{Seed: stattest.Seed(), Iterations: 1500, Workers: 1}
	whole := mustSample(t, easy.Problem, options)
	for _, at := range []int64{10, 2000, 9000, whole.Evaluations / 2, whole.Evaluations - 3000} {
		var late atomic.Int64
		ctx, problem := cancelAfter(t, at, func() { late.Add(1); time.Sleep(20 * time.Millisecond) })
		part, err := mcmc.Sample(ctx, problem, options)
		if !errors.Is(err, context.Canceled) || part.Stop != mcmc.Interrupted || late.Load() > 50 {
			t.Fatalf("cancelled at %d, it made %d more evaluations and returned %v", at, late.Load(), err)
		}
		if at > whole.Evaluations/2 && part.Len() < whole.Len()/2 && late.Load() < 10 || !slices.Equal(part.Draws("x0"), whole.Draws("x0")[:part.Len()]) {
			t.Errorf("cancelled at %d, it has %d draws", at, part.Len())
		}
		resumed := options
		resumed.Resume = reloaded(t, part)
		requireSameRun(t, mustSample(t, easy.Problem, resumed), whole)
	}
}

func TestSurvivesBeingKilled(t *testing.T) {
	const variable = "MODEHOP_TEST_CHECKPOINT"
	options := mcmc.Options{Iterations: 4000, CheckpointEvery: time.Millisecond, Workers: 1}
	if options.Checkpoint = os.Getenv(variable); options.Checkpoint != "" {
		var calls int
		mustSample(t, withLikelihood(func(x []float64) float64 {
			if calls++; calls%500 == 0 {
				time.Sleep(5 * time.Millisecond) // so that checkpoints fall due
			}
			if calls == 15_000 { // fewer than the mode search makes
				self, _ := os.FindProcess(os.Getpid())
				_ = self.Kill()
			}
			return easy.LogLikelihood(x)
		}), options)
		return
	}
	skipIfShort(t)
	whole := mustSample(t, easy.Problem, options)
	path, kills := filepath.Join(t.TempDir(), "checkpoint"), 0
	for ; ; kills++ {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestSurvivesBeingKilled$")
		child.Env = append(os.Environ(), variable+"="+path)
		output, err := child.CombinedOutput()
		if err == nil {
			break
		}
		if child.ProcessState.ExitCode() > 0 || kills == 50 {
			t.Fatalf("after %d kills: %v\n%s", kills, err, output)
		}
	}
	saved, err := mcmc.Load(path)
	if err != nil || kills < 2 {
		t.Fatalf("after %d kills: %v", kills, err)
	}
	requireSameRun(t, saved, whole)
}

func TestBadFilesAreRefusedAndLeftAlone(t *testing.T) {
	good, err := mustSample(t, easy.Problem, brief).MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	changed := func(at int) []byte {
		data := slices.Clone(good)
		data[at] ^= 8
		return data
	}
	for want, files := range map[string][][]byte{
		"not a modehop run": {{}, []byte("x,y\n1,2\n")},
		"truncated":         {good[:5], good[:20], good[:len(good)-1]},
		"damaged":           {changed(len(good) / 2), append(slices.Clone(good), 0)},
		"upgrade modehop":   {changed(len("modehop run\n"))},
	} {
		for _, data := range files {
			options := brief
			options.Checkpoint = filepath.Join(t.TempDir(), "run")
			if err := os.WriteFile(options.Checkpoint, data, 0o600); err != nil {
				t.Fatal(err)
			}
			_, loadErr := mcmc.Load(options.Checkpoint)
			_, sampleErr := mcmc.Sample(t.Context(), easy.Problem, options)
			after, _ := os.ReadFile(options.Checkpoint)
			for _, err := range []error{loadErr, sampleErr} {
				if err == nil || !strings.Contains(err.Error(), want) || !slices.Equal(after, data) {
					t.Errorf("a file of %d bytes gave %v, want %q and no change to it", len(data), err, want)
				}
			}
		}
	}
}

func TestCheckpointOfAnotherRunIsRefused(t *testing.T) {
	options := brief
	options.Seed, options.Checkpoint = stattest.Seed(), filepath.Join(t.TempDir(), "run")
	mustSample(t, easy.Problem, options)
	reseeded := options
	reseeded.Seed++
	for want, c := range map[string]struct {
		problem mcmc.Problem
		options mcmc.Options
	}{
		"another prior, likelihood or data": {eggBox.Problem, options},
		"with the variables":                {counts.Problem, options},
		"had Seed":                          {easy.Problem, reseeded},
	} {
		if _, err := mcmc.Sample(t.Context(), c.problem, c.options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}

func TestSavedSizeGrowsOnlyWithKeptDraws(t *testing.T) {
	size := func(iterations int) int {
		problem := easy.Problem
		problem.Kernel = walk
		options := mcmc.Options{Scheme: mcmc.ParallelTempering{Ladder: toPrior}, Iterations: iterations, Thin: iterations / 1000}
		data, err := mustSample(t, problem, options).MarshalBinary()
		if err != nil {
			t.Fatal(err)
		}
		return len(data)
	}
	if short, long := size(2000), size(40_000); long > short+short/4 {
		t.Errorf("1000 draws take %d bytes after 2000 iterations and %d after 40,000", short, long)
	}
}
