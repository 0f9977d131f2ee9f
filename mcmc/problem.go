package mcmc

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// A Problem is a posterior over named numbers.
type Problem struct {
	Params []Param
	// LogLikelihood takes the parameters in the order of Params, and returns
	// −Inf where the likelihood is zero. It is called only where the prior is
	// positive, and from several goroutines at once unless Options.Workers is 1.
	// p is a copy that it may overwrite; the memory is used again later.
	LogLikelihood func(p []float64) float64
	// Gradient, if given, writes the gradient of LogLikelihood into grad, and
	// the default kernel then makes Hamiltonian moves too.
	Gradient func(p, grad []float64)
	// Kernel defaults to [AdaptiveMetropolis].
	Kernel Kernel[[]float64]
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

func (p Param) prior(earlier []float64) Prior {
	if p.Given != nil {
		return p.Given(earlier[:len(earlier):len(earlier)])
	}
	return p.Prior
}

func (p Problem) system() (system, error) {
	model, err := p.Model()
	if err != nil {
		return nil, err
	}
	return model.system()
}

// Model returns the problem as a [Model], for example to give it a Start.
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
	prior, err := newJointPrior(slices.Clone(p.Params))
	if err != nil {
		return none, err
	}
	model := Model[[]float64]{
		LogPrior: prior.logProb,
		Energy:   func(x []float64) float64 { return -p.LogLikelihood(x) },
		Draw:     prior.draw,
		Kernel:   p.Kernel,
		Names:    names,
		space:    &prior.space,
	}
	if p.Gradient != nil {
		model.Gradient = func(x []float64, beta float64, grad []float64) {
			priorPart := make([]float64, 0, 64) // on the stack, unless x is longer
			priorPart = prior.appendGradient(priorPart, x)
			clear(grad)
			if beta > 0 {
				p.Gradient(x, grad)
			}
			for i := range grad {
				grad[i] = beta*grad[i] + priorPart[i]
			}
		}
	}
	return model, nil
}

// jointPrior is the product of a problem's priors.
type jointPrior struct {
	space
	params      []Param
	isFree      []bool
	width       []float64 // between the quartiles
	bells       []bell    // by parameter
	conditional bool
}

// A bell stands for the two commonest priors, whose own LogProb takes the same
// logarithm at every call. A uniform is a bell of infinite width.
type bell struct {
	known                     bool
	centre, perWidth, logPeak float64
}

func bellOf(prior Prior) bell {
	switch p := prior.(type) {
	case distuv.Uniform:
		return bell{true, p.Min, 0, p.LogProb(p.Min)}
	case distuv.Normal:
		return bell{true, p.Mu, 1 / p.Sigma, p.LogProb(p.Mu)}
	}
	return bell{}
}

func (j *jointPrior) draw(r *rand.Rand, x *[]float64) {
	if len(*x) != j.size {
		*x = newVector(j.size)
	}
	for i, param := range j.params {
		(*x)[i] = param.prior((*x)[:i]).Quantile(openUniform(r))
		if math.IsNaN((*x)[i]) {
			failf("the prior of %q has a NaN quantile: check its settings", param.Name)
		}
	}
}

func (j *jointPrior) logProb(x []float64) (total float64) {
	for _, i := range j.free {
		// Some priors have no answer outside their support, or at its very edge.
		if !(x[i] >= j.low[i] && x[i] <= j.high[i]) {
			return math.Inf(-1)
		}
		var logProb float64
		if b := &j.bells[i]; b.known {
			z := (x[i] - b.centre) * b.perWidth
			logProb = b.logPeak - z*z/2
		} else {
			logProb = j.params[i].prior(x[:i]).LogProb(x[i])
		}
		if !(math.Abs(logProb) < math.Inf(1)) {
			return math.Inf(-1)
		}
		total += logProb
	}
	return total
}

func (j *jointPrior) completeState(x []float64) {
	for i, param := range j.params {
		switch {
		case j.isInteger(i):
			x[i] = math.Round(x[i]) + 0 // no −0
		case !j.isFree[i]:
			x[i] = param.prior(x[:i]).Quantile(0.5)
		}
	}
}

// appendGradient takes central differences. Their error costs a trajectory a
// little acceptance, and no correctness.
func (j *jointPrior) appendGradient(grad, x []float64) []float64 {
	for i, param := range j.params {
		slope := 0.0
		if j.isFree[i] && !j.isInteger(i) {
			at := x[i]
			step := 1e-5 * min(j.width[i], at-j.low[i], j.high[i]-at)
			if j.conditional {
				x[i] = at + step
				slope = j.logProb(x)
				x[i] = at - step
				slope -= j.logProb(x)
				x[i] = at
			} else {
				slope = param.Prior.LogProb(at+step) - param.Prior.LogProb(at-step)
			}
			slope /= 2 * step
		}
		grad = append(grad, slope)
	}
	return grad
}
