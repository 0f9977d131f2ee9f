package ladder_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"modehop/mcmc/ladder"
)

func TestInterpolateReproducesAFallingCubic(t *testing.T) {
	cubic := func(b float64) float64 { return 5 - b + b*b - 2*b*b*b }
	var anchors ladder.Anchors
	for _, b := range []float64{0.3, 1, 0.1} {
		anchors = append(anchors, ladder.Anchor{Beta: b, Mean: cubic(b), Variance: 1 - 2*b + 6*b*b})
	}
	g, err := ladder.Interpolate(anchors)
	if err != nil {
		t.Fatal(err)
	}
	for _, b := range ladder.Linear(50, 0.1) {
		if !(math.Abs(g(b)-cubic(b)) < 1e-13) {
			t.Errorf("g(%v) = %v, want %v", b, g(b), cubic(b))
		}
	}
	if !math.IsNaN(g(0.09)) || !math.IsNaN(g(1.01)) {
		t.Error("the curve extrapolates")
	}
	if anchors[0].Beta != 0.3 {
		t.Error("the caller's anchors were reordered")
	}
}

func TestInterpolateNeverRises(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for trial := range 300 {
		noise := float64(trial % 2)
		var anchors ladder.Anchors
		for _, b := range ladder.Linear(2+rng.IntN(6), 0.1) {
			anchors = append(anchors, ladder.Anchor{Beta: b, Mean: 1/b + noise*rng.NormFloat64(), Variance: math.Exp(3 * rng.NormFloat64())})
		}
		g, err := ladder.Interpolate(anchors)
		if err != nil {
			t.Fatal(err)
		}
		grid := ladder.Linear(500, 0.1)
		for k := 1; k < len(grid); k++ {
			if !(g(grid[k]) >= g(grid[k-1])-1e-13) {
				t.Fatalf("rises at β = %v through %+v", grid[k], anchors)
			}
		}
		for _, a := range anchors {
			if noise == 0 && math.Abs(g(a.Beta)-a.Mean) > 1e-13 {
				t.Fatalf("misses %+v: %v", a, g(a.Beta))
			}
		}
	}
}

func TestInterpolateRejectsBadAnchors(t *testing.T) {
	for want, anchors := range map[string]ladder.Anchors{
		"at least two": {{Beta: 1}},
		"share β = 1":  {{Beta: 1}, {Beta: 1}},
		"variance -2":  {{Beta: 1, Variance: -2}, {Beta: 0}},
		"mean NaN":     {{Beta: 1}, {Mean: math.NaN()}},
	} {
		if _, err := ladder.Interpolate(anchors); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
