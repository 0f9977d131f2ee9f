package search_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"modehop/internal/harness/stattest"
	"modehop/mcmc/internal/search"
)

// Data from two seasons fit a frequency nearly as well when it gains one cycle
// between them. With the phase counted from between the seasons, that alias has the opposite phase.
func TestFindsAFrequencyFromItsAliasOfOppositePhase(t *testing.T) {
	const problems, year, season = 100, 365.0, 160.0
	missed := 0
	for i := range uint64(problems) {
		r := rand.New(rand.NewPCG(stattest.Seed(), i))
		// The frequency's prior spans a factor of 8000, and the phase's one turn.
		frequency := func(x float64) float64 { return 0.01 * math.Exp(0.45*x) }
		signal := func(x []float64, at float64) float64 {
			return math.Exp(x[1]) * math.Sin(2*math.Pi*frequency(x[0])*at+x[2]*math.Pi/10)
		}
		truth := []float64{4 + 2*r.Float64(), 0.5, 1 + 8*r.Float64()}
		times, values := make([]float64, 100), make([]float64, 100)
		for k := range times {
			times[k] = year*(float64(k%2)-0.5) + season*(r.Float64()-0.5)
			values[k] = signal(truth, times[k]) + r.NormFloat64()
		}
		// The last two coordinates hardly matter, as an orbit's eccentricity does not.
		c := &cube{names: []string{"frequency", "amplitude", "phase", "a", "b"}, logLikelihood: func(x []float64) float64 {
			total := ball(x[3:], 5, 0, 0)
			for k, at := range times {
				residual := values[k] - signal(x, at)
				total -= residual * residual / 2
			}
			return total
		}}
		gap := math.Log(1+1/year/frequency(truth[0])) / 0.45
		alias := []float64{truth[0] + gap, truth[1], truth[2] - 10, 0, 0}
		s := c.search(search.Effort{Varied: 2, Profile: 2000, Patience: 30, Sparing: true}, alias)
		if !slices.ContainsFunc(s.Report().Modes, func(m search.Found) bool { return math.Abs(m.Peak.X[0]-truth[0]) < gap/2 }) {
			missed++
		}
	}
	// With no climbs from the prior, the profiles alone miss about 3 in 100. The limit is five standard errors more.
	if missed > 12 {
		t.Errorf("the search missed the frequency in %d of %d problems", missed, problems)
	}
}

// A profile that passes a few modes is no period, and does not stand in for the climbs from the prior.
func TestAFewModesInARowGetTheFullClimbs(t *testing.T) {
	c := &cube{names: []string{"a", "b", "c", "d", "e", "f", "g", "h"}, logLikelihood: func(x []float64) float64 {
		best := math.Inf(-1)
		for _, centre := range []float64{-7.5, -2.5, 2.5, 7.5} {
			best = max(best, -10*math.Pow(1+math.Pow(x[0]-centre, 2)+floats.Dot(x[1:], x[1:]), 0.7))
		}
		return best
	}}
	if s := c.search(sparing); s.Rugged || s.FromPrior < sparing.Climbs*2/3 {
		t.Errorf("Rugged is %v, after %d climbs from the prior", s.Rugged, s.FromPrior)
	}
}
