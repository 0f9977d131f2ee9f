package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
)

// The problems here are normal linear models, at least given one parameter. Their
// answers are exact, or need quadrature in that one parameter only.

// coefficientSD is the standard deviation of a coefficient's prior, whose mean is 0.
const coefficientSD = 5.0

// A linearModel is y = Xb plus standard normal noise. Its log likelihood is constant + bᵀxy − bᵀ·gram·b/2.
type linearModel struct {
	gram     mat.SymDense
	xy       mat.VecDense
	constant float64
}

func newLinearModel(x *mat.Dense, y []float64) *linearModel {
	m := &linearModel{constant: -floats.Dot(y, y)/2 - float64(len(y))*logRoot2Pi}
	m.gram.SymOuterK(1, x.T())
	m.xy.MulVec(x.T(), mat.NewVecDense(len(y), y))
	return m
}

// solve returns the evidence and each coefficient's posterior.
func (m *linearModel) solve() (logZ float64, posterior []node) {
	dim := m.xy.Len()
	precision := mat.NewSymDense(dim, nil)
	precision.CopySym(&m.gram)
	for j := range dim {
		precision.SetSym(j, j, precision.At(j, j)+1/(coefficientSD*coefficientSD))
	}
	var factor mat.Cholesky
	var covariance mat.SymDense
	if !factor.Factorize(precision) || factor.InverseTo(&covariance) != nil {
		panic("the posterior precision of a linear model is singular")
	}
	var mean mat.VecDense
	mean.MulVec(&covariance, &m.xy)
	for j := range dim {
		posterior = append(posterior, node{1, mean.AtVec(j), covariance.At(j, j)})
	}
	return m.constant + mat.Dot(&mean, &m.xy)/2 - factor.LogDet()/2 - float64(dim)*math.Log(coefficientSD), posterior
}

// regression has predictors whose neighbours have a correlation of 0.9.
func regression(dim int) problem {
	r, n := rand.New(rand.NewPCG(7, uint64(dim))), 2*dim+20
	x, y := mat.NewDense(n, dim, nil), make([]float64, n)
	for i := range n {
		z := r.NormFloat64()
		for j := range dim {
			z = 0.9*z + math.Sqrt(0.19)*r.NormFloat64()
			x.Set(i, j, z)
			y[i] += z * math.Sin(float64(j+1))
		}
		y[i] += r.NormFloat64()
	}
	m := newLinearModel(x, y)
	gram, xy := mat.DenseCopyOf(&m.gram), m.xy.RawVector().Data
	logLikelihood := func(b []float64) float64 {
		total := m.constant
		for j := range b {
			total += b[j] * (xy[j] - floats.Dot(gram.RawRowView(j), b)/2)
		}
		return total
	}
	gradient := func(b, grad []float64) {
		for j := range b {
			grad[j] = xy[j] - floats.Dot(gram.RawRowView(j), b)
		}
	}
	logZ, posterior := m.solve()
	var exact moments
	for _, coefficient := range posterior {
		exact = append(exact, marginalOf(coefficient))
	}
	return problem{
		Problem: mcmc.Problem{Params: repeated("b", dim, distuv.Normal{Sigma: coefficientSD}), LogLikelihood: logLikelihood, Gradient: gradient},
		logZ:    logZ, truth: exact, kind: "regression",
		data: arrays{"gram": gram.RawMatrix().Data, "xy": xy, "constant": {m.constant}, "prior_sd": slices.Repeat([]float64{coefficientSD}, dim)},
	}
}

