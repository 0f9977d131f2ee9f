package mcmc

import (
	"errors"
	"strings"

	"modehop/mcmc/evidence"
	"modehop/mcmc/internal/record"
)

// maxPathLength bounds the memory of Run.Paths.
const maxPathLength = 2000

// ladderRecords counts what happens along a ladder of replicas, in memory that
// does not grow with the run.
type ladderRecords struct {
	moves    []Rate
	swaps    record.Swaps
	trips    record.Trips
	energies *evidence.Accumulator
	paths    []int32 // each replica's level, draw after draw
}

func newLadderRecords(ladder []float64) ladderRecords {
	energies, err := evidence.NewAccumulator(ladder)
	check(err)
	n := len(ladder)
	return ladderRecords{moves: make([]Rate, n), swaps: record.Swaps{Rates: make([]record.Rate, n)}, trips: record.NewTrips(n), energies: energies}
}

func (t *ladderRecords) keep(energies []float64, levelOf []int) {
	check(t.energies.Add(energies))
	if len(t.paths) < maxPathLength*len(levelOf) {
		for _, level := range levelOf {
			t.paths = append(t.paths, int32(level))
		}
	}
}

func (t *ladderRecords) describe(run *Run) {
	n := len(run.Levels)
	run.RoundTrips, run.detail.Travels = t.trips.RoundTrips, true
	for i := range run.Levels {
		level := &run.Levels[i]
		level.Moves, level.Swaps, level.Visits = t.moves[i], Rate(t.swaps.Rates[i]), run.Iterations
		run.Acceptance.merge(level.Swaps)
		if run.Len() > 0 {
			level.Energy, level.EnergyVariance = t.energies.Energy(i)
			level.LogRatio = t.energies.LogRatio(i, 0)
		}
	}
	run.detail.AcceptanceError, run.detail.JumpError = t.swaps.StdErrs(run.Ladder())
	run.Paths = make([][]int, n)
	for replica := range run.Paths {
		run.Paths[replica] = make([]int, len(t.paths)/n)
		for draw := range run.Paths[replica] {
			run.Paths[replica][draw] = int(t.paths[draw*n+replica])
		}
	}
	if 2*t.trips.Descended < run.Iterations {
		run.detail.Concerns = append(run.detail.Concerns,
			"Most draws descend from the starting states and not from the hot end, so a replica may be trapped in a narrow mode: run longer.")
	}
	if run.detail.Anchored && run.Len() > 0 {
		t.describeEvidence(run)
	}
}

// describeEvidence adds the share of the prior where the likelihood is positive,
// since the hottest level keeps to that share.
func (t *ladderRecords) describeEvidence(run *Run) {
	estimates, err := t.energies.Estimates()
	if err != nil {
		if !errors.Is(err, evidence.ErrNoReference) { // which the run says already
			run.detail.NoEvidence = strings.TrimPrefix(err.Error(), "evidence: ")
		}
		return
	}
	draws := t.moves[len(t.moves)-1]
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
