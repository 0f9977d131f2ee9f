package mcmc

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"

	"modehop/mcmc/internal/audit"
	"modehop/mcmc/internal/joint"
)

// An origin is what a Model keeps of the Problem that it came from.
type origin struct {
	prior *joint.Prior
	// likelihoodGradient is the problem's Gradient.
	likelihoodGradient func(p, grad []float64)
	// made is the model as Problem.Model returned it, which shows what a user has replaced.
	made Model[[]float64]
}

// model returns the model over the states of the origin's prior, with its space.
func (o origin) model(energy func([]float64) float64) Model[[]float64] {
	prior := o.prior
	m := Model[[]float64]{
		LogPrior: prior.LogProb,
		Energy:   energy,
		Draw: func(r *rand.Rand, x *[]float64) {
			if len(*x) != prior.Size {
				*x = newVector(prior.Size)
			}
			prior.Draw(r, openUniform, *x)
		},
	}
	if o.likelihoodGradient != nil {
		m.Gradient = prior.Gradient(o.likelihoodGradient)
	}
	o.made = m
	m.space = &space{
		size: prior.Size, free: prior.Free, integer: prior.Integer, atoms: prior.Atoms, low: prior.Low, high: prior.High, period: prior.Period,
		isolated: true, normalised: prior.Normalised, origin: &o, derived: prior.Derived(),
		stateOf: func(values []float64) (x []float64, err error) {
			if fault := guard(func() { x, err = prior.StateOf(values) }); fault != nil {
				return nil, fault
			}
			return x, err
		},
	}
	if prior.NeedsCompleting() {
		m.space.complete = prior.Complete
	}
	return m
}

// energy is minus the log likelihood. A derived value may be NaN only where the
// likelihood is zero.
func (p Problem) energy(prior *joint.Prior) func([]float64) float64 {
	if !prior.Derives() {
		return func(x []float64) float64 { return -p.LogLikelihood(x) }
	}
	return func(x []float64) float64 {
		if !slices.ContainsFunc(x, math.IsNaN) {
			return -p.LogLikelihood(x)
		}
		energy := -p.LogLikelihood(slices.Clone(x))
		if impossible, _ := audit.Impossible(energy); !impossible {
			prior.CheckDerived(x)
		}
		return energy
	}
}

// keepsPrior reports whether m still has the LogPrior and the Draw of its problem.
func (o *origin) keepsPrior(m *Model[[]float64]) bool {
	if !sameCode(m.LogPrior, o.made.LogPrior) || !sameCode(m.Draw, o.made.Draw) {
		return false
	}
	// Those of another problem have the same code.
	same := true
	return guard(func() {
		var x, y []float64
		m.Draw(newRand(0, 0), &x)
		o.made.Draw(newRand(0, 0), &y)
		same = slices.Equal(x, y) && m.LogPrior(x) == o.made.LogPrior(x)
	}) != nil || same // a fault is the run's to report
}

func sameCode(f, g any) bool { return reflect.ValueOf(f).Pointer() == reflect.ValueOf(g).Pointer() }

// reparametrised returns the model on its priors' latent scales, if it needs them
// and nothing that the user wrote would see them. All of m's own functions are
// still given the parameters' values.
func reparametrised(m Model[[]float64]) (latent Model[[]float64], ok bool) {
	if m.space == nil || m.space.origin == nil || !hasNoScale(m.Kernel) || !m.space.origin.keepsPrior(&m) {
		return latent, false
	}
	o, n := *m.space.origin, m.space.size
	if o.prior = o.prior.Reparametrised(); o.prior == nil {
		return latent, false
	}
	if !sameCode(m.Gradient, o.made.Gradient) {
		o.likelihoodGradient = likelihoodPart(m.Gradient)
	}
	latent = o.model(func(x []float64) float64 { return m.Energy(x[:n:n]) })
	latent.Kernel, latent.Names, latent.Auxiliary, latent.Guesses = m.Kernel, m.Names, m.Auxiliary, m.Guesses
	if latent.Names == nil {
		latent.Names = numbered(n)
	}
	latent.Record = func(x, out []float64) { copy(out, x[:n]) }
	if m.Record != nil {
		latent.Record = func(x, out []float64) { m.Record(x[:n:n], out) }
	}
	if m.Start != nil && !sameCode(m.Start, o.made.Draw) {
		latent.Start = func(r *rand.Rand, x *[]float64) {
			var values []float64
			m.Start(r, &values)
			var err error
			if *x, err = latent.space.stateOf(values); err != nil { // a state of zero density, as on the values' own scale
				*x = slices.Repeat([]float64{math.NaN()}, latent.space.size)
				copy(*x, values[:min(n, len(values))])
			}
		}
	}
	return latent, true
}

// hasNoScale reports whether a kernel takes nothing from the user that is in the
// parameters' units, and shows no state to the user's code.
func hasNoScale(kernel Kernel[[]float64]) bool {
	switch k := kernel.(type) {
	case nil, AdaptiveMetropolis, *AdaptiveMetropolis:
		return true
	case Slice:
		return k.Width == 0
	case Hamiltonian:
		return k.Size == 0
	}
	return false
}

// likelihoodPart takes the prior's part out of a model's Gradient, if it has one.
func likelihoodPart(gradient func(x []float64, beta float64, grad []float64)) func(x, grad []float64) {
	if gradient == nil {
		return nil
	}
	return func(x, grad []float64) {
		priorPart := make([]float64, len(grad))
		gradient(slices.Clone(x), 0, priorPart)
		gradient(x, 1, grad)
		for i := range grad {
			grad[i] -= priorPart[i]
		}
	}
}
