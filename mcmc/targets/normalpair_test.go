package targets_test

import (
	"math"
	"testing"

	"modehop/mcmc/targets"
)

func TestNormalPairAgainstAFineSum(t *testing.T) {
	pair := targets.NormalPair{}
	model := pair.Model()
	for _, beta := range []float64{1, 0.125, 0.01} {
		const dx = 0.01
		var z, moment float64
		for i := -10_000; i <= 11_000; i++ {
			x := float64(i) * dx
			h := model.Energy([]float64{x})
			if plain := -math.Log(math.Exp(-x*x/2) + math.Exp(-(x-10)*(x-10)/2)); math.Abs(x) < 30 && math.Abs(h-plain) > 1e-11 {
				t.Fatalf("h(%v) = %v, want %v", x, h, plain)
			}
			z += math.Exp(-beta*h) * dx
			moment += h * math.Exp(-beta*h) * dx
		}
		for name, c := range map[string][2]float64{
			"log Z":   {pair.LogZ(beta), math.Log(z)},
			"g":       {pair.MeanEnergy(beta), moment / z},
			"density": {pair.Density(beta)(0), 1 / z},
		} {
			if math.Abs(c[0]-c[1]) > 1e-9 {
				t.Errorf("%s at β = %v: %v, want %v", name, beta, c[0], c[1])
			}
		}
	}
}
