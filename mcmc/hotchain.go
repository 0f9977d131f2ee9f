package mcmc

import "errors"

// hotChain is [Plain] as the last level of a ladder: the kernel is told that
// Level, and at β = 0 the prior is drawn from exactly if it can be.
type hotChain struct {
	Beta  float64
	Level int
}

func (h hotChain) sampler(e *engine) (sampler, error) {
	if h.Beta == 0 && !e.model.canDraw && !e.model.hasPrior {
		return nil, errors.New("mcmc: the model has no prior to sample at β = 0: set Tuning.Hottest to a positive β")
	}
	return &hotSampler{plainSampler{e: e, beta: h.Beta}, h.Level}, nil
}

type hotSampler struct {
	plainSampler
	level int
}

func (s *hotSampler) step() {
	e := s.e
	w := e.walkers[0]
	if s.beta == 0 && e.model.canDraw {
		w.drawPrior()
		w.ledger().Moves.add(true)
	} else {
		w.move(s.level, s.beta, false)
	}
	if moves := w.ledger().takeMoves(); e.counts() {
		s.saved.Moves.merge(moves)
	}
	if e.keeps() {
		e.keep(0, w)
	}
	e.advance()
}
