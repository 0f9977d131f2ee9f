package mcmc_test

import (
	"slices"
	"sync"
	"testing"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/internal/cluster"
)

// A channelGroup is a rank of a cluster of goroutines.
type channelGroup struct {
	rank  int
	links [][]chan []byte // from, to
}

func (g channelGroup) Rank() int { return g.rank }
func (g channelGroup) Size() int { return len(g.links) }

func (g channelGroup) Exchange(message []byte) (all [][]byte) {
	for _, link := range g.links[g.rank] {
		link <- slices.Clone(message)
	}
	for _, from := range g.links {
		all = append(all, <-from[g.rank])
	}
	return all
}

func TestRanksDoNotChangeTheRun(t *testing.T) {
	requireSameOnRanks(t, twoBalls("", 2, 8, 3, 1, 0.02).Problem, mcmc.Options{Iterations: 500, AllLevels: true})
	requireSameOnRanks(t, bananas("", 2, 0.3).Problem, mcmc.Options{Frugal: true})
	requireSameOnRanks(t, withSlope(twoBalls("", 3, 5, 1, 0.3, 0.3), 1, 0.3).Problem, mcmc.Options{Frugal: true})
}

func requireSameOnRanks(t *testing.T, problem mcmc.Problem, options mcmc.Options) {
	t.Helper()
	const ranks = 3
	options.Seed, options.Workers = stattest.Seed(), 1
	links := make([][]chan []byte, ranks)
	for from := range links {
		for range ranks {
			links[from] = append(links[from], make(chan []byte, 2))
		}
	}
	var runs [ranks]*mcmc.Run
	var errs [ranks]error
	var group sync.WaitGroup
	for rank := range ranks {
		group.Go(func() {
			runs[rank], errs[rank] = mcmc.Sample(cluster.With(t.Context(), channelGroup{rank, links}), problem, options)
		})
	}
	group.Wait()
	alone := mustSample(t, problem, options)
	for rank, run := range runs {
		if errs[rank] != nil {
			t.Fatal(errs[rank])
		}
		requireSameRun(t, run, alone)
	}
}
