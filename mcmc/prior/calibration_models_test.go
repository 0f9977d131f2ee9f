package prior_test

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
	"modehop/mcmc/prior"
)

// A block is a few parameters, with true values drawn from their prior, data
// simulated from those, and the exact evidence of the data.
type block struct {
	params        []mcmc.Param
	truth         []float64
	logLikelihood func(p []float64) float64
	logZ          float64
}

// randomModel joins two or three independent blocks.
func randomModel(r *rand.Rand) block {
	makers := []func(*rand.Rand) block{continuousBlock, continuousBlock, continuousBlock, discreteBlock, angleBlock,
		conjugateBlock, hierarchyBlock, slabBlock, orderedBlock, simplexBlock, multiNormalBlock}
	all := block{logLikelihood: noData}
	for range 2 + r.IntN(2) {
		b, first, before := makers[r.IntN(len(makers))](r), len(all.params), all.logLikelihood
		for _, param := range b.params {
			param.Name = fmt.Sprint("x", len(all.params))
			all.params = append(all.params, param)
		}
		all.truth, all.logZ = append(all.truth, b.truth...), all.logZ+b.logZ
		all.logLikelihood = func(p []float64) float64 { return before(p) + b.logLikelihood(p[first:]) }
	}
	return all
}

func between(r *rand.Rand, low, high float64) float64 { return low * math.Pow(high/low, r.Float64()) }

func pick[T any](r *rand.Rand, options ...T) T { return options[r.IntN(len(options))] }

// expectation is the mean of f under a continuous prior.
func expectation(p mcmc.Prior, f func(float64) float64) float64 {
	return integral(func(z float64) float64 { return f(p.Quantile(distuv.UnitNormal.CDF(z))) * distuv.UnitNormal.Prob(z) }, -7, 7)
}

// noisy observes g(x) once, with normal noise.
func noisy(r *rand.Rand, p mcmc.Prior, g func(float64) float64) (b block, likelihood func(float64) float64) {
	x, sd := p.Quantile(r.Float64()), between(r, 0.08, 0.5)
	data := distuv.Normal{Mu: g(x) + sd*r.NormFloat64(), Sigma: sd}
	b = block{params: []mcmc.Param{{Prior: p}}, truth: []float64{x}, logLikelihood: func(p []float64) float64 { return data.LogProb(g(p[0])) }}
	return b, func(x float64) float64 { return data.Prob(g(x)) }
}

// continuousBlock often has two modes, on either side of the median.
func continuousBlock(r *rand.Rand) block {
	scale := between(r, 0.5, 5)
	p := pick[mcmc.Prior](r, prior.HalfNormal{Sigma: scale}, prior.HalfCauchy{Scale: scale}, prior.LogUniform{Min: 0.1, Max: 100 * scale},
		prior.ModifiedLogUniform{Knee: scale, Max: 200}, prior.Truncate(distuv.Normal{Mu: -1, Sigma: scale}, 0.5, inf),
		prior.Truncate(distuv.Laplace{Scale: scale}, -1, 6), distuv.Logistic{Mu: 1, S: scale},
		prior.FromQuantile(func(u float64) float64 { return scale * math.Sqrt(-2*math.Log(u)) }))
	centre := math.Asinh(p.Quantile(0.5))
	b, likelihood := noisy(r, p, func(x float64) float64 { return math.Hypot(math.Asinh(x)-centre, 0.1) })
	b.logZ = math.Log(expectation(p, likelihood))
	return b
}

func discreteBlock(r *rand.Rand) block {
	p := pick[mcmc.Prior](r, prior.Poisson{Lambda: between(r, 0.5, 20)}, prior.Binomial{N: 10, P: between(r, 0.1, 0.9)},
		prior.Categorical{Weights: []float64{1, 0, between(r, 0.2, 5), 2}}, prior.Choice{Values: []float64{0.5, 7.5, 2, 30}},
		prior.Truncate(prior.Poisson{Lambda: 2}, 1, 5))
	b, likelihood := noisy(r, p, math.Sqrt)
	total := 0.0
	for x := 0.0; x < 100; x += 0.5 {
		total += math.Exp(p.LogProb(x)) * likelihood(x)
	}
	b.logZ = math.Log(total)
	return b
}

func angleBlock(r *rand.Rand) block {
	shift := r.NormFloat64()
	b, likelihood := noisy(r, prior.Angle{}, func(x float64) float64 { return math.Cos(x - shift) })
	b.logZ = math.Log(integral(likelihood, 0, 2*math.Pi) / (2 * math.Pi))
	return b
}

// logGammaDraw cannot underflow, however small the shape.
func logGammaDraw(r *rand.Rand, shape float64) float64 {
	return math.Log(distuv.Gamma{Alpha: shape + 1, Beta: 1, Src: r}.Rand()) - r.ExpFloat64()/shape
}

