package ladder

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// tailShape fits a generalised Pareto distribution to the largest weights, which
// it sorts, and returns its shape. The estimator is that of Zhang and Stephens
// (2009), on the tail length of Vehtari et al. (2024).
//
// It returns 0 if the tail holds too few distinct values to have a shape, as
// with a discrete energy; the effective sample size is then the only guide.
func tailShape(weights []float64) float64 {
	slices.Sort(weights)
	n := len(weights)
	size := min(n/5, int(3*math.Sqrt(float64(n))))
	threshold := weights[n-size-1]
	var excess []float64
	for _, w := range weights[n-size:] {
		if w > threshold {
			excess = append(excess, w-threshold)
		}
	}
	if len(slices.Compact(slices.Clone(excess))) < 20 {
		return 0
	}
	// For each θ = −k/σ the best shape is explicit; average θ by its likelihood.
	shape := func(theta float64) float64 {
		sum := 0.0
		for _, x := range excess {
			sum += math.Log1p(-theta * x)
		}
		return sum / float64(len(excess))
	}
	points := 30 + int(math.Sqrt(float64(len(excess))))
	thetas, logLikelihood := make([]float64, points), make([]float64, points)
	largest, quartile := excess[len(excess)-1], max(excess[len(excess)/4], 1e-300)
	for j := range thetas {
		thetas[j] = 1/largest + (1-math.Sqrt(float64(points)/(float64(j)+0.5)))/(3*quartile)
		k := shape(thetas[j])
		logLikelihood[j] = float64(len(excess)) * (math.Log(-thetas[j]/k) - k - 1)
	}
	theta, norm := 0.0, floats.LogSumExp(logLikelihood)
	for j := range thetas {
		theta += thetas[j] * math.Exp(logLikelihood[j]-norm)
	}
	return shape(theta)
}
