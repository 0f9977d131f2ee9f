package ladder_test

import (
	"math"
	"testing"

	"modehop/mcmc/ladder"
	"modehop/mcmc/targets"
)

func TestLogWeightsAreMinusLogZ(t *testing.T) {
	hat, normal := targets.WitchsHat{}, targets.Gaussian{Dim: 30}
	for _, c := range []struct {
		g      ladder.Curve
		logZ   func(float64) float64
		levels []float64
	}{{hat.MeanEnergy, hat.LogZ, ladder.Linear(3, 0)}, {normal.MeanEnergy, normal.LogZ, ladder.Geometric(4, 1e-6)}} {
		weights, err := ladder.LogWeights(c.g, c.levels)
		if err != nil {
			t.Fatal(err)
		}
		for i, beta := range c.levels {
			if want := c.logZ(1) - c.logZ(beta); math.Abs(weights[i]-want) > 1e-8 {
				t.Errorf("the weight at β=%v is %v, want %v", beta, weights[i], want)
			}
		}
	}
	if _, err := ladder.LogWeights(normal.MeanEnergy, ladder.Linear(3, 0)); err == nil {
		t.Error("a curve that is infinite at β = 0 was accepted")
	}
}
