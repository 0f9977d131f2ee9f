package evidence_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"modehop/mcmc/evidence"
)

func TestArithmeticCarriesTheErrorThatSimulationShows(t *testing.T) {
	a, b := evidence.Estimate{Value: 3, StdErr: 0.03}, evidence.Estimate{Value: -1, StdErr: 0.04}
	for name, c := range map[string]struct {
		got evidence.Estimate
		of  func(x, y float64) float64
	}{
		"Add":   {a.Add(b), func(x, y float64) float64 { return x + y }},
		"Sub":   {a.Sub(b), func(x, y float64) float64 { return x - y }},
		"Scale": {a.Scale(-2), func(x, _ float64) float64 { return -2 * x }},
		"Exp":   {a.Sub(b).Exp(), func(x, y float64) float64 { return math.Exp(x - y) }},
	} {
		r, values := rand.New(rand.NewPCG(1, 2)), make([]float64, 20_000)
		for i := range values {
			values[i] = c.of(a.Value+a.StdErr*r.NormFloat64(), b.Value+b.StdErr*r.NormFloat64())
		}
		// The standard deviation of so many values is known to 0.5%.
		if sd := stat.StdDev(values, nil); c.got.Value != c.of(a.Value, b.Value) || math.Abs(c.got.StdErr/sd-1) > 0.025 {
			t.Errorf("%s gives %v, and simulation an error of %v", name, c.got, sd)
		}
	}
}
