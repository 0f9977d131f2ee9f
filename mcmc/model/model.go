package model

import (
	"context"
	"errors"
	"fmt"
	"maps"

	"modehop/mcmc"
)

// Of is a model whose parameters are the exported fields of the struct P.
//
// A field is a float64 or an int, or an array, slice or struct of them. In a run
// each number has the name that Go gives it, such as "Period", "Effects[2]" or
// "Planets[0].Period". The fields of an embedded struct go by their own names.
//
// The model's functions are called from several goroutines at once. They must be
// deterministic, and must neither change nor keep a slice of parameters.
type Of[P any] struct {
	// Priors has a prior for every parameter.
	Priors Priors
	// Lengths gives the length of each slice of parameters, by its name.
	Lengths map[string]int
	// Data are the observations, from [Observe].
	Data Data[P]
	// LogLikelihood is for a likelihood, or a part of one, that is not a sum over
	// observations. It is added to that of Data, and plays no part in predictions
	// or cross-validation. A model needs Data, a LogLikelihood, or both.
	LogLikelihood func(p P) float64
	// Derive, if given, sets the fields that have no prior, before any function
	// but a prior sees p. It is the place for work that all the observations
	// share, such as solving a differential equation. The exported fields that it
	// sets are by-products, which the run keeps with each draw.
	Derive func(p *P)
	// Guesses are places where a mode may be, as in [mcmc.Problem]. Optional.
	Guesses []P
}

// Priors gives parameters their priors, by name. A name without its indices
// stands for every element: "Effects" for all the effects, and "Planets.Period"
// for the period of each planet. A name with an index overrides it.
//
// For a model of P, each value is one of these:
//
//	mcmc.Prior                  the same independent prior for each element
//	func(p P) mcmc.Prior        a prior given the fields declared before this one
//	func(p P, i int) mcmc.Prior the same, for element i
//	prior.Vector                one prior for all the elements together
type Priors map[string]any

// With returns a copy of the model in which the given priors replace or add to
// its own. With [mcmc.Fixed], it gives a simpler model that is nested in this one.
func (m Of[P]) With(priors Priors) Of[P] {
	all := Priors{}
	maps.Copy(all, m.Priors)
	for key := range priors {
		// A new prior for a vector replaces those of its elements too.
		maps.DeleteFunc(all, func(old string, _ any) bool { return covers(key, old) })
	}
	maps.Copy(all, priors)
	m.Priors = all
	return m
}

// Sample draws from the posterior, as [mcmc.Sample] does. After a small change to
// the model or the data, pass the earlier run as Options.WarmStart.
func (m Of[P]) Sample(ctx context.Context, options mcmc.Options) (*mcmc.Run, error) {
	c, err := m.compile()
	if err != nil {
		return nil, err
	}
	target, err := c.target()
	if err != nil {
		return nil, err
	}
	run, err := mcmc.Sample(ctx, target, options)
	if bad, ok := errors.AsType[badObservation](err); ok {
		err = fmt.Errorf("model: %w", bad.error) // without the line of the panic, which is not the user's
	}
	return run, err
}

// Problem returns the model as an [mcmc.Problem], for example to give it a
// Gradient or a Kernel. [Of.Posterior] accepts its runs, but they keep no by-products.
func (m Of[P]) Problem() (mcmc.Problem, error) {
	c, err := m.compile()
	if err != nil {
		return mcmc.Problem{}, err
	}
	return c.problem(), nil
}
