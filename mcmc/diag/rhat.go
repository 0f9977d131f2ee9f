package diag

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// RHat returns the rank-normalised split R-hat, which compares the halves of
// the chains in both location and spread. Above about 1.01 they disagree.
// Chains that all miss the same mode agree, so a small value proves little.
func RHat(chains ...[]float64) (float64, error) {
	parts, err := split(chains)
	if err != nil {
		return math.NaN(), err
	}
	r := rank(parts)
	return worstRHat(r.normalScores(), r), nil
}

func worstRHat(scores [][]float64, r ranking) float64 {
	location := classicRHat(scores)
	// Two values equally far from the median fold onto one, which gives NaN.
	if spread := classicRHat(r.folded().normalScores()); spread > location {
		return spread
	}
	return location
}

func classicRHat(parts [][]float64) float64 {
	if constant(parts) {
		return math.NaN()
	}
	n := float64(len(parts[0]))
	means := make([]float64, len(parts))
	within := 0.0
	for j, x := range parts {
		mean, variance := stat.MeanVariance(x, nil)
		means[j] = mean
		within += variance / float64(len(parts))
	}
	return math.Sqrt(stat.Variance(means, nil)/within + (n-1)/n)
}
