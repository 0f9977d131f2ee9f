package mcmc

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A walkRecord is what simulated or perfect tempering has seen, beside its
// draws. It is part of the file format.
type walkRecord struct {
	Batches walkBatches
	// Order is the level of each kept iteration: all of them if every level's
	// draws are kept, and otherwise the first few.
	Order []int32
}

func (r *walkRecord) note(level int, all bool) {
	if all || len(r.Order) < maxPathLength {
		r.Order = append(r.Order, int32(level))
	}
}

// describe fills in the run's levels and evidence, with errors from at most
// that many batches.
func (r *walkRecord) describe(run *Run, walk *levelWalk, batches int) {
	run.detail.Travels, run.detail.Anchored = true, walk.Exact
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

	b := batchedWalk{mergeTallies(r.Batches.Tallies, batches), mergeTallies(r.Batches.Tallies, 1)[0]}
	run.Acceptance, run.detail.AcceptanceError = b.total.Changes, b.acceptanceError()
	logRatio := b.zero()
	for i, sums := range b.total.Levels {
		level := &run.Levels[i]
		level.Visits, level.Moves, level.Swaps = sums.Visits, sums.Moves, sums.Swaps
		if sums.Energy.Count > 0 {
			level.Energy, level.EnergyVariance = b.energy(i), sums.Energy.Squares/(sums.Energy.Count-1)
		}
		if i > 0 {
			logRatio.add(-1, b.bridge(i-1))
			if walk.Exact && i == walk.hottest() {
				logRatio.add(-1, b.finiteShare())
			}
			level.LogRatio = logRatio.estimate()
		}
	}
	run.Levels[0].LogRatio = Estimate{}
	if run.RoundTrips < fewRoundTrips {
		adviseOnWeights(run)
	}
	if walk.Exact && walk.Ladder[0] == 1 {
		b.describeEvidence(run)
	}
}

// adviseOnWeights is for a run with few round trips: uneven weights do no other harm.
func adviseOnWeights(run *Run) {
	byVisits := func(a, b Level) int { return a.Visits - b.Visits }
	least, most := slices.MinFunc(run.Levels, byVisits), slices.MaxFunc(run.Levels, byVisits)
	if 20*least.Visits < most.Visits {
		run.detail.Concerns = append(run.detail.Concerns, fmt.Sprintf(
			"The chain spent %d iterations at β=%.3g but %d at β=%.3g, so the weights may be wrong: "+
				"leave LogWeights unset, or raise PrerunIterations.", most.Visits, most.Beta, least.Visits, least.Beta))
	}
}

// A batchedWalk gives estimates whose errors come from independent batches.
type batchedWalk struct {
	batches []walkTally
	total   walkTally
}

// A linearised estimate carries each batch's share of its error, so that a sum
// of them has the right error however its terms are correlated.
type linearised struct {
	value  float64
	errors []float64
}

func (b batchedWalk) zero() linearised { return linearised{0, make([]float64, len(b.batches))} }

func (l *linearised) add(sign float64, term linearised) {
	l.value += sign * term.value
	floats.AddScaled(l.errors, sign, term.errors)
}

func (l *linearised) estimate() Estimate {
	n := float64(len(l.errors))
	if math.IsInf(l.value, 0) || math.IsNaN(l.value) {
		return unknown
	}
	if n < 2 {
		return Estimate{Value: l.value, StdErr: math.NaN()}
	}
	return Estimate{Value: l.value, StdErr: floats.Norm(l.errors, 2) * math.Sqrt(n/(n-1))}
}

func (b batchedWalk) energy(level int) Estimate {
	all, mean := b.total.Levels[level].Energy, b.zero()
	mean.value = all.Mean
	for i, batch := range b.batches {
		part := batch.Levels[level].Energy
		mean.errors[i] = (part.Mean - all.Mean) * part.Count / all.Count
	}
	return mean.estimate()
}

func (b batchedWalk) acceptanceError() float64 {
	all, rate := b.total.Changes, b.zero()
	for i, batch := range b.batches {
		rate.errors[i] = (float64(batch.Changes.Accepted) - all.Value()*float64(batch.Changes.Proposed)) / float64(all.Proposed)
	}
	return max(rate.estimate().StdErr, 1/float64(all.Proposed))
}

// logMean is the logarithm of a mean weight at a level, given that of its sum.
func (b batchedWalk) logMean(level int, logSum func(levelSums) float64) linearised {
	all, mean := b.total.Levels[level], b.zero()
	mean.value = logSum(all) - math.Log(float64(all.Visits))
	for i, batch := range b.batches {
		part := batch.Levels[level]
		mean.errors[i] = math.Exp(logSum(part)-logSum(all)) - float64(part.Visits)/float64(all.Visits)
	}
	return mean
}

// bridge estimates log Z at a level, less that at the next hotter, by
// reweighting both to the β between them.
func (b batchedWalk) bridge(cold int) linearised {
	step := b.logMean(cold+1, func(s levelSums) float64 { return s.Colder.logSum() })
	step.add(-1, b.logMean(cold, func(s levelSums) float64 { return s.Hotter.logSum() }))
	return step
}

// finiteShare is the logarithm of the share of π where the likelihood is
// positive, to which the exact level keeps.
func (b batchedWalk) finiteShare() linearised {
	share := b.zero()
	share.add(-1, b.logMean(len(b.total.Levels)-1, func(s levelSums) float64 { return math.Log(float64(s.Moves.Proposed)) }))
	return share
}

// describeEvidence gives the stepping stone, which is equation 11 of Daghofer
// and von der Linden (2005), and the more precise bridge.
func (b batchedWalk) describeEvidence(run *Run) {
	stone, bridge := b.finiteShare(), b.finiteShare()
	for cold := range len(run.Levels) - 1 {
		stone.add(1, b.logMean(cold+1, func(s levelSums) float64 { return s.Colder.logSquares() }))
		bridge.add(1, b.bridge(cold))
	}
	best := bridge.estimate()
	if math.IsNaN(best.Value) {
		run.detail.NoEvidence = "some level was never visited: run longer, or find better weights"
		return
	}
	run.setEvidence(best)
	run.detail.Evidence.SteppingStone, run.detail.Evidence.Bridge = stone.estimate(), best
}
