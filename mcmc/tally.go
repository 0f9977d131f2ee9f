package mcmc

import (
	"math"

	"modehop/mcmc/evidence"
)

// maxPathLength bounds the memory of Run.Paths.
const maxPathLength = 2000

// The last end of the ladder that a replica touched.
const (
	neitherEnd int8 = iota
	fromHot
	fromCold // and from the hot end before that
)

// ladderTally counts what happens along a ladder of replicas, in memory that
// does not grow with the run. It is part of the file format.
type ladderTally struct {
	Moves, Swaps []Rate
	SwapSeries   swapSeries
	Energies     *evidence.Accumulator
	Heading      []int8 // by replica
	RoundTrips   int
	// Descended counts the iterations in which the coldest replica had come
	// from the hot end since the tally began.
	Descended int
	Paths     []int32 // each replica's level, draw after draw
}

func newLadderTally(ladder []float64) ladderTally {
	energies, err := evidence.NewAccumulator(ladder)
	check(err)
	n := len(ladder)
	return ladderTally{Moves: make([]Rate, n), Swaps: make([]Rate, n), Heading: make([]int8, n), Energies: energies}
}

// travel notes the replicas at the two ends. The hot end counts only if its
// state was renewed there.
func (t *ladderTally) travel(coldest, hottest int, renewed bool) {
	if t.Heading[coldest] != neitherEnd {
		t.Heading[coldest] = fromCold
		t.Descended++
	}
	if renewed {
		if t.Heading[hottest] == fromCold {
			t.RoundTrips++
		}
		t.Heading[hottest] = fromHot
	}
}

func (t *ladderTally) keep(energies []float64, levelOf []int) {
	check(t.Energies.Add(energies))
	if len(t.Paths) < maxPathLength*len(levelOf) {
		for _, level := range levelOf {
			t.Paths = append(t.Paths, int32(level))
		}
	}
}

func (t *ladderTally) describe(run *Run) {
	n := len(run.Levels)
	run.RoundTrips, run.detail.Travels = t.RoundTrips, true
	for i := range run.Levels {
		level := &run.Levels[i]
		level.Moves, level.Swaps, level.Visits = t.Moves[i], t.Swaps[i], run.Iterations
		run.Acceptance.merge(level.Swaps)
		if run.Len() > 0 {
			level.Energy, level.EnergyVariance = t.Energies.Energy(i)
			level.LogRatio = t.Energies.LogRatio(i, 0)
		}
	}
	t.SwapSeries.describe(run)
	run.Paths = make([][]int, n)
	for replica := range run.Paths {
		run.Paths[replica] = make([]int, len(t.Paths)/n)
		for draw := range run.Paths[replica] {
			run.Paths[replica][draw] = int(t.Paths[draw*n+replica])
		}
	}
	if 2*t.Descended < run.Iterations {
		run.detail.Concerns = append(run.detail.Concerns,
			"Most draws descend from the starting states and not from the hot end, so a replica may be trapped in a narrow mode: run longer.")
	}
	if run.detail.Anchored && run.Len() > 0 {
		t.describeEvidence(run)
	}
}

// describeEvidence adds the share of the prior where the likelihood is positive,
// since the hottest level keeps to that share.
func (t *ladderTally) describeEvidence(run *Run) {
	estimates, err := t.Energies.Estimates()
	if err != nil {
		return
	}
	draws := t.Moves[len(t.Moves)-1]
	if draws.Accepted == 0 {
		run.detail.NoEvidence = "no draw from the prior had a positive likelihood: run longer, or narrow the prior"
		return
	}
	for _, e := range []*Estimate{&estimates.SteppingStone, &estimates.Bridge, &estimates.Thermodynamic} {
		*e = withSupport(*e, draws)
	}
	hottest := &run.Levels[len(run.Levels)-1]
	hottest.LogRatio = Estimate{Value: -estimates.Bridge.Value, StdErr: estimates.Bridge.StdErr}
	run.setEvidence(estimates.Bridge)
	run.detail.Evidence.Estimates = estimates
}

// withSupport turns log Z within the likelihood's support into log Z, given how
// many draws from the prior fell there.
func withSupport(logZ Estimate, draws Rate) Estimate {
	share := draws.Value()
	return Estimate{Value: logZ.Value + math.Log(share), StdErr: math.Hypot(logZ.StdErr, math.Sqrt((1-share)/float64(draws.Accepted)))}
}
