package record_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"modehop/internal/harness/stattest"
	"modehop/mcmc/internal/record"
)

// Squared jumps are like this: rare large terms, whose size drifts slowly.
func TestSeriesMeanSeesASlowDriftUnderNoise(t *testing.T) {
	const runs, n, memory, driftSD = 30, 200_000, 1000.0, 0.03
	// White noise of variance 1, plus an autoregression whose τ is twice its memory.
	want := math.Sqrt((1 + 2*memory*driftSD*driftSD) / n)
	series, got := make([]float64, n), 0.0
	for run := range uint64(runs) {
		r := rand.New(rand.NewPCG(1, run))
		drift := r.NormFloat64()
		for i := range series {
			drift += -drift/memory + math.Sqrt(2/memory)*r.NormFloat64()
			series[i] = r.NormFloat64() + driftSD*drift
		}
		got += record.SeriesMean(series).StdErr / runs
	}
	// Each error is uncertain by about 15%. Missing the drift would give 0.6 of it.
	if math.Abs(got/want-1) > 4*0.15/math.Sqrt(runs) {
		t.Errorf("the standard error averages %g, want %g", got, want)
	}
}

func TestBlockErrorOfSingleDrawsIsTheUsualOne(t *testing.T) {
	series := []float64{3, 1, 4, 1, 5}
	if got, want := record.BlockError(series, []int{1, 1, 0, 1, 1, 1}), stat.StdDev(series, nil)/math.Sqrt(5); math.Abs(got-want) > 1e-12 {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := record.BlockError(series, []int{5}); !math.IsNaN(got) {
		t.Errorf("one block gave the error %v", got)
	}
}

func TestBridgeFindsANormalisingConstant(t *testing.T) {
	const logZ, guess = 3.0, 2.5
	r := rand.New(rand.NewPCG(stattest.Seed(), 0))
	logWeight := func(x float64) float64 { return logZ - (x-1)*(x-1)/2 + x*x/2 - guess }
	var bridge record.Bridge
	for range 20_000 {
		var terms record.BridgeTerms
		terms.Add(logWeight(1+r.NormFloat64()), logWeight(r.NormFloat64()))
		bridge.Add(terms)
	}
	if got := bridge.LogZ(guess); !(math.Abs(got.Value-logZ) < stattest.Limit*got.StdErr && got.StdErr < 0.01) {
		t.Errorf("got %v, want %v", got, logZ)
	}
}

// With h = x²/2 and a standard normal prior, Z(β) is 1/√(1+β).
func TestSummaryFindsTheEvidenceFromUnevenVisits(t *testing.T) {
	r, ladder := rand.New(rand.NewPCG(stattest.Seed(), 1)), []float64{1, 0.4, 0}
	var batches record.Batches
	for range 30_000 {
		level, x := min(r.IntN(5), 2), r.NormFloat64()
		tally := batches.Open(len(ladder))
		tally.Visit(ladder, level, x*x/2/(1+ladder[level]))
		tally.Levels[level].Moves.Add(true)
		batches.Close()
	}
	summary := batches.Summarise(record.MaxTallies)
	for _, got := range []record.Estimate{summary.Bridge(2, true), summary.SteppingStone()} {
		if !(math.Abs(got.Value+math.Ln2/2) < stattest.Limit*got.StdErr && got.StdErr < 0.01) {
			t.Errorf("got %v, want %v", got, -math.Ln2/2)
		}
	}
}

func TestARoundTripRunsFromHotToColdAndBack(t *testing.T) {
	trips := record.NewTrips(1)
	for _, level := range []int{0, 1, 2, 1, 2, 1, 0, 0, 1, 2, 1, 0} {
		trips.Visit(level, 2)
	}
	if trips.RoundTrips != 1 || trips.Descended != 3 {
		t.Errorf("got %+v, want 1 round trip and 3 descended", trips)
	}
}
