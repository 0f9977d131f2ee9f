package search_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"modehop/internal/harness/stattest"
	"modehop/mcmc/internal/search"
)

var sparing = search.Effort{Climbs: 600, Evaluations: 10_000, Doublings: 4, Varied: 2, Profile: 2000, Patience: 30, Sparing: true}

// skewedProduct has ten independent, skewed coordinates, of which the first has two peaks.
// They are nine widths apart or more; at six, one fit spans both and they count as one.
func skewedProduct(r *rand.Rand) *cube {
	c, centres := &cube{}, make([]float64, 10)
	for j := range centres {
		c.names, centres[j] = append(c.names, fmt.Sprintf("%c", 'a'+j)), 3+r.Float64()
	}
	skewed := func(z float64) float64 { return z - math.Exp(z) }
	c.logLikelihood = func(x []float64) float64 {
		total := floats.LogSumExp([]float64{skewed(1.5 * (x[0] - centres[0])), skewed(1.5 * (x[0] + centres[0]))})
		for j := 1; j < len(x); j++ {
			total += skewed(1.5 * (x[j] - centres[j]))
		}
		return total
	}
	return c
}

// A climb stops short of a skewed peak, so the profiles hold higher points that are no new maxima.
func TestListsTheModesOfIndependentCoordinatesInFewClimbs(t *testing.T) {
	for i := range uint64(20) {
		s := skewedProduct(rand.New(rand.NewPCG(stattest.Seed(), i))).search(sparing)
		if report := s.Report(); !s.Separable || len(report.Modes) != 2 || report.Climbs > sparing.Climbs/4 {
			t.Errorf("problem %d: Separable is %v, and %d climbs found %d modes", i, s.Separable, report.Climbs, len(report.Modes))
		}
	}
}

func TestFindsAModeThatSpoilsIndependenceInASmallBasin(t *testing.T) {
	for i := range uint64(20) {
		r := rand.New(rand.NewPCG(stattest.Seed(), i))
		c := skewedProduct(r)
		product, first := c.logLikelihood, 1+r.IntN(7)
		centre := slices.Repeat([]float64{-7.5}, 10)
		// The basin is 1.6% of the prior.
		c.logLikelihood = func(x []float64) float64 {
			if slices.Max(x[first:first+3]) < -5 {
				return ball(x, 0.5, centre...)
			}
			return product(x)
		}
		if modes := c.search(sparing).Report().Modes; !slices.ContainsFunc(modes, func(m search.Found) bool { return floats.Distance(m.Peak.X, centre, 2) < 1 }) {
			t.Errorf("problem %d: the mode is not among the %d that were found", i, len(modes))
		}
	}
}
