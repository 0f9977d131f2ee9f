package mcmc

import (
	"math"
	"slices"

	"modehop/mcmc/internal/audit"
	"modehop/mcmc/internal/saved"
)

// An inspector evaluates a model outside any chain, so that a check leaves the
// run's random streams and counts alone. Its methods panic where the model does.
type inspector interface {
	// asWritten returns the system whose states are the user's own values.
	asWritten() system
	// valueCount is the number of variables, at the start of the names, that are
	// the whole state as the user sees it. It is 0 unless that is a []float64.
	valueCount() int
	audited() bool
	// energyAt takes the values of a kept draw.
	energyAt(values []float64) float64
	// excludes reports whether the prior is zero at the values.
	excludes(values []float64) bool
	// drawValues returns the values of a problem's draw from its prior.
	drawValues(stream uint64) []float64
	// reevaluate returns what the model now gives a replica's state.
	reevaluate(w replica) (logPrior, energy float64)
	// witness evaluates the state that w gives, and writes its first variables.
	witness(w saved.Witness, variables []float64) (logPrior, energy float64)
	// differentiable is the function of which the user gave the gradient. The caller
	// makes f.Values from value. ok is false if there is no gradient to check.
	differentiable() (f audit.Function, value func(x []float64) float64, ok bool)
}

func (p *modelFamily[S]) asWritten() system { return p.written() }

func (p *modelFamily[S]) written() *modelFamily[S] {
	if p.own != nil {
		return p.own
	}
	return p
}

func (p *modelFamily[S]) valueCount() int { return p.written().values }

// meant returns +Inf for an energy that stands for a likelihood of zero, and notes
// the least such energy that the user chose.
func (s *shared) meant(energy float64) float64 {
	if energy < audit.LeastImpossible {
		return energy
	}
	return s.meantByHuge(energy)
}

func (s *shared) meantByHuge(energy float64) float64 {
	impossible, chosen := audit.Impossible(energy)
	if !impossible || s.literal {
		return energy
	}
	// Positive numbers are in the same order as their bits.
	for bits := math.Float64bits(energy); chosen; {
		if old := s.impossible.Load(); old != 0 && old <= bits || s.impossible.CompareAndSwap(old, bits) {
			break
		}
	}
	return math.Inf(1)
}

// outsidePrior is the log prior at or below which a state is impossible.
func (s *shared) outsidePrior() float64 {
	if s.literal {
		return math.Inf(-1)
	}
	return -1e99
}

// energyOf may spoil x.
func (p *modelFamily[S]) energyOf(m *Model[S], x S) float64 {
	if p.aborted.Load() {
		panic(fault{errAborted})
	}
	energy := m.Energy(x)
	if impossible, _ := audit.Impossible(energy); impossible && !p.literal {
		return math.Inf(1)
	}
	return energy
}

func (p *modelFamily[S]) measure(state S) (logPrior, energy float64) {
	m := &p.model
	var x S
	m.Copy(&x, state)
	if m.space != nil && m.space.complete != nil {
		m.space.complete(any(x).([]float64))
	}
	if m.LogPrior != nil {
		logPrior = m.LogPrior(x)
	}
	if logPrior <= p.outsidePrior() {
		return math.Inf(-1), math.Inf(1)
	}
	return logPrior, p.energyOf(m, x)
}

func (p *modelFamily[S]) energyAt(values []float64) float64 {
	return p.energyOf(&p.written().model, any(slices.Clone(values)).(S))
}

func (p *modelFamily[S]) excludes(values []float64) bool {
	m := &p.model
	x, err := m.space.stateOf(values)
	return err != nil || m.LogPrior != nil && m.LogPrior(any(x).(S)) <= p.outsidePrior()
}

func (p *modelFamily[S]) drawValues(stream uint64) []float64 {
	var x S
	p.model.Draw(newRand(0, stream), &x)
	return any(x).([]float64)[:p.written().model.space.size]
}

func (p *modelFamily[S]) reevaluate(w replica) (logPrior, energy float64) {
	return p.measure(w.(*Chain[S]).State)
}

func (p *modelFamily[S]) witness(w saved.Witness, variables []float64) (logPrior, energy float64) {
	m := &p.model
	var x S
	if w.Values == nil {
		m.Draw(newRand(0, w.Stream), &x)
	} else if state, err := m.space.stateOf(w.Values); err == nil {
		x = any(state).(S)
	} else {
		return math.Inf(-1), math.Inf(1)
	}
	if logPrior, energy = p.measure(x); len(variables) > 0 && !math.IsInf(energy, 1) {
		row := make([]float64, len(m.Names))
		m.Record(x, row)
		copy(variables, row)
	}
	return logPrior, energy
}

func (p *modelFamily[S]) differentiable() (f audit.Function, value func([]float64) float64, ok bool) {
	m, isVector := any(&p.written().model).(*Model[[]float64])
	if !isVector || m.Gradient == nil || p.valueCount() == 0 {
		return f, nil, false
	}
	logPrior := func(x []float64) float64 {
		if m.LogPrior == nil {
			return 0
		}
		return m.LogPrior(x)
	}
	gradient := func(x, grad []float64) { m.Gradient(x, 1, grad) }
	value = func(x []float64) float64 { return logPrior(x) - p.energyAt(x) }
	f.Coordinates = m.space.free
	if o := m.space.origin; o != nil {
		if f.Coordinates = o.prior.Continuous(); sameCode(m.Gradient, o.made.Gradient) {
			gradient, value = o.likelihoodGradient, func(x []float64) float64 { return -p.energyAt(x) }
		}
	}
	f.Admit = func(x []float64) (inside bool) {
		return guard(func() {
			if m.space.complete != nil {
				m.space.complete(x)
			}
			inside = logPrior(x) > p.outsidePrior()
		}) == nil && inside
	}
	f.Gradient = func(x []float64) []float64 {
		grad := make([]float64, len(x))
		if p.aborted.Load() || guard(func() { gradient(x, grad) }) != nil {
			return nil
		}
		return grad
	}
	return f, value, true
}
