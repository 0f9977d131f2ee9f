package adapt_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"modehop/internal/harness/stattest"
	"modehop/mcmc/internal/adapt"
	"modehop/mcmc/internal/proposal"
)

var line = adapt.Target{Supports: []proposal.Support{{Low: math.Inf(-1), High: math.Inf(1)}}}

// drawMode returns draws from a unit normal of the given mass.
func drawMode(r *rand.Rand, centre, mass float64) []proposal.Point {
	points := make([]proposal.Point, 400)
	for i := range points {
		z := r.NormFloat64()
		points[i] = proposal.Point{X: []float64{centre + z}, Energy: z*z/2 - math.Log(mass)}
	}
	return points
}

func TestLevelJumpsOftenOnlyWhileItLacksAModeWithMass(t *testing.T) {
	r := rand.New(rand.NewPCG(stattest.Seed(), 0))
	fitted := adapt.Proposals{}.FitColdest(line, 1, drawMode(r, 0, 1), new(adapt.MoveRecords))
	known := adapt.ModeOf(line, drawMode(r, 0, 1))
	for _, c := range []struct {
		centre, mass float64
		often        bool
	}{{0, 1, false}, {100, 0.5, true}, {100, 1e-9, false}} {
		next := fitted.WithReference(proposal.Reference{known, adapt.ModeOf(line, drawMode(r, c.centre, c.mass))})
		if jump := next.Levels[0].Jump; (jump.Chance == 1) != c.often || jump.Chance == 0 {
			t.Errorf("%+v: the chance of a jump is %v", c, jump.Chance)
		}
	}
	if fitted.Levels[0].Jump.Chance != 0 || fitted.Reference != nil {
		t.Error("the proposals that were passed in have changed")
	}
}

func TestMoveWeightsFollowTheJumpsAndKeepEveryMove(t *testing.T) {
	const best = 4
	var records adapt.MoveRecords
	records[best] = adapt.MoveRecord{Tried: 100, SquaredJump: 30}
	level := adapt.Level{Mixture: proposal.Mixture{Transport: proposal.Transport{Marginals: make([]proposal.MarginalMap, 3)}}}
	below := 0.0
	for move, cumulative := range level.WithMoveWeights(&records, true).Cumulative {
		if p := cumulative - below; p <= 0 || (p > 0.5) != (move == best) {
			t.Errorf("move %d has the probability %v", move, p)
		}
		below = cumulative
	}
	if n := len(level.WithMoveWeights(&records, false).Cumulative); below != 1 || n != adapt.FirstHamiltonian {
		t.Errorf("the probabilities sum to %v, and %d moves need no gradient", below, n)
	}
}

func TestScheduleEndsOnlyOnceSettledOrSpent(t *testing.T) {
	for name, c := range map[string]struct {
		rejections     []float64 // in 100 scans
		outcome        adapt.Outcome
		done, respaced bool
	}{
		"settled":      {[]float64{50, 50}, adapt.Outcome{RoundTrips: 20}, true, false},
		"few trips":    {[]float64{50, 50}, adapt.Outcome{RoundTrips: 1}, false, false},
		"a new mode":   {[]float64{50, 50}, adapt.Outcome{RoundTrips: 20, FoundMode: true}, false, false},
		"a bottleneck": {[]float64{10, 99}, adapt.Outcome{RoundTrips: 20}, false, true},
		"spent":        {[]float64{10, 99}, adapt.Outcome{Evaluations: 1000}, true, false},
	} {
		c.outcome.Ladder, c.outcome.Round = []float64{1, 0.1, 0}, &adapt.Round{Scans: 100, Rejections: c.rejections}
		next, decision := adapt.Schedule{Budget: 1000, Length: 100, Rounds: 1}.After(c.outcome)
		if decision.Done != c.done || (decision.Ladder != nil) != c.respaced || (next.Length > 100) != (!c.done && !c.respaced) {
			t.Errorf("%s: got %+v and %+v", name, next, decision)
		}
	}
}
