package mixture

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"modehop/datasets"
	"modehop/mcmc"
)

// BenchmarkFit runs whole fits on one core, until they stop by themselves.
func BenchmarkFit(b *testing.B) {
	truth := &State{Components: []Component{{0.5, 0, 1}, {0.3, 3, 0.5}, {0.2, 8, 2}}}
	r := rand.New(rand.NewPCG(1, 2))
	for _, y := range [][]float64{datasets.Galaxies(), simulate(r, truth, 10_000, 0), simulate(r, truth, 100_000, 0)} {
		for _, k := range []int{3, 0} {
			b.Run(fmt.Sprintf("n=%d/K=%d", len(y), k), func(b *testing.B) {
				for b.Loop() {
					result, err := Fit(b.Context(), y, Spec{K: k}, mcmc.Options{Seed: 1, Workers: 1})
					if err != nil || !result.Verdict().Healthy {
						b.Fatal(result, err)
					}
					b.ReportMetric(float64(result.Run.Evaluations), "evaluations")
					b.ReportMetric(result.LogEvidence().StdErr, "logZ-error")
				}
			})
		}
	}
}
