package prior_test

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
	"modehop/mcmc/prior"
)

// A solved problem has a known evidence, and an event of known probability.
type solved struct {
	name string
	mcmc.Problem
	logZ, chance float64
	event        func(p []float64) bool
}

type given = func(p []float64) mcmc.Prior

// problem takes a prior or a given for each of the parameters a, b, c…
func problem(logLikelihood func(p []float64) float64, priors ...any) mcmc.Problem {
	result := mcmc.Problem{LogLikelihood: logLikelihood}
	for i, p := range priors {
		param := mcmc.Param{Name: string(rune('a' + i))}
		param.Prior, _ = p.(mcmc.Prior)
		param.Given, _ = p.(given)
		result.Params = append(result.Params, param)
	}
	return result
}

func noData([]float64) float64 { return 0 }

// observe is one normal observation y of parameter i.
func observe(i int, y, sd float64) func([]float64) float64 {
	return func(p []float64) float64 { return distuv.Normal{Mu: p[i], Sigma: sd}.LogProb(y) }
}

func density(y, variance float64) float64 { return distuv.Normal{Sigma: math.Sqrt(variance)}.Prob(y) }

func below(i int, limit float64) func([]float64) bool {
	return func(p []float64) bool { return p[i] < limit }
}

func equals(i int, value float64) func([]float64) bool {
	return func(p []float64) bool { return p[i] == value }
}

func integral(f func(float64) float64, from, to float64) (total float64) {
	const pieces = 200
	for k := range pieces {
		total += quad.Fixed(f, from+(to-from)*float64(k)/pieces, from+(to-from)*float64(k+1)/pieces, 8, nil, 0)
	}
	return total
}

func logGamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}

// written is a prior as a user writes one.
type written struct{ logProb, quantile func(float64) float64 }

func (w written) LogProb(x float64) float64  { return w.logProb(x) }
func (w written) Quantile(p float64) float64 { return w.quantile(p) }

// spiked has so much mass at a point, and the rest as a standard normal.
func spiked(mass, at float64) written {
	before := (1 - mass) * distuv.UnitNormal.CDF(at)
	return written{func(x float64) float64 {
		if x == at {
			return math.Log(mass)
		}
		return math.Log1p(-mass) + distuv.UnitNormal.LogProb(x)
	}, func(p float64) float64 {
		switch {
		case p < before:
			return distuv.UnitNormal.Quantile(p / (1 - mass))
		case p < before+mass:
			return at
		}
		return distuv.UnitNormal.Quantile(min((p-mass)/(1-mass), 1))
	}}
}

func spikeAndSlab(name string, on mcmc.Prior, isOn func(float64) bool, chance float64) solved {
	slab, spike := chance*density(4, 10), (1-chance)*density(4, 1)
	return solved{name, problem(observe(1, 4, 1), on, func(p []float64) mcmc.Prior {
		if isOn(p[0]) {
			return distuv.Normal{Sigma: 3}
		}
		return mcmc.Fixed(0)
	}), math.Log(slab + spike), spike / (slab + spike), equals(1, 0)}
}

func smallAtom(name string, mass, at float64) solved {
	atom, rest := mass*density(0, 1e-4), (1-mass)*density(at, 1+1e-4)
	return solved{name, problem(observe(0, at, 0.01), spiked(mass, at)), math.Log(atom + rest), atom / (atom + rest), equals(0, at)}
}

var vague = distuv.Gamma{Alpha: 0.001, Beta: 0.001}

// vagueHierarchy has effects with a precision from the BUGS books, each observed once.
func vagueHierarchy(name string, sd float64, y ...float64) solved {
	priors := []any{vague}
	for range y {
		priors = append(priors, func(p []float64) mcmc.Prior { return distuv.Normal{Sigma: 1 / math.Sqrt(p[0])} })
	}
	marginal := func(logTau float64) float64 {
		total := math.Exp(vague.LogProb(math.Exp(logTau)) + logTau)
		for _, v := range y {
			total *= density(v, sd*sd+math.Exp(-logTau))
		}
		return total
	}
	low, high := integral(marginal, -60, 0), integral(marginal, 0, 12)
	return solved{name, problem(func(p []float64) (total float64) {
		for i, v := range y {
			total += distuv.Normal{Mu: p[i+1], Sigma: sd}.LogProb(v)
		}
		return total
	}, priors...), math.Log(low + high), low / (low + high), below(0, 1)}
}