// conjugateBlock has a vague prior. Its true value is kept off the edges, as a run's draws are.
func conjugateBlock(r *rand.Rand) block {
	const least, greatest, trials = 0x1p-1000, 1 - 0x1p-53, 8
	a, b := between(r, 0.001, 1), between(r, 0.01, 1)
	if r.IntN(2) == 0 {
		rate := max(math.Exp(logGammaDraw(r, a))/b, least)
		count := prior.Poisson{Lambda: rate}.Quantile(r.Float64())
		return block{[]mcmc.Param{{Prior: distuv.Gamma{Alpha: a, Beta: b}}}, []float64{rate},
			func(p []float64) float64 { return count*math.Log(p[0]) - p[0] },
			a*math.Log(b) - logGamma(a) + logGamma(a+count) - (a+count)*math.Log(b+1)}
	}
	chance := min(max(1/(1+math.Exp(logGammaDraw(r, b)-logGammaDraw(r, a))), least), greatest)
	k := prior.Binomial{N: trials, P: chance}.Quantile(r.Float64())
	return block{[]mcmc.Param{{Prior: distuv.Beta{Alpha: a, Beta: b}}}, []float64{chance},
		func(p []float64) float64 { return k*math.Log(p[0]) + (trials-k)*math.Log1p(-p[0]) },
		mathext.Lbeta(a+k, b+trials-k) - mathext.Lbeta(a, b)}
}

func hierarchyBlock(r *rand.Rand) block {
	p := pick[mcmc.Prior](r, prior.HalfNormal{Sigma: 2}, prior.HalfCauchy{Scale: 1}, prior.LogUniform{Min: 0.05, Max: 20})
	scale := p.Quantile(r.Float64())
	effect, sd := scale*r.NormFloat64(), between(r, 0.2, 1)
	y := effect + sd*r.NormFloat64()
	return block{[]mcmc.Param{{Prior: p}, {Given: func(p []float64) mcmc.Prior { return distuv.Normal{Sigma: p[len(p)-1]} }}},
		[]float64{scale, effect}, observe(1, y, sd), math.Log(expectation(p, func(s float64) float64 { return density(y, sd*sd+s*s) }))}
}

func slabBlock(r *rand.Rand) block {
	chance, truth := between(r, 0.1, 0.7), []float64{0, 0}
	if r.Float64() < chance {
		truth = []float64{1, 2 * r.NormFloat64()}
	}
	y := truth[1] + 0.5*r.NormFloat64()
	return block{[]mcmc.Param{{Prior: distuv.Bernoulli{P: chance}}, {Given: func(p []float64) mcmc.Prior {
		if p[len(p)-1] == 0 {
			return mcmc.Fixed(0)
		}
		return distuv.Normal{Sigma: 2}
	}}}, truth, observe(1, y, 0.5), math.Log(chance*density(y, 4.25) + (1-chance)*density(y, 0.25))}
}

// orderedBlock observes both values. The evidence is twice that without the
// ordering, times the posterior probability of the order.
func orderedBlock(r *rand.Rand) block {
	a, b, sd := r.NormFloat64(), r.NormFloat64(), between(r, 0.2, 1)
	truth := []float64{min(a, b), max(a, b)}
	y0, y1, v := truth[0]+sd*r.NormFloat64(), truth[1]+sd*r.NormFloat64(), 1+sd*sd
	first, second := observe(0, y0, sd), observe(1, y1, sd)
	return block{prior.Ordered{Prior: distuv.UnitNormal}.Params("", ""), truth, func(p []float64) float64 { return first(p) + second(p) },
		math.Log(2 * density(y0, v) * density(y1, v) * distuv.UnitNormal.CDF((y1-y0)/v/math.Sqrt(2*sd*sd/v)))}
}

func simplexBlock(r *rand.Rand) block {
	const trials = 12
	alpha, shares, counts := make([]float64, 3), make([]float64, 3), make([]float64, 3)
	total, concentration, logZ := 0.0, 0.0, 0.0
	for i := range alpha {
		alpha[i] = between(r, 0.2, 3)
		shares[i] = math.Exp(logGammaDraw(r, alpha[i]))
		total, concentration = total+shares[i], concentration+alpha[i]
	}
	for range trials {
		counts[int(prior.Categorical{Weights: shares}.Quantile(r.Float64()))]++
	}
	for i := range alpha {
		shares[i], logZ = shares[i]/total, logZ+logGamma(alpha[i]+counts[i])-logGamma(alpha[i])
	}
	return block{prior.Simplex{Concentrations: alpha}.Params("", "", ""), shares, func(p []float64) (total float64) {
		for i, count := range counts {
			total += count * math.Log(p[i])
		}
		return total
	}, logZ + logGamma(concentration) - logGamma(concentration+trials)}
}

// multiNormalBlock observes the sum of two correlated values.
func multiNormalBlock(r *rand.Rand) block {
	rho, first, sd := 1.8*r.Float64()-0.9, r.NormFloat64(), between(r, 0.1, 1)
	truth := []float64{1 + first, 3 * (rho*first + math.Sqrt(1-rho*rho)*r.NormFloat64())}
	data := distuv.Normal{Mu: truth[0] + truth[1] + sd*r.NormFloat64(), Sigma: sd}
	return block{prior.MultiNormal{Mu: []float64{1, 0}, Cov: [][]float64{{1, 3 * rho}, {3 * rho, 9}}}.Params("", ""), truth,
		func(p []float64) float64 { return data.LogProb(p[0] + p[1]) }, math.Log(density(data.Mu-1, 10+6*rho+sd*sd))}
}
