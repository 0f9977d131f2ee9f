package adapt

import (
	"math"

	"modehop/mcmc/internal/proposal"
)

// Bounds on tuning. A run that reaches them is still exact, only slow.
const (
	leastRounds = 2 // the first runs on the pilot's rough proposals
	mostRounds  = 6
	// leastRoundTrips in a round show that states cross the whole ladder.
	leastRoundTrips = 5
	// mostRetunings bounds how often the draws are discarded to tune again.
	mostRetunings = 4
	// ValidationScans is enough to tell a proposal from one that jumps half as far.
	ValidationScans = 100
)

// A Schedule is the state of parallel tempering's rounds of tuning:
//
//	pilot → round → round → … → validation round → draws
//	          ↑                                      │
//	          └───── a new mode, or poor mixing ─────┘
//
// A round is half as long again as the last, unless the ladder has just changed.
type Schedule struct {
	Budget    int64 // evaluations in all at which to stop; 0 is none
	Length    int   // of a round, in scans of the ladder
	Rounds    int   // since tuning was last taken up
	Scans     int   // in all rounds
	Retunings int
}

// A Round holds the records of one round of tuning, by level.
type Round struct {
	Scans      int
	Stride     int       // points are kept at every Stride-th scan
	Rejections []float64 // the sum of each gap's probabilities of rejection
	Points     [][]proposal.Point
	Moves      []MoveRecords
	// Previous, if set, makes this a validation round, which compares the new proposals with these.
	Previous []Level
}

// NewRound returns the empty records of a round on so many levels. d is the
// dimension of the proposals to fit, or 0 if there are none.
func (s Schedule) NewRound(levels, d int) *Round {
	r := &Round{Stride: 1, Rejections: make([]float64, levels-1), Points: make([][]proposal.Point, levels), Moves: make([]MoveRecords, levels)}
	if d > 0 { // longer rounds keep more points, though fewer in proportion
		r.Stride = int(math.Sqrt(float64(s.Length) / float64(PointsPerFit(d)) * 2))
	}
	return r
}

// KeepsPoints reports whether the scan under way adds to Points.
func (r *Round) KeepsPoints() bool { return r.Previous == nil && r.Scans%r.Stride == 0 }

// Spent reports whether so many evaluations exhaust the budget.
func (s Schedule) Spent(evaluations int64) bool { return s.Budget > 0 && evaluations >= s.Budget }

// An Outcome is what the schedule needs to know at the end of a round.
type Outcome struct {
	Ladder      []float64
	Round       *Round
	RoundTrips  int
	FoundMode   bool // the search has added an important mode
	Evaluations int64
}

// A Decision says what follows a round.
type Decision struct {
	Done   bool
	Ladder []float64 // for the next round, or nil to keep the last
}

// After returns the schedule after a round, and what to do next.
func (s Schedule) After(o Outcome) (Schedule, Decision) {
	if s.Rounds++; s.Rounds >= mostRounds || s.Spent(o.Evaluations) {
		return s, Decision{Done: true}
	}
	rates := make([]float64, len(o.Round.Rejections))
	for i, total := range o.Round.Rejections {
		rates[i] = total / float64(o.Round.Scans)
	}
	if ladder := Respace(o.Ladder, rates); ladder != nil {
		return s, Decision{Ladder: ladder}
	}
	if s.Rounds >= leastRounds && o.RoundTrips >= leastRoundTrips && !o.FoundMode {
		return s, Decision{Done: true}
	}
	s.Length += s.Length / 2
	return s, Decision{}
}

// Reopen returns the schedule with half of what is left of a run's budget, where
// 0 is none. It is false if tuning may not be taken up again.
func (s Schedule) Reopen(evaluations, runBudget int64) (Schedule, bool) {
	if s.Retunings == mostRetunings {
		return s, false
	}
	if runBudget > 0 {
		s.Budget = (runBudget + evaluations) / 2
	}
	return s, runBudget == 0 || 2*evaluations <= runBudget
}

// ForNewMode returns the schedule to tune again for a new mode, which one round may settle.
func (s Schedule) ForNewMode() Schedule {
	s.Rounds, s.Retunings = leastRounds-1, s.Retunings+1
	return s
}

// ForPoorMixing returns the schedule to tune afresh, in rounds three times as long.
func (s Schedule) ForPoorMixing() Schedule {
	s.Rounds, s.Length, s.Retunings = 0, 3*s.Length, s.Retunings+1
	return s
}
