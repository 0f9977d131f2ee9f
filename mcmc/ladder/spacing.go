package ladder

import (
	"errors"
	"fmt"
	"math"
)

// Geometric returns n levels from 1 down to hottest with a constant ratio
// between neighbours. It is the best spacing for a normal distribution
// (Neal 1994), and the usual first choice.
//
// It needs n ≥ 2 and 0 < hottest < 1, or n = 1 for the ladder {1}. Other
// arguments give a ladder of NaN, which [Check] and every sampler reject.
func Geometric(n int, hottest float64) []float64 {
	if hottest == 0 {
		hottest = math.NaN()
	}
	return spaced(n, hottest, func(t float64) float64 { return math.Pow(hottest, t) })
}

// Linear returns n equally spaced levels from 1 down to hottest. Its arguments
// are those of [Geometric], except that hottest may be 0.
func Linear(n int, hottest float64) []float64 {
	return spaced(n, hottest, func(t float64) float64 { return 1 - t*(1-hottest) })
}

// AntiGeometric returns the mirror image of [Geometric]: the same gaps in the
// opposite order, so that the levels crowd at the cold end. It suits a model
// whose mean energy changes fastest near β = 1 (Behrens 2008, chapter 7).
func AntiGeometric(n int, hottest float64) []float64 {
	if hottest == 0 {
		hottest = math.NaN()
	}
	return spaced(n, hottest, func(t float64) float64 { return 1 + hottest - math.Pow(hottest, 1-t) })
}

// spaced evaluates beta at n equidistant points of [0, 1], with exact ends.
func spaced(n int, hottest float64, beta func(t float64) float64) []float64 {
	if n == 1 {
		return []float64{1}
	}
	// Not nil: a sampler would take that as a request for its default ladder.
	levels := make([]float64, max(n, 1))
	if n < 1 || !(hottest >= 0 && hottest < 1) {
		for i := range levels {
			levels[i] = math.NaN()
		}
		return levels
	}
	for i := range levels {
		levels[i] = beta(float64(i) / float64(n-1))
	}
	levels[0], levels[n-1] = 1, hottest
	return levels
}

// Check reports why levels is not a ladder, or nil if it is one: it starts at
// β = 1, falls strictly, and stays at or above 0.
func Check(levels []float64) error {
	if len(levels) == 0 {
		return errors.New("ladder: no levels; try ladder.Geometric(10, 0.01)")
	}
	for i, beta := range levels {
		switch {
		case math.IsNaN(beta):
			return fmt.Errorf("ladder: level %d is NaN; a spacing needs at least one level and a hottest β between 0 and 1, which only ladder.Linear may put at 0", i)
		case i == 0 && beta != 1:
			return fmt.Errorf("ladder: the first level is %v; list β cold first, starting at 1", beta)
		case beta < 0:
			return fmt.Errorf("ladder: level %d is %v; β cannot be negative", i, beta)
		case i > 0 && beta >= levels[i-1]:
			return fmt.Errorf("ladder: level %d (β = %v) is not below level %d (β = %v); β must fall strictly", i, beta, i-1, levels[i-1])
		}
	}
	return nil
}
