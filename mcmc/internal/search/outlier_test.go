package search_test

import (
	"slices"
	"testing"

	"modehop/mcmc/internal/proposal"
	"modehop/mcmc/internal/search"
)

func TestKeepCopiesTheHighestOutliers(t *testing.T) {
	var list []search.Outlier
	reused := proposal.Point{X: []float64{0}}
	for _, weight := range []float64{3, 9, 1, 7, 5, 8, 2, 6, 4} {
		reused.X[0] = weight
		list = search.Keep(list, search.Outlier{Point: reused, LogWeight: weight})
	}
	var got []float64
	for _, c := range list {
		got = append(got, c.X[0])
	}
	if want := []float64{9, 8, 7, 6, 5, 4}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
