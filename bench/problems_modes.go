package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
)

const (
	maxModes  = 6
	halfWidth = 10.0 // of the uniform prior of each parameter
	// smallDimension is the most parameters that a mixture of modes-small has.
	smallDimension = 8
)

// A normalMixture has diagonal covariances.
type normalMixture struct {
	weights, logPeaks []float64
	centres, widths   [][]float64
}

func (m *normalMixture) add(weight float64, centre, width []float64) {
	logPeak := math.Log(weight)
	for _, w := range width {
		logPeak -= math.Log(w) + logRoot2Pi
	}
	m.weights, m.logPeaks = append(m.weights, weight), append(m.logPeaks, logPeak)
	m.centres, m.widths = append(m.centres, centre), append(m.widths, width)
}

// terms returns each component's weighted log density.
func (m *normalMixture) terms(x []float64) (terms [maxModes]float64) {
	for k, term := range m.logPeaks {
		centre, width := m.centres[k], m.widths[k]
		for i, v := range x {
			z := (v - centre[i]) / width[i]
			term -= z * z / 2
		}
		terms[k] = term
	}
	return terms
}

func (m *normalMixture) logDensity(x []float64) float64 {
	terms := m.terms(x)
	return floats.LogSumExp(terms[:len(m.weights)])
}

func (m *normalMixture) modeOf(x []float64) int {
	terms := m.terms(x)
	return floats.MaxIdx(terms[:len(m.weights)])
}

func (m *normalMixture) arrays() arrays {
	return arrays{"log_peaks": m.logPeaks, "centres": slices.Concat(m.centres...), "widths": slices.Concat(m.widths...)}
}

// modesShape starts the random stream of a mixture, and draws its size.
func modesShape(number uint64) (r *rand.Rand, dim, modes int) {
	r = rand.New(rand.NewPCG(number, 99))
	return r, 4 + r.IntN(17), 2 + r.IntN(maxModes-1)
}

// randomModes is a mixture of two to six normals of unequal widths, in 4 to 20 dimensions.
// None is hidden: each is the densest over at least 1% of the prior.
func randomModes(number uint64) problem {
	r, dim, modes := modesShape(number)
	m := drawMixture(r, dim, modes)
	for m.smallestBasin(r, dim) < 0.01 {
		m = drawMixture(r, dim, modes)
	}
	return problem{
		Problem: mcmc.Problem{Params: repeated("x", dim, distuv.Uniform{Min: -halfWidth, Max: halfWidth}), LogLikelihood: m.logDensity},
		logZ:    -float64(dim) * math.Log(2*halfWidth), truth: modeWeights{m.weights, m.modeOf},
		kind: "modes", data: m.arrays(),
	}
}

// smallRandomModes is the nth of the mixtures with few parameters, which the slowest peers can afford.
func smallRandomModes(n uint64) problem {
	number := uint64(0)
	for n > 0 {
		number++
		if _, dim, _ := modesShape(number); dim <= smallDimension {
			n--
		}
	}
	return randomModes(number)
}

func drawMixture(r *rand.Rand, dim, modes int) *normalMixture {
	weights := make([]float64, modes)
	for k := range weights {
		weights[k] = 0.2 + r.Float64()
	}
	floats.Scale(1/floats.Sum(weights), weights)
	m := new(normalMixture)
	for _, weight := range weights {
		centre, width, scale := make([]float64, dim), make([]float64, dim), 0.5*math.Pow(0.3, r.Float64())
		for i := range dim {
			centre[i], width[i] = 14*r.Float64()-7, scale*math.Pow(0.7, r.Float64())
		}
		m.add(weight, centre, width)
	}
	return m
}

// smallestBasin estimates the least share of the prior over which a component is the densest.
func (m *normalMixture) smallestBasin(r *rand.Rand, dim int) float64 {
	const draws = 4000
	counts, x := make([]int, len(m.weights)), make([]float64, dim)
	for range draws {
		for i := range x {
			x[i] = 2*halfWidth*r.Float64() - halfWidth
		}
		counts[m.modeOf(x)]++
	}
	return float64(slices.Min(counts)) / draws
}

// twoModes has a gradient, a normal prior, and a likelihood that is a mixture of two
// normals, scaled so that the posterior gives them weights of 0.3 and 0.7.
func twoModes(dim int) problem {
	const priorSD = 3.0
	r, weights, m := rand.New(rand.NewPCG(2, uint64(dim))), []float64{0.3, 0.7}, new(normalMixture)
	for _, weight := range weights {
		centre, width, logMass := make([]float64, dim), make([]float64, dim), 0.0
		for i := range dim {
			centre[i], width[i] = 2*r.NormFloat64(), 0.2+0.3*r.Float64()
			logMass += logNormal(centre[i], 0, math.Hypot(priorSD, width[i]))
		}
		m.add(weight*math.Exp(-logMass), centre, width)
	}
	gradient := func(x, grad []float64) {
		terms := m.terms(x)
		first := 1 / (1 + math.Exp(terms[1]-terms[0]))
		clear(grad)
		for k, share := range [2]float64{first, 1 - first} {
			for i, v := range x {
				grad[i] += share * (m.centres[k][i] - v) / (m.widths[k][i] * m.widths[k][i])
			}
		}
	}
	data := m.arrays()
	data["prior_sd"] = slices.Repeat([]float64{priorSD}, dim)
	return problem{
		Problem: mcmc.Problem{Params: repeated("x", dim, distuv.Normal{Sigma: priorSD}), LogLikelihood: m.logDensity, Gradient: gradient},
		truth:   modeWeights{weights, m.modeOf}, kind: "twomodes", data: data,
	}
}
