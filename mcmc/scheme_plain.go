package mcmc

import (
	"errors"
	"fmt"
	"math"

	"modehop/mcmc/internal/record"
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

// hotLevel is [Plain] as the last level of a ladder: the kernel is told that
// Level, and at β = 0 the prior is drawn from exactly if it can be.
type hotLevel struct {
	Beta  float64
	Level int
}

func (h hotLevel) sampler(e *engine) (sampler, error) {
	if h.Beta == 0 && !e.model.canDraw && !e.model.hasPrior {
		return nil, errors.New("mcmc: the model has no prior to sample at β = 0: set TuningOptions.Hottest to a positive β")
	}
	return &plainSampler{e: e, beta: h.Beta, level: h.Level, exact: h.Beta == 0 && e.model.canDraw}, nil
}

type plainSampler struct {
	e     *engine
	beta  float64
	level int
	exact bool // draw from the prior in place of the kernel

	acceptance record.RateSeries
}

func (s *plainSampler) start() {
	s.e.learnProposals([]float64{s.beta})
	s.e.spawn().start()
}

func (s *plainSampler) step() {
	e := s.e
	w := e.replicas[0]
	if s.exact {
		w.drawPrior()
		w.base().Moves.add(true)
	} else {
		w.move(s.level, s.beta, false)
	}
	if moves := w.base().takeMoves(); e.counts() {
		s.acceptance.Add(record.Rate(moves))
	}
	if e.keeps() {
		e.keep(0, w)
	}
	e.advance()
}

func (s *plainSampler) finish(run *Run) {
	run.Scheme = "one chain"
	run.setAcceptance(&s.acceptance)
	run.Levels = newLevels([]float64{s.beta})
	run.Levels[0].Moves = run.Acceptance
	run.describeColdLevel()
}
