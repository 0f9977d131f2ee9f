package mcmc

import (
	"context"
	"fmt"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"modehop/internal/progress"
)

type replicateKey struct{}

func insideReplicate(ctx context.Context) bool { return ctx.Value(replicateKey{}) != nil }

// Replicate calls job for 0 ≤ i < n on every core, each with its own seed
// derived from seed, and returns the results in order. A [Sample] within a job
// takes one core unless its Workers says otherwise.
//
// The first error cancels the other jobs. It is returned with whatever results
// the jobs gave; those that never ran are zero.
func Replicate[T any](ctx context.Context, n int, seed uint64, job func(ctx context.Context, i int, seed uint64) (T, error)) ([]T, error) {
	if n < 0 {
		return nil, fmt.Errorf("mcmc: Replicate was asked for %d jobs: ask for 0 or more", n)
	}
	workers := runtime.GOMAXPROCS(0)
	if insideReplicate(ctx) {
		workers = 1
	}
	quiet, report := progress.Claim(ctx)
	defer report("sampling", 1)
	group, inner := errgroup.WithContext(context.WithValue(quiet, replicateKey{}, true))
	group.SetLimit(workers)

	var mu sync.Mutex
	done, total := make([]float64, n), 0.0
	advance := func(i int, fraction float64) {
		mu.Lock()
		defer mu.Unlock()
		if fraction > done[i] {
			total, done[i] = total+fraction-done[i], fraction
			report("sampling", min(total/float64(n), 0.999))
		}
	}

	results := make([]T, n)
	for i := 0; i < n && inner.Err() == nil; i++ {
		group.Go(func() (err error) {
			jobSeed, _ := streamSeeds(^seed, uint64(i))
			watched := progress.With(inner, func(_ string, fraction float64) { advance(i, 0.99*fraction) })
			if panicked := guard(func() { results[i], err = job(watched, i, jobSeed) }); panicked != nil {
				return panicked
			}
			advance(i, 1)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return results, err
	}
	return results, ctx.Err()
}
