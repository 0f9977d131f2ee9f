package stattest

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
)

// A Target is a two-dimensional model that can be drawn exactly at every β,
// 0 included. Its state is (u, u+v), with u and v independent and alike, so its
// coordinates are correlated and the order of updates matters.
type Target struct {
	Name string
	// logPrior, energy and their slopes are those of u.
	logPrior, energy, priorSlope, energySlope func(u float64) float64
	marginal                                  func(beta float64) marginal
	logZ                                      func(beta float64) float64
}

type marginal interface {
	CDF(x float64) float64
	Quantile(p float64) float64
}

// Targets returns a skewed target with a hard edge, and a heavy-tailed one.
func Targets() []Target { return []Target{Skewed, HeavyTailed} }

// Skewed is Gamma(2+2β, rate 1+3β).
var Skewed = Target{
	Name: "skewed",
	logPrior: func(u float64) float64 {
		if u <= 0 {
			return math.Inf(-1)
		}
		return math.Log(u) - u
	},
	energy:      func(u float64) float64 { return 3*u - 2*math.Log(u) },
	priorSlope:  func(u float64) float64 { return 1/u - 1 },
	energySlope: func(u float64) float64 { return 3 - 2/u },
	marginal:    func(beta float64) marginal { return distuv.Gamma{Alpha: 2 + 2*beta, Beta: 1 + 3*beta} },
	logZ:        func(beta float64) float64 { return logGamma(2+2*beta) - (2+2*beta)*math.Log(1+3*beta) },
}

// HeavyTailed is Student's t with 1+2β degrees of freedom, scaled.
var HeavyTailed = Target{
	Name:        "heavy-tailed",
	logPrior:    func(u float64) float64 { return -math.Log(math.Pi * (1 + u*u)) },
	energy:      func(u float64) float64 { return math.Log1p(u * u) },
	priorSlope:  func(u float64) float64 { return -2 * u / (1 + u*u) },
	energySlope: func(u float64) float64 { return 2 * u / (1 + u*u) },
	marginal: func(beta float64) marginal {
		return distuv.StudentsT{Sigma: 1 / math.Sqrt(1+2*beta), Nu: 1 + 2*beta}
	},
	logZ: func(beta float64) float64 { return logGamma(0.5+beta) - logGamma(1+beta) - math.Log(math.Pi)/2 },
}

func logGamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}

// Model returns the target with a kernel. It starts from an exact draw at β = 1.
func (t Target) Model(kernel mcmc.Kernel[[]float64]) mcmc.Model[[]float64] {
	return mcmc.Model[[]float64]{
		LogPrior: func(x []float64) float64 { return t.logPrior(x[0]) + t.logPrior(x[1]-x[0]) },
		Energy:   func(x []float64) float64 { return t.energy(x[0]) + t.energy(x[1]-x[0]) },
		Draw:     t.Exact(0),
		Start:    t.Exact(1),
		Gradient: func(x []float64, beta float64, grad []float64) {
			u, v := x[0], x[1]-x[0]
			grad[1] = t.priorSlope(v) - beta*t.energySlope(v)
			grad[0] = t.priorSlope(u) - beta*t.energySlope(u) - grad[1]
		},
		Kernel: kernel,
	}
}

// Exact returns a function that draws from p_β.
func (t Target) Exact(beta float64) func(r *rand.Rand, x *[]float64) {
	m := t.marginal(beta)
	draw := func(r *rand.Rand) float64 {
		switch d := m.(type) {
		case distuv.Gamma:
			d.Src = r
			return d.Rand()
		case distuv.StudentsT:
			d.Src = r
			return d.Rand()
		}
		return m.Quantile(r.Float64())
	}
	return func(r *rand.Rand, x *[]float64) {
		u := draw(r)
		*x = append((*x)[:0], u, u+draw(r))
	}
}

// LogZ is the exact log normalising constant.
func (t Target) LogZ(beta float64) float64 { return 2 * t.logZ(beta) }

// Scores returns functions of the state whose means under p_β are exactly 0.
// They see its centre, its spread, each tail and the dependence.
func (t Target) Scores(beta float64) func(x []float64) []float64 {
	m := t.marginal(beta)
	return func(x []float64) []float64 {
		u, v := m.CDF(x[0])-0.5, m.CDF(x[1]-x[0])-0.5
		return []float64{u, v, u*u - 1.0/12, v*v - 1.0/12, u * v, u * u * u, v * v * v}
	}
}
