package mcmc

import (
	"fmt"
	"math"
	"slices"

	"modehop/mcmc/internal/record"
)

// A chainRecords is what simulated or perfect tempering has seen, beside its
// draws.
type chainRecords struct {
	Batches record.Batches
	// Order is the level of each kept iteration: all of them if every level's
	// draws are kept, and otherwise the first few.
	Order []int32
}

func (r *chainRecords) note(level int, all bool) {
	if all || len(r.Order) < maxPathLength {
		r.Order = append(r.Order, int32(level))
	}
}

// describe fills in the run's levels and evidence, with errors from at most
// that many batches.
func (r *chainRecords) describe(run *Run, chain *levelChain, batches int) {
	run.detail.Travels, run.detail.Anchored = true, chain.Exact
	run.Paths = [][]int{make([]int, min(len(r.Order), maxPathLength))}
	for i := range run.Paths[0] {
		run.Paths[0][i] = int(r.Order[i])
	}
	kept := 0
	for _, t := range run.detail.Traces {
		kept += len(t.Energy)
	}
	if kept == len(r.Order) {
		run.detail.Order = slices.Clip(r.Order)
	}

	summary := r.Batches.Summarise(batches)
	run.Acceptance, run.detail.AcceptanceError = Rate(summary.Total.Changes), summary.AcceptanceError()
	for i, sums := range summary.Total.Levels {
		level := &run.Levels[i]
		level.Visits, level.Moves, level.Swaps = sums.Visits, Rate(sums.Moves), Rate(sums.Swaps)
		if sums.Energy.Count > 0 {
			mean, variance := summary.Energy(i)
			level.Energy, level.EnergyVariance = Estimate(mean), variance
		}
		ratio := summary.Bridge(i, chain.Exact && i == chain.hottest())
		level.LogRatio = Estimate{Value: -ratio.Value, StdErr: ratio.StdErr}
	}
	run.Levels[0].LogRatio = Estimate{}
	if run.RoundTrips < fewRoundTrips {
		adviseOnWeights(run)
	}
	if !chain.Exact || chain.Ladder[0] != 1 {
		return
	}
	bridge := Estimate(summary.Bridge(chain.hottest(), true))
	if math.IsNaN(bridge.Value) {
		run.detail.NoEvidence = "some level was never visited: run longer, or find better weights"
		return
	}
	run.setEvidence(bridge)
	run.detail.Evidence.SteppingStone, run.detail.Evidence.Bridge = Estimate(summary.SteppingStone()), bridge
}

// adviseOnWeights is for a run with few round trips: uneven weights do no other harm.
func adviseOnWeights(run *Run) {
	byVisits := func(a, b Level) int { return a.Visits - b.Visits }
	least, most := slices.MinFunc(run.Levels, byVisits), slices.MaxFunc(run.Levels, byVisits)
	const uneven = 20 // a ratio of visits that chance does not explain
	if uneven*least.Visits < most.Visits {
		run.detail.Concerns = append(run.detail.Concerns, fmt.Sprintf(
			"The chain spent %d iterations at β=%.3g but %d at β=%.3g, so the weights may be wrong: "+
				"leave LogWeights unset, or raise PrerunIterations.", most.Visits, most.Beta, least.Visits, least.Beta))
	}
}
