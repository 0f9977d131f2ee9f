// Package psis smooths importance weights with a generalised Pareto
// distribution, after Vehtari, Simpson, Gelman, Yao and Gabry (2024).
package psis

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Threshold is the greatest Pareto k at which so many draws give a reliable estimate.
func Threshold(draws int) float64 { return min(1-1/math.Log10(float64(draws)), 0.7) }

// Smooth replaces the largest of the log weights with the order statistics of a
// generalised Pareto distribution fitted to them, and normalises them all.
// efficiency is the effective sample size for each draw.
//
// It returns the fitted shape k. That is +Inf if the tail is too short to fit,
// and 0 if there is no tail because the largest weights are all equal.
func Smooth(logWeights []float64, efficiency float64) (k float64) {
	n := len(logWeights)
	floats.AddConst(-floats.Max(logWeights), logWeights)
	length := min(int(math.Ceil(min(float64(n)/5, 3*math.Sqrt(float64(n)/efficiency)))), n-1)
	const logSmallest = -1022 * math.Ln2
	cutoff := max(slices.Sorted(slices.Values(logWeights))[n-1-length], logSmallest)
	var tail []int
	for i, w := range logWeights {
		if w > cutoff {
			tail = append(tail, i)
		}
	}
	const shortest = 5
	switch {
	case len(tail) == 0 && length >= shortest:
	case len(tail) < shortest:
		k = math.Inf(1)
	default:
		slices.SortStableFunc(tail, func(a, b int) int { return cmp.Compare(logWeights[a], logWeights[b]) })
		k = smoothTail(logWeights, tail, math.Exp(cutoff))
	}
	floats.AddConst(-floats.LogSumExp(logWeights), logWeights)
	return k
}

// smoothTail takes the indices of the weights above the threshold, in rising order of weight.
func smoothTail(logWeights []float64, tail []int, threshold float64) float64 {
	excess := make([]float64, len(tail))
	for j, i := range tail {
		excess[j] = math.Exp(logWeights[i]) - threshold
	}
	k, scale := fitPareto(excess)
	if math.IsNaN(k) || math.IsInf(k, 0) || !(scale > 0) {
		return math.Inf(1)
	}
	for j, i := range tail {
		quantile := -math.Log1p(-(float64(j) + 0.5) / float64(len(tail)))
		if k != 0 {
			quantile = math.Expm1(k*quantile) / k
		}
		logWeights[i] = min(math.Log(threshold+scale*quantile), 0) // no more than the largest raw weight
	}
	return k
}

// fitPareto is the estimator of Zhang and Stephens (2009), for sorted x: the
// posterior mean of θ = −k/σ over a grid, with k profiled out.
func fitPareto(x []float64) (k, scale float64) {
	n := float64(len(x))
	shapeAt := func(theta float64) (sum float64) {
		for _, v := range x {
			sum += math.Log1p(-theta * v)
		}
		return sum / n
	}
	points := 30 + int(math.Sqrt(n))
	quartile := x[int(n/4+0.5)-1]
	thetas, logLikelihoods := make([]float64, points), make([]float64, points)
	for j := range thetas {
		thetas[j] = 1/x[len(x)-1] + (1-math.Sqrt(float64(points)/(float64(j)+0.5)))/(3*quartile)
		shape := shapeAt(thetas[j])
		logLikelihoods[j] = n * (math.Log(-thetas[j]/shape) - shape - 1)
	}
	theta, logTotal := 0.0, floats.LogSumExp(logLikelihoods)
	for j := range thetas {
		theta += thetas[j] * math.Exp(logLikelihoods[j]-logTotal)
	}
	k = shapeAt(theta)
	// The paper's weak prior pulls k towards 0.5, with the weight of ten draws.
	return (n*k + 5) / (n + 10), -k / theta
}
