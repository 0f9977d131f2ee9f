package mixture

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
)

func quantilesOf(n int, quantile func(p float64) float64) []float64 {
	y := make([]float64, n)
	for i := range y {
		y[i] = quantile((float64(i) + 0.5) / float64(n))
	}
	return y
}

func TestBoxCoxNormalsAreLogNormal(t *testing.T) {
	dist, s := distuv.LogNormal{Mu: 1, Sigma: 0.8}, &State{Components: boxCoxNormals(singleGroup{median: math.E, scale: 0.8 * math.E}, 0.8, 0)}
	for _, y := range quantilesOf(50, dist.Quantile) {
		if ratio := s.Density(y) / dist.Prob(y); math.Abs(ratio-1) > 0.02 {
			t.Errorf("the density at %v is out by a factor of %v", y, ratio)
		}
	}
}

func TestOneGroupPosingAsSeveralIsNoticedAndTheRemedyWorks(t *testing.T) {
	skipIfShort(t)
	logNormal := distuv.LogNormal{Sigma: 0.8}
	for _, test := range []struct {
		advice string
		dist   interface {
			Quantile(p float64) float64
			Prob(x float64) float64
		}
		remedy Spec
	}{
		{"Fit again with Spec.Log", logNormal, Spec{MaxK: 3, Log: true}},
		{"Spec.DegreesOfFreedom: 2", distuv.StudentsT{Mu: 1, Sigma: 1, Nu: 2}, Spec{MaxK: 3, DegreesOfFreedom: 2}},
	} {
		y, options := quantilesOf(200, test.dist.Quantile), mcmc.Options{Iterations: 400}
		plain := fit(t, y, Spec{MaxK: 6}, options)
		if plain.MostProbableK() == 1 || len(plain.concerns) != 1 || !strings.Contains(plain.concerns[0], test.advice) {
			t.Error(plain)
		}
		mended := fit(t, y, test.remedy, options)
		if mended.MostProbableK() != 1 || mended.concerns != nil || mended.LogEvidence().Value < plain.LogEvidence().Value {
			t.Error(mended)
		}
		x := []float64{0.5, 1, 3}
		density, _, _ := mended.Density(append(x, math.NaN(), math.Inf(-1)))
		for i := range x {
			if math.Abs(density[i]/test.dist.Prob(x[i])-1) > 0.1 || !math.IsNaN(density[3]) || density[4] != 0 {
				t.Errorf("%s: the density at %v is %v", test.advice, x, density)
			}
		}
	}
}

func TestSkewBesideAnotherGroupIsNoticed(t *testing.T) {
	skipIfShort(t)
	y := quantilesOf(250, distuv.LogNormal{Sigma: 0.7}.Quantile)
	floats.Scale(-1, y)
	result := fit(t, append(y, typical(80, []Component{{1, -30, 1}})...), Spec{MaxK: 6}, mcmc.Options{Iterations: 400})
	if len(result.concerns) != 1 || !strings.Contains(result.concerns[0], "left-skewed") {
		t.Error(result)
	}
}

func TestNormalGroupsAreNotCalledSkewed(t *testing.T) {
	skipIfShort(t)
	for _, groups := range [][]Component{{{0.7, 10, 1}, {0.3, 13.5, 1}}, {{0.9, 10, 1}, {0.1, 18, 4}}} {
		if result := fit(t, typical(300, groups), Spec{MaxK: 4}, mcmc.Options{Iterations: 400}); result.concerns != nil || strings.Contains(result.String(), "one group") {
			t.Error(result)
		}
	}
}
