package targets_test

import (
	"context"
	"math"
	"testing"

	"gonum.org/v1/gonum/diff/fd"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/targets"
)

func TestGammaAgreesWithItsDraws(t *testing.T) {
	target := targets.Gamma{Dim: 3, Shape: 4}
	for _, beta := range []float64{1, 0.1} {
		central := &fd.Settings{Formula: fd.Central}
		if slope := fd.Derivative(target.LogZ, beta, central); math.Abs(slope/target.MeanEnergy(beta)+1) > 1e-5 {
			t.Errorf("at β=%v the slope of log Z is %v, but the mean energy %v", beta, slope, target.MeanEnergy(beta))
		}
		if slope := fd.Derivative(target.MeanEnergy, beta, central); math.Abs(slope/target.EnergyVariance(beta)+1) > 1e-4 {
			t.Errorf("at β=%v the slope of g is %v, but the variance %v", beta, slope, target.EnergyVariance(beta))
		}
		run, err := mcmc.Sample(context.Background(), target.Model(),
			mcmc.Options{Seed: stattest.Seed(), Scheme: mcmc.Plain{Beta: beta}, Iterations: 20_000})
		if err == nil {
			err = stattest.Near("the mean energy", stattest.Mean(run.Energies()), target.MeanEnergy(beta))
		}
		if err != nil {
			t.Error(err)
		}
	}
	if bad := (targets.Gamma{Shape: 0.5}); !math.IsNaN(bad.LogZ(1)) || !math.IsNaN(bad.MeanEnergy(1)) || !math.IsNaN(bad.EnergyVariance(1)) {
		t.Error("a shape below 1 has exact answers")
	}
}
