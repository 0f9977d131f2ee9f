package mcmc

import (
	"math"
	"testing"
)

// Squared jumps are like this: rare large terms, whose size drifts slowly.
func TestSeriesMeanSeesASlowDriftUnderNoise(t *testing.T) {
	const runs, n, memory, driftSD = 30, 200_000, 1000.0, 0.03
	// White noise of variance 1, plus an autoregression whose τ is twice its memory.
	want := math.Sqrt((1 + 2*memory*driftSD*driftSD) / n)
	series, got := make([]float64, n), 0.0
	for run := range uint64(runs) {
		r := newRand(1, run)
		drift := r.NormFloat64()
		for i := range series {
			drift += -drift/memory + math.Sqrt(2/memory)*r.NormFloat64()
			series[i] = r.NormFloat64() + driftSD*drift
		}
		got += seriesMean(series).StdErr / runs
	}
	// Each error is uncertain by about 15%. Missing the drift would give 0.6 of it.
	if math.Abs(got/want-1) > 4*0.15/math.Sqrt(runs) {
		t.Errorf("the standard error averages %g, want %g", got, want)
	}
}
