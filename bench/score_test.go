package main

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestScoresFollowTheirDefinition(t *testing.T) {
	p := problem{name: "coin", logZ: 1, weights: []float64{0.5, 0.5}}
	s := newScore(p, "x", []trial{{[]float64{0.6, 0.4}, 1.5, 1, 0}, {[]float64{0.4, 0.6}, 0.5, 3, 0}})
	var text strings.Builder
	if err := writeCSV(&text, []score{s}); err != nil {
		t.Fatal(err)
	}
	// 0.25/0.01 draws and 1/0.25, in 2 seconds.
	if want := "problem,sampler,weights_score,evidence_score\ncoin,x,12.5,2\n"; text.String() != want {
		t.Errorf("got %q, want %q", text.String(), want)
	}
}

func TestModesAreNumberedOnceAndWeighOne(t *testing.T) {
	for want, means := range [][]float64{{1, 2, 3}, {1, 3, 2}, {2, 1, 3}, {3, 1, 2}, {2, 3, 1}, {3, 2, 1}} {
		if got := ordering(means...); got != want {
			t.Errorf("order %d is numbered %d", want, got)
		}
	}
	for _, p := range problems() {
		if total := floats.Sum(p.weights); math.Abs(total-1) > 1e-12 {
			t.Errorf("%s: the weights sum to %v", p.name, total)
		}
	}
}
