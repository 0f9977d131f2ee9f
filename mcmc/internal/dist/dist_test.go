package dist

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestSmallGammaQuantilesInvertTheCDF(t *testing.T) {
	for _, d := range []interface {
		Dist
		CDF(float64) float64
	}{distuv.Gamma{Alpha: 0.1, Beta: 3}, distuv.Gamma{Alpha: 0.02, Beta: 1}, distuv.ChiSquared{K: 0.3}, distuv.InverseGamma{Alpha: 0.02, Beta: 2}} {
		for _, p := range []float64{1e-4, 0.1, 0.6, 0.9999} {
			if got := d.CDF(Quantile(d, p)); !(math.Abs(got/p-1) < 1e-9) {
				t.Errorf("%s: the quantile at %v has the probability %v", Describe(d), p, got)
			}
		}
	}
}

type written struct{ logProb, quantile func(float64) float64 }

func (w written) LogProb(x float64) float64  { return w.logProb(x) }
func (w written) Quantile(p float64) float64 { return w.quantile(p) }

func TestInspectTellsAtomsFromApproximations(t *testing.T) {
	normal := distuv.UnitNormal
	steps := func(p float64) float64 { return (math.Floor(min(p*2000, 1999)) + 0.5) / 2000 }
	bands := func(x float64) float64 {
		if x >= 0 && x <= 1 || x >= 5 && x <= 6 {
			return -math.Ln2
		}
		return math.Inf(-1)
	}
	for name, c := range map[string]struct {
		written
		atoms bool
	}{
		"a table of quantiles": {written{normal.LogProb, func(p float64) float64 { return normal.Quantile(steps(p)) }}, false},
		"a bracketed search":   {written{normal.LogProb, func(p float64) float64 { return min(max(normal.Quantile(p), -50), 50) }}, false},
		"two bands":            {written{bands, func(p float64) float64 { return 2*p + 4*math.Floor(min(2*p, 1)) }}, false},
		"a fine lattice":       {written{func(float64) float64 { return -math.Log(2000) }, steps}, true},
		"a censored normal":    {written{normal.LogProb, func(p float64) float64 { return max(normal.Quantile(p), -3.5) }}, true},
	} {
		r := Inspect(c.written)
		if r.Atoms != c.atoms || !c.atoms && !(r.Mismatch < 1e-3 && math.Abs(r.LogMass) < 0.05) || name == "a bracketed search" && r.Leaks {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

func TestScoreGoesOnBeyondTheLastQuantile(t *testing.T) {
	s := Score{Dist: distuv.Exponential{Rate: 2}, Tails: true}
	z := s.Coordinate(300)
	slope := s.Value(z+1) - s.Value(z)
	if got, want := s.LogProb(z), s.Dist.LogProb(300)+math.Log(slope); math.Abs(s.Value(z)-300) > 1e-9 || math.Abs(got-want) > 1e-4 {
		t.Errorf("at %v the value is %v and the log density %v, want 300 and %v", z, s.Value(z), got, want)
	}
}
