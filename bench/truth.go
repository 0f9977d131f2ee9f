package main

import "math"

// An answer is what one run of a sampler says.
type answer struct {
	Points      [][]float64 `json:"points"`
	Weights     []float64   `json:"weights"` // they sum to 1
	LogZ        *float64    `json:"log_z"`   // nil if the sampler gives none
	LogZStdErr  *float64    `json:"log_z_std_err"`
	Warned      bool        `json:"warned"` // the sampler's own checks failed
	Evaluations int64       `json:"evaluations"`
	Seconds     float64     `json:"cpu_seconds"`
	// CompileSeconds is not part of Seconds.
	CompileSeconds float64 `json:"compile_seconds"`
}

// A truth is what is known exactly about a posterior.
type truth interface {
	// compare returns the answer's squared error, scaled so that its expectation is 1/n
	// for n independent draws, and the number of modes that the answer lacks.
	compare(a answer) (squaredError float64, modesLost int)
}

// modeWeights is the truth about a posterior with several modes.
type modeWeights struct {
	weights []float64
	modeOf  func(x []float64) int
}

// lostBelow is the fraction of its true weight under which a mode counts as lost.
const lostBelow = 0.1

func (m modeWeights) compare(a answer) (squaredError float64, modesLost int) {
	found := make([]float64, len(m.weights))
	for i, x := range a.Points {
		found[m.modeOf(x)] += a.Weights[i]
	}
	variance := 0.0
	for mode, weight := range m.weights {
		squaredError += (found[mode] - weight) * (found[mode] - weight)
		variance += weight * (1 - weight)
		modesLost += indicator(found[mode] < lostBelow*weight)
	}
	return squaredError / variance, modesLost
}

// moments is the truth about the first parameters' marginals. Variances are scored
// with the means, since antithetic moves can give good means and poor variances.
type moments []marginal

// A marginal holds a mean, and the second and fourth moments about it.
type marginal struct{ mean, second, fourth float64 }

func (m moments) compare(a answer) (squaredError float64, modesLost int) {
	for j, exact := range m {
		var first, second float64
		for i, x := range a.Points {
			d := x[j] - exact.mean
			first += a.Weights[i] * d
			second += a.Weights[i] * (d*d - exact.second)
		}
		squaredError += first*first/exact.second + second*second/(exact.fourth-exact.second*exact.second)
	}
	return squaredError / float64(2*len(m)), 0
}

// A node is one term of a quadrature: a normal with an unnormalised weight. Its variance may be 0.
type node struct{ weight, mean, variance float64 }

// marginalOf returns the moments of a mixture of nodes.
func marginalOf(nodes ...node) (m marginal) {
	total := 0.0
	for _, n := range nodes {
		total += n.weight
		m.mean += n.weight * n.mean
	}
	m.mean /= total
	for _, n := range nodes {
		square := math.Pow(n.mean-m.mean, 2)
		m.second += n.weight / total * (square + n.variance)
		m.fourth += n.weight / total * (square*square + 6*square*n.variance + 3*n.variance*n.variance)
	}
	return m
}
