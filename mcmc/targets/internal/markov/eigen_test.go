package markov

import (
	"math"
	"slices"
	"testing"
)

// A lazy walk on a ring of n sites has eigenvalues 1/2 + cos(2πk/n)/2.
func TestRing(t *testing.T) {
	for _, n := range []int{2, 3, 17, 150} {
		got, err := SecondEigenvalue(slices.Repeat([]float64{1 / float64(n)}, n), func(dst, src []float64) {
			for i := range dst {
				dst[i] = src[i]/2 + (src[(i+1)%n]+src[(i+n-1)%n])/4
			}
		})
		if want := 0.5 + math.Cos(2*math.Pi/float64(n))/2; err != nil || math.Abs(got-want) > 1e-9 {
			t.Errorf("n = %d: got %v, %v; want %v", n, got, err, want)
		}
	}
}

func TestChainThatNeverMovesIsAnError(t *testing.T) {
	if got, err := SecondEigenvalue([]float64{0.5, 0.25, 0.25}, func(dst, src []float64) { copy(dst, src) }); err == nil {
		t.Errorf("got %v and no error", got)
	}
}