// circularOrbit searches simulated radial velocities for a frequency between 0 and 1 cycle a day.
// The star is seen at about the same hour each night, so the frequency f has an alias at 1 − f.
func circularOrbit() problem {
	const nights, span, frequency, amplitude = 30, 100, 0.23, 2.5
	const cells = 10_000 // about 4 to a standard deviation of the frequency
	r, t, y := rand.New(rand.NewPCG(3, nights)), make([]float64, nights), make([]float64, nights)
	for i := range t {
		t[i] = float64(r.IntN(span)-span/2) + 0.02*r.NormFloat64()
		y[i] = amplitude*math.Sin(2*math.Pi*frequency*t[i]+1) + r.NormFloat64()
	}
	logMasses, x := make([]float64, cells), mat.NewDense(nights, 3, nil)
	for cell := range logMasses {
		for i := range t {
			sin, cos := math.Sincos(2 * math.Pi * (float64(cell) + 0.5) / cells * t[i])
			x.SetRow(i, []float64{sin, cos, 1})
		}
		logMasses[cell], _ = newLinearModel(x, y).solve()
	}
	logTotal := floats.LogSumExp(logMasses)
	low := math.Exp(floats.LogSumExp(logMasses[:cells/2]) - logTotal)
	logLikelihood := func(p []float64) (total float64) {
		for i := range t {
			sin, cos := math.Sincos(2 * math.Pi * p[0] * t[i])
			residual := y[i] - p[1]*sin - p[2]*cos - p[3]
			total -= residual*residual/2 + logRoot2Pi
		}
		return total
	}
	params := append([]mcmc.Param{{Name: "frequency", Prior: distuv.Uniform{Max: 1}}}, repeated("b", 3, distuv.Normal{Sigma: coefficientSD})...)
	return problem{
		Problem: mcmc.Problem{Params: params, LogLikelihood: logLikelihood},
		logZ:    logTotal - math.Log(cells),
		truth:   modeWeights{[]float64{low, 1 - low}, func(p []float64) int { return indicator(p[0] > 0.5) }},
		kind:    "orbit", data: arrays{"t": t, "y": y, "prior_sd": {coefficientSD}},
	}
}

// hierarchical has group means yⱼ ~ N(μ + τηⱼ, sⱼ²), in the non-centred form that suits
// NUTS. The parameters are log τ, μ and the ηⱼ, and all but μ have standard normal priors.
func hierarchical(groups int) problem {
	r, y, s := rand.New(rand.NewPCG(5, uint64(groups))), make([]float64, groups), make([]float64, groups)
	constant := 0.0
	for j := range y {
		s[j] = 0.5 + 1.5*r.Float64()
		y[j] = 2 + r.NormFloat64() + s[j]*r.NormFloat64()
		constant -= math.Log(s[j]) + logRoot2Pi
	}
	logLikelihood := func(p []float64) float64 {
		total, tau := constant, math.Exp(p[0])
		for j, eta := range p[2:] {
			z := (y[j] - p[1] - tau*eta) / s[j]
			total -= z * z / 2
		}
		return total
	}
	gradient := func(p, grad []float64) {
		tau := math.Exp(p[0])
		grad[0], grad[1] = 0, 0
		for j, eta := range p[2:] {
			slope := (y[j] - p[1] - tau*eta) / (s[j] * s[j])
			grad[0] += slope * tau * eta
			grad[1] += slope
			grad[2+j] = slope * tau
		}
	}
	params := append([]mcmc.Param{{Name: "logTau", Prior: distuv.UnitNormal}, {Name: "mu", Prior: distuv.Normal{Sigma: coefficientSD}}},
		repeated("eta", groups, distuv.UnitNormal)...)
	priorSD := slices.Repeat([]float64{1}, len(params))
	priorSD[1] = coefficientSD
	logZ, exact := solveHierarchical(y, s)
	return problem{
		Problem: mcmc.Problem{Params: params, LogLikelihood: logLikelihood, Gradient: gradient},
		logZ:    logZ, truth: exact, kind: "hierarchical", data: arrays{"y": y, "s": s, "prior_sd": priorSD},
	}
}

// solveHierarchical integrates over log τ, given which the posterior is normal.
func solveHierarchical(y, s []float64) (logZ float64, exact moments) {
	const step = 0.02
	nodes, total := make([][]node, 2+len(y)), 0.0
	for logTau := -8.0; logTau < 4; logTau += step {
		tau, logMass := math.Exp(logTau), logNormal(logTau, 0, 1)
		mean, variance := 0.0, coefficientSD*coefficientSD // of μ, updated one group at a time
		for j := range y {
			predictive := variance + tau*tau + s[j]*s[j]
			logMass += logNormal(y[j], mean, math.Sqrt(predictive))
			mean, variance = mean+variance/predictive*(y[j]-mean), variance*(1-variance/predictive)
		}
		mass := math.Exp(logMass) * step
		total += mass
		nodes[0], nodes[1] = append(nodes[0], node{mass, logTau, 0}), append(nodes[1], node{mass, mean, variance})
		for j := range y {
			gain := tau / (tau*tau + s[j]*s[j])
			nodes[2+j] = append(nodes[2+j], node{mass, gain * (y[j] - mean), 1 - gain*tau + gain*gain*variance})
		}
	}
	for _, parameter := range nodes {
		exact = append(exact, marginalOf(parameter...))
	}
	return math.Log(total), exact
}
