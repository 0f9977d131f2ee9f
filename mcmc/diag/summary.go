package diag

import "math"

// Summary holds the usual statistics of one quantity's draws.
type Summary struct {
	Mean, SD             float64
	MCSE                 float64 // of the mean
	Lower, Median, Upper float64 // the 2.5%, 50% and 97.5% quantiles
	RHat                 float64
	BulkESS, TailESS     float64
}

// Summarise computes a whole [Summary] faster than the separate functions can,
// by sorting once. With an error, the fields that have no answer are NaN.
func Summarise(chains ...[]float64) (Summary, error) {
	nan := math.NaN()
	s := Summary{nan, nan, nan, nan, nan, nan, nan, nan, nan}
	parts, err := split(chains)
	if !describable(chains) {
		return s, err
	}
	all := rank(chains)
	s.Mean, s.SD = meanSD(chains)
	s.Lower = sortedQuantile(all.sorted, 0.025)
	s.Median = sortedQuantile(all.sorted, 0.5)
	s.Upper = sortedQuantile(all.sorted, 0.975)
	if err != nil {
		return s, err
	}
	s.MCSE = s.SD / math.Sqrt(ess(parts))
	s.TailESS = tailESS(chains, all.sorted)
	if len(chains[0])%2 == 0 {
		all.length /= 2 // The halves are the same draws in the same order.
	} else {
		all = rank(parts)
	}
	scores := all.normalScores()
	s.BulkESS, s.RHat = ess(scores), worstRHat(scores, all)
	return s, nil
}

// describable reports whether the chains have a mean and quantiles.
func describable(chains [][]float64) bool {
	for _, x := range chains {
		if len(x) == 0 || len(x) != len(chains[0]) || checkFinite(x) != nil {
			return false
		}
	}
	return len(chains) > 0
}
