package diag

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// Quantile returns the p-quantile of x, interpolated between draws as R and
// NumPy do by default. It is NaN if x is empty or holds a NaN, or if p is
// outside [0, 1].
func Quantile(x []float64, p float64) float64 {
	return sortedQuantile(sortedCopy(x), p)
}

// Interval returns the interval that holds the given share of the draws, such
// as 0.95, and leaves equal shares on either side. It is NaN where [Quantile] is.
func Interval(x []float64, mass float64) (lo, hi float64) {
	if mass < 0 {
		return math.NaN(), math.NaN()
	}
	sorted := sortedCopy(x)
	return sortedQuantile(sorted, (1-mass)/2), sortedQuantile(sorted, (1+mass)/2)
}

// HDI returns the shortest interval that holds the given share of the draws:
// the highest-density interval, if there is one mode. It is NaN where
// [Quantile] is.
func HDI(x []float64, mass float64) (lo, hi float64) {
	sorted := sortedCopy(x)
	if len(sorted) == 0 || !(mass >= 0 && mass <= 1) {
		return math.NaN(), math.NaN()
	}
	span := min(int(mass*float64(len(sorted))), len(sorted)-1)
	lo, hi = sorted[0], sorted[span]
	for i, upper := range sorted[span:] {
		if upper-sorted[i] < hi-lo {
			lo, hi = sorted[i], upper
		}
	}
	return lo, hi
}

// QuantileMCSE returns the Monte Carlo standard error of the p-quantile of all
// the draws (Vehtari and others 2021, section 4.4).
func QuantileMCSE(p float64, chains ...[]float64) (float64, error) {
	if !(p > 0 && p < 1) {
		return math.NaN(), fmt.Errorf("diag: the quantile's probability is %v: it must lie between 0 and 1", p)
	}
	if _, err := split(chains); err != nil {
		return math.NaN(), err
	}
	sorted := rank(chains).sorted
	size := essBelow(chains, sortedQuantile(sorted, p))
	position := func(probability float64) float64 {
		return mathext.InvRegIncBeta(size*p+1, size*(1-p)+1, probability)*float64(len(sorted)) - 1
	}
	const oneSigma = 0.1586553 // Φ(−1), to the digits that ArviZ and Stan use
	lo := max(int(math.Floor(position(oneSigma))), 0)
	hi := min(int(math.Ceil(position(1-oneSigma))), len(sorted)-1)
	return (sorted[hi] - sorted[lo]) / 2, nil
}

// sortedCopy returns nil for draws that cannot be ordered.
func sortedCopy(x []float64) []float64 {
	if slices.ContainsFunc(x, math.IsNaN) {
		return nil
	}
	if len(x) > 1000 {
		return rank([][]float64{x}).sorted
	}
	sorted := slices.Clone(x)
	slices.Sort(sorted)
	return sorted
}

func sortedQuantile(sorted []float64, p float64) float64 {
	if len(sorted) == 0 || !(p >= 0 && p <= 1) {
		return math.NaN()
	}
	whole, fraction := math.Modf(p * float64(len(sorted)-1))
	i := int(whole)
	if fraction == 0 || sorted[i] == sorted[i+1] {
		return sorted[i]
	}
	return (1-fraction)*sorted[i] + fraction*sorted[i+1]
}
