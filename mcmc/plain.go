package mcmc

import (
	"fmt"
	"math"
)

// Plain is a single chain with no tempering. An iteration applies the kernel once.
type Plain struct {
	// Beta is the β to sample at. Default: 1.
	Beta float64
	// Prior samples at β = 0.
	Prior bool
}

func (s Plain) sampler(e *engine) (sampler, error) {
	if !(s.Beta >= 0) || math.IsInf(s.Beta, 1) || s.Prior && s.Beta != 0 {
		return nil, fmt.Errorf("mcmc: Plain has Beta %v: make it positive and finite, or set only Prior", s.Beta)
	}
	if !s.Prior {
		s.Beta = orDefault(s.Beta, 1)
	}
	return &plainSampler{e: e, beta: s.Beta}, nil
}

type plainSampler struct {
	e     *engine
	beta  float64
	saved struct{ Moves Rate }
}

func (s *plainSampler) state() any { return &s.saved }

func (s *plainSampler) start() {
	s.e.learnShapes([]float64{s.beta})
	s.e.spawn().start()
}

func (s *plainSampler) step() {
	e := s.e
	w := e.walkers[0]
	w.move(0, s.beta, false)
	if moves := w.ledger().takeMoves(); e.counts() {
		s.saved.Moves.merge(moves)
	}
	if e.keeps() {
		e.keep(0, w)
	}
	e.advance()
}

func (s *plainSampler) finish(run *Run) {
	run.Scheme, run.Acceptance = "one chain", s.saved.Moves
	run.Levels = newLevels([]float64{s.beta})
	run.Levels[0].Moves = s.saved.Moves
	run.describeColdLevel()
}
