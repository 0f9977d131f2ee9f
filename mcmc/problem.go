package mcmc

import (
	"errors"
	"fmt"

	"modehop/mcmc/internal/dist"
	"modehop/mcmc/internal/joint"
)

// A Problem is a posterior over named numbers.
type Problem struct {
	Params []Param
	// LogLikelihood takes the parameters in the order of Params, and returns
	// −Inf where the likelihood is zero; a stand-in such as −1e300 is taken as
	// that. It must give the same answer each time. It is called only where the prior is
	// positive, and from several goroutines at once unless Options.Workers is 1.
	// p is a copy that it may overwrite; the memory is used again later.
	LogLikelihood func(p []float64) float64
	// Gradient, if given, writes the gradient of LogLikelihood into grad, and
	// the default kernel then makes Hamiltonian moves too. It is the partial
	// derivative in each of p's values, derived ones included.
	Gradient func(p, grad []float64)
	// Kernel defaults to [AdaptiveMetropolis].
	Kernel Kernel[[]float64]
	// Guesses are places where a mode may be, each with a value for every
	// parameter, in order. The search for modes climbs from each. Optional.
	Guesses [][]float64
}

// A Param is one parameter. It has either a Prior or a Given.
type Param struct {
	Name  string
	Prior Prior
	// Given returns the prior given the parameters listed before this one,
	// which builds hierarchical and other joint priors. It must not change
	// earlier. If it returns a [Fixed], the parameter is derived from them.
	Given func(earlier []float64) Prior
}

func (p Param) joint() joint.Param {
	return joint.Param{Name: p.Name, Conditional: p.Given != nil, At: func(earlier []float64) (dist.Dist, bool) {
		prior := p.Prior
		if p.Given != nil {
			prior = p.Given(earlier)
		}
		_, fixed := prior.(Fixed)
		return prior, fixed
	}}
}

func (p Problem) system() (system, error) {
	model, err := p.Model()
	if err != nil {
		return nil, err
	}
	return model.system()
}

// Model returns the problem as a [Model], for example to give it a Start. Its
// states are the parameters' values. Some priors, such as Gamma(0.001, 0.001) or
// a spike and slab, are sampled on another scale behind that, unless the model's
// LogPrior or Draw is replaced or its Kernel has step sizes or is the user's own.
func (p Problem) Model() (Model[[]float64], error) {
	var none Model[[]float64]
	if p.LogLikelihood == nil {
		return none, errors.New("mcmc: the problem has no LogLikelihood: set it")
	}
	names := make([]string, len(p.Params))
	for i, param := range p.Params {
		names[i] = param.Name
		if (param.Prior == nil) == (param.Given == nil) {
			return none, fmt.Errorf("mcmc: parameter %q needs a Prior or a Given, and not both", param.Name)
		}
	}
	if err := checkNames(names); err != nil {
		return none, err
	}
	var prior *joint.Prior
	faults := joint.Faults{Check: check, Guard: guard, Explain: func(cause any, where string) error { return asFault(cause, where).error }}
	if err := guard(func() { prior = joint.New(convert(p.Params, Param.joint), faults) }); err != nil {
		return none, err
	}
	model := origin{prior: prior, likelihoodGradient: p.Gradient}.model(p.energy(prior))
	model.Kernel, model.Names, model.Guesses = p.Kernel, names, p.Guesses
	return model, nil
}
