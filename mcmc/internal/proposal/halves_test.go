package proposal_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"modehop/internal/harness/stattest"
	"modehop/mcmc/internal/proposal"
)

// All the coordinates share one factor. So few points show that factor, and little else of the covariance.
func TestFitHalvesPredictsBetterThanTheSampleCovariance(t *testing.T) {
	const d, points = 60, 200
	r := rand.New(rand.NewPCG(stattest.Seed(), 30))
	draw := func(n int) (sample [][]float64) {
		for range n {
			x, shared := make([]float64, d), r.NormFloat64()
			for j := range x {
				x[j] = float64(1+j) * (shared + 0.5*r.NormFloat64())
			}
			sample = append(sample, x)
		}
		return sample
	}
	supports := slices.Repeat([]proposal.Support{{Low: math.Inf(-1), High: math.Inf(1)}}, d)
	a, b, fresh := draw(points), draw(points), draw(2000)
	score := func(m proposal.Mixture) (mean float64) {
		for _, x := range fresh {
			mean += m.LogDensityAt(x, 1, new(proposal.Scratch)) / float64(len(fresh))
		}
		return mean
	}
	best := math.Inf(-1)
	for _, m := range proposal.FitHalves(a, b, supports) {
		best = max(best, score(m))
	}
	// The sample covariance loses about d²/4n = 2.25 in log density, and at least half of that should be won back.
	if gain := best - score(proposal.Fit(slices.Concat(a, b), supports, false)); gain < 1.1 {
		t.Errorf("the gain in mean log density is %.2f", gain)
	}
}
