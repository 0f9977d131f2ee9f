package targets_test

import (
	"context"
	"testing"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/targets"
)

func TestSplittingAgreesWithItsExactAnswers(t *testing.T) {
	target := targets.Splitting{{Beta: 0, LogOdds: 1, Energy: 2}, {Beta: 0.5, LogOdds: -1, Energy: -1.5}}
	run, err := mcmc.Sample(context.Background(), target.Model(),
		mcmc.Options{Seed: stattest.Seed(), Scheme: mcmc.ParallelTempering{Ladder: []float64{1, 0.5, 0}}, Iterations: 20_000})
	if err != nil {
		t.Fatal(err)
	}
	for j, name := range run.Names() {
		if err := stattest.Near(name, run.Mean(name), target[j].Probability(1)); err != nil {
			t.Error(err)
		}
	}
	if err := stattest.Near("log Z", run.LogEvidence(), target.LogZ(1)); err != nil {
		t.Error(err)
	}
	if _, err := mcmc.Sample(context.Background(), targets.Splitting{}.Model(), mcmc.Options{Scheme: mcmc.Plain{}, Iterations: 1}); err == nil {
		t.Error("a target with no splits was sampled")
	}
}
