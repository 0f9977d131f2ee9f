package mcmc

import (
	"errors"
	"slices"

	"modehop/mcmc/internal/record"
)

// TemperedTransitions is the scheme of Neal (1994). An iteration heats the
// state up the ladder and cools it down again, and accepts or rejects the
// result as a whole.
//
// Going up it applies the kernel at levels 1, 2… to the hottest. Coming down it
// applies the kernel Reversed at the hottest again, and so on to level 1. Use
// [UpDown] for distinct kernels on the two ways.
type TemperedTransitions struct {
	// Ladder is required. Its length counts level 0, so it is Neal's n plus 1.
	Ladder []float64
	// ColdSteps applies the kernel at level 0 this often before each transition.
	ColdSteps int
	// ColdEnds also applies the kernel at level 0 first and last within each
	// proposal, where a rejection undoes it. That is algorithm 4.1 of Behrens
	// (2008), whose n is then the length of Ladder.
	ColdEnds bool
	// KeepPaths is the number of transitions to keep in [Run.Transitions].
	KeepPaths int
}

// A Transition is the path of one tempered transition.
type Transition struct {
	// Up[i] is the energy as the state passes from level i to i+1, and Down[i]
	// as it passes back; so Up[0] is the old state's and Down[0] the proposal's,
	// apart from the moves of ColdEnds.
	Up, Down []float64
	// LogRatio is Σ (β_i − β_{i+1})·(Up[i] − Down[i]), the log acceptance ratio.
	LogRatio float64
	Accepted bool
}

func (s TemperedTransitions) sampler(e *engine) (sampler, error) {
	if err := checkLadder("TemperedTransitions", s.Ladder); err != nil {
		return nil, err
	}
	if s.ColdSteps < 0 || s.KeepPaths < 0 {
		return nil, errors.New("mcmc: TemperedTransitions has a negative ColdSteps or KeepPaths: make it 0 or more")
	}
	gaps := len(s.Ladder) - 1
	return &transitionSampler{TemperedTransitions: s, e: e, up: make([]float64, gaps), down: make([]float64, gaps)}, nil
}

type transitionSampler struct {
	TemperedTransitions
	e        *engine
	up, down []float64

	acceptance record.RateSeries
	moves      []Rate
	paths      []Transition
}

func (s *transitionSampler) start() {
	s.e.learnProposals(s.Ladder)
	current := s.e.spawn()
	current.start()
	s.e.spawn().copyFrom(current)
	s.moves = make([]Rate, len(s.Ladder))
}

func (s *transitionSampler) step() {
	e := s.e
	w, before := e.replicas[0], e.replicas[1]
	for range s.ColdSteps {
		s.move(w, 0, false)
	}
	before.copyFrom(w)
	if s.ColdEnds {
		s.move(w, 0, false)
	}
	for i := range s.up {
		s.up[i] = w.energy()
		s.move(w, i+1, false)
	}
	logRatio := 0.0
	for i := len(s.down) - 1; i >= 0; i-- {
		s.move(w, i+1, true)
		s.down[i] = w.energy()
		if gap := s.Ladder[i] - s.Ladder[i+1]; gap > 0 {
			logRatio += gap * (s.up[i] - s.down[i])
		}
	}
	if s.ColdEnds {
		s.move(w, 0, true)
	}
	var outcome record.Rate
	accepted := metropolis(w.random(), logRatio)
	outcome.Add(accepted)
	if !accepted {
		w.copyFrom(before)
	}

	if e.counts() {
		s.acceptance.Add(outcome)
		if len(s.paths) < s.KeepPaths {
			s.paths = append(s.paths, Transition{slices.Clone(s.up), slices.Clone(s.down), logRatio, accepted})
		}
	}
	if e.keeps() {
		e.keep(0, w)
	}
	e.advance()
}

func (s *transitionSampler) move(w replica, level int, reversed bool) {
	w.move(level, s.Ladder[level], reversed)
	if moves := w.base().takeMoves(); s.e.counts() {
		s.moves[level].merge(moves)
	}
}

func (s *transitionSampler) finish(run *Run) {
	run.Scheme = "tempered transitions"
	run.setAcceptance(&s.acceptance)
	run.Transitions = slices.Clone(s.paths)
	run.Levels = newLevels(s.Ladder)
	for level, moves := range s.moves {
		run.Levels[level].Moves = moves
	}
	run.describeColdLevel()
	// Each accepted transition has been to the hottest level and back.
	if run.RoundTrips = int(run.Acceptance.Accepted); run.RoundTrips < fewRoundTrips {
		run.detail.Concerns = append(run.detail.Concerns,
			"Too few tempered transitions were accepted: add levels, or run longer.")
	}
}
