package diag

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// MeanESS returns the effective sample size for the mean: the number of
// independent draws that would estimate it as well as these do.
func MeanESS(chains ...[]float64) (float64, error) {
	parts, err := split(chains)
	if err != nil {
		return math.NaN(), err
	}
	return ess(parts), nil
}

// BulkESS returns the effective sample size of the rank-normalised draws. It
// describes the centre of the distribution, even one with no finite mean.
func BulkESS(chains ...[]float64) (float64, error) {
	parts, err := split(chains)
	if err != nil {
		return math.NaN(), err
	}
	return ess(rank(parts).normalScores()), nil
}

// TailESS returns the smaller of the effective sample sizes for the 5% and 95%
// quantiles.
func TailESS(chains ...[]float64) (float64, error) {
	if _, err := split(chains); err != nil {
		return math.NaN(), err
	}
	return tailESS(chains, rank(chains).sorted), nil
}

// MCSE returns the Monte Carlo standard error of the mean of all the draws.
func MCSE(chains ...[]float64) (float64, error) {
	size, err := MeanESS(chains...)
	if err != nil {
		return math.NaN(), err
	}
	_, sd := meanSD(chains)
	return sd / math.Sqrt(size), nil
}

func meanSD(chains [][]float64) (mean, sd float64) {
	scale := unit(chains...)
	all := chains[0]
	if len(chains) > 1 {
		all = slices.Concat(chains...)
	}
	deviations, mean := centre(all, scale)
	return scale * mean, scale * math.Sqrt(floats.Dot(deviations, deviations)/float64(len(all)-1))
}

func tailESS(chains [][]float64, sorted []float64) float64 {
	return min(essBelow(chains, sortedQuantile(sorted, 0.05)), essBelow(chains, sortedQuantile(sorted, 0.95)))
}

// essBelow returns the effective sample size for the probability of x ≤ bound.
func essBelow(chains [][]float64, bound float64) float64 {
	parts := halves(chains)
	for j, x := range parts {
		parts[j] = make([]float64, len(x))
		for i, v := range x {
			if v <= bound {
				parts[j][i] = 1
			}
		}
	}
	return ess(parts)
}

// ess is the estimator of Vehtari and others (2021, section 3.2) on chains that
// are already split. Differences between them count as correlation at every lag.
func ess(parts [][]float64) float64 {
	n := len(parts[0])
	total := float64(n * len(parts))
	if constant(parts) {
		return total
	}
	scale := unit(parts...)
	cov := autocovariance{series: make([][]float64, len(parts))}
	means := make([]float64, len(parts))
	for j, x := range parts {
		cov.series[j], means[j] = centre(x, scale)
	}
	variance := cov.at(0)
	within := variance * float64(n) / float64(n-1)
	pooled := variance + stat.Variance(means, nil)
	rho := func(lag int) float64 { return 1 - (within-cov.at(lag))/pooled }

	// Geyer's initial monotone sequence: pairs of lags, while they are positive.
	even, odd := 1.0, rho(1)
	sum, pair := 0.0, math.Inf(1)
	for lag := 2; lag < n-2 && even+odd > 0; lag += 2 {
		pair = min(pair, even+odd)
		sum += pair
		even, odd = rho(lag), rho(lag+1)
	}
	tau := 2*sum - 1
	if even > 0 || even+odd >= 0 {
		tau += even // Half of the next pair steadies the estimate for antithetic chains.
	}
	return total / max(tau, 1/math.Log10(total))
}