// awkward are priors that cannot be sampled on their own scale, or not without care.
func awkward() []solved {
	sparse := mcmc.Problem{Params: prior.Simplex{Concentrations: []float64{0.01, 0.01, 0.01}}.Params("a", "b", "c"),
		LogLikelihood: func(p []float64) float64 { return 0*math.Log(p[0]) + 0*math.Log(p[1]) + 2*math.Log(p[2]) }}
	halfSlab := integral(func(s float64) float64 { return density(0.5, 1+s*s) }, 0.1, 3)
	return []solved{
		{"Beta(0.01, 0.01)", problem(noData, distuv.Beta{Alpha: 0.01, Beta: 0.01}), 0, 0.5, below(0, 0.5)},
		{"Beta(0.01, 0.02) with successes only", problem(func(p []float64) float64 { return 5*math.Log(p[0]) + 0*math.Log(1-p[0]) },
			distuv.Beta{Alpha: 0.01, Beta: 0.02}), mathext.Lbeta(5.01, 0.02) - mathext.Lbeta(0.01, 0.02),
			mathext.RegIncBeta(5.01, 0.02, 1-1e-9), below(0, 1-1e-9)},
		{"vague gamma with zero counts", problem(func(p []float64) float64 { return 3 * distuv.Poisson{Lambda: p[0]}.LogProb(0) }, vague),
			0.001 * math.Log(0.001/3.001), distuv.Gamma{Alpha: 0.001, Beta: 3.001}.CDF(1e-100), below(0, 1e-100)},
		{"vague gamma far in its tail", problem(func(p []float64) float64 { return 200*math.Log(p[0]) - 0.001*p[0] }, &vague),
			0.001*math.Log(0.001) - logGamma(0.001) + logGamma(200.001) - 200.001*math.Log(0.002),
			distuv.Gamma{Alpha: 200.001, Beta: 0.002}.CDF(1e5), below(0, 1e5)},
		{"vague inverse gamma", problem(noData, distuv.InverseGamma{Alpha: 0.001, Beta: 0.001}), 0, vague.Survival(1e-200), below(0, 1e200)},
		{"a user's prior that underflows", problem(func(p []float64) float64 { return 0 * math.Log(p[0]) }, written{
			func(x float64) float64 { return math.Log(0.004) - 0.996*math.Log(x) }, func(u float64) float64 { return math.Pow(u, 250) }}),
			0, math.Pow(1e-100, 0.004), below(0, 1e-100)},
		{"a log-normal that overflows", problem(noData, distuv.LogNormal{Sigma: 1000}), 0, distuv.UnitNormal.CDF(0.1), below(0, math.Exp(100))},
		{"a sparse simplex", sparse, mathext.Lbeta(2.01, 0.02) - mathext.Lbeta(0.01, 0.02), mathext.RegIncBeta(0.01, 2.02, 1e-30), below(0, 1e-30)},
		vagueHierarchy("a vague hierarchy", 1, 2.1, -1.3, 0.4, -2.2),
		{"a gamma with a vague shape", problem(noData, vague, func(p []float64) mcmc.Prior { return distuv.Gamma{Alpha: p[0], Beta: 1} }),
			0, vague.CDF(1e-100), below(0, 1e-100)},
		spikeAndSlab("a rare slab", distuv.Bernoulli{P: 0.001}, func(on float64) bool { return on == 1 }, 0.001),
		spikeAndSlab("a slab in a window", distuv.UnitUniform, func(u float64) bool { return u > 0.3 && u < 0.32 }, 0.02),
		{"a spike of no width", problem(observe(1, 4, 1), distuv.Bernoulli{P: 0.5}, func(p []float64) mcmc.Prior { return distuv.Normal{Sigma: 0.5 * p[0]} }),
			math.Log((density(4, 1.25) + density(4, 1)) / 2), 1 / (1 + density(4, 1.25)/density(4, 1)), equals(1, 0)},
		{"a count with no normalising constant", problem(noData, distuv.Uniform{Min: 1, Max: 3}, func(p []float64) mcmc.Prior {
			count := prior.Poisson{Lambda: p[0]}
			return written{func(k float64) float64 { return count.LogProb(k) + count.Lambda }, count.Quantile}
		}), 0, 0.5, below(0, 2)},
		smallAtom("a small atom at zero", 1e-3, 0),
		smallAtom("an atom off the grid", 3e-3, 0.7),
		{"a count or a real", problem(observe(1, 1, 0.3), distuv.Bernoulli{P: 0.5}, func(p []float64) mcmc.Prior {
			if p[0] == 1 {
				return distuv.Bernoulli{P: 0.5}
			}
			return distuv.UnitNormal
		}), math.Log((density(0, 0.09)+density(1, 0.09))/4 + density(1, 1.09)/2),
			1 / (1 + (density(0, 0.09)+density(1, 0.09))/2/density(1, 1.09)), equals(0, 0)},
		{"a Given with no normalising constant", problem(observe(1, 0.5, 1), distuv.Uniform{Min: 0.1, Max: 3}, func(p []float64) mcmc.Prior {
			s := p[0]
			return written{func(x float64) float64 { return -x * x / (2 * s * s) }, distuv.Normal{Sigma: s}.Quantile}
		}), math.Log(halfSlab / 2.9), integral(func(s float64) float64 { return density(0.5, 1+s*s) }, 0.1, 1) / halfSlab, below(0, 1)},
		{"a Given that ignores its bounds", problem(noData, distuv.Uniform{Min: 1, Max: 2}, func(p []float64) mcmc.Prior {
			top := p[0]
			return written{func(float64) float64 { return -math.Log(top) }, func(u float64) float64 { return u * top }}
		}), 0, math.Ln2, below(1, 1)},
		{"a constant left out", problem(observe(0, 1, 1), written{func(x float64) float64 { return -x * x / 2 }, distuv.UnitNormal.Quantile}),
			math.Log(density(1, 2)), 0.5, below(0, 0.5)},
		{"a choice", problem(func(p []float64) float64 { return math.Log(p[0]) }, prior.Choice{Values: []float64{2.5, 0.5, 1000}, Weights: []float64{400, 2000, 1}}),
			math.Log(3000.0 / 2401), 1.0 / 3, equals(0, 1000)},
		{"even numbers only", problem(func(p []float64) float64 { return math.Log(p[0]) }, written{func(float64) float64 { return -math.Log(3) },
			func(p float64) float64 { return 2 * max(1, math.Ceil(3*p)) }}), math.Log(4), 0.5, equals(0, 6)},
		{"a thinned count", problem(func(p []float64) float64 { return -p[1] }, prior.Poisson{Lambda: 3},
			func(p []float64) mcmc.Prior { return prior.Binomial{N: p[0], P: 0.5} }), 1.5 * (1/math.E - 1), math.Exp(-1.5 / math.E), equals(1, 0)},
		{"a quantile function", problem(func(p []float64) float64 { return -p[0] }, prior.FromQuantile(func(u float64) float64 { return -math.Log(u) })),
			-math.Ln2, 1 - math.Exp(-1), below(0, 0.5)},
		{"a slab far in its tail", problem(observe(0, 24, 1), spiked(0.5, 0)), math.Log(density(24, 2) / 2), 0.5, below(0, 12)},
		{"a truncation that follows its parent", problem(noData, distuv.Normal{Sigma: 100},
			func(p []float64) mcmc.Prior { return prior.Truncate(distuv.Normal{Mu: p[0], Sigma: 1}, 0, inf) }), 0, 0.5, below(0, 0)},
		{"an ordered pair", mcmc.Problem{Params: prior.Ordered{Prior: prior.HalfNormal{Sigma: 1}}.Params("a", "b"), LogLikelihood: noData},
			0, math.Pow(math.Erf(1/math.Sqrt2), 2), below(1, 1)},
		{"a phase across the seam", problem(func(p []float64) float64 { return 8 * math.Cos(p[0]-0.1) }, prior.Angle{}),
			math.Log(integral(func(x float64) float64 { return math.Exp(8 * math.Cos(x)) }, 0, math.Pi) / math.Pi), 0.5,
			func(p []float64) bool { return math.Sin(p[0]-0.1) > 0 }},
	}
}
