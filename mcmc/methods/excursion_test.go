package methods_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/methods"
)

func TestExcursionIsInvariant(t *testing.T) {
	kernel := methods.Excursion[[]float64]{
		Kernel:   mcmc.RandomWalk{Update: mcmc.InTurn}, // not reversible
		Beta:     0.3,
		Home:     func(x []float64, energy float64) bool { return x[0] < 0.7 || energy > 8 },
		MaxSteps: 6,
	}
	if err := stattest.Kernel(kernel); err != nil {
		t.Error(err)
	}
}

func TestExcursionJoinsThePiecesOfASupport(t *testing.T) {
	// The likelihood is 1 on [0, 0.1], 3 on [0.9, 1], and zero between.
	model := mcmc.Model[[]float64]{
		Energy: func(x []float64) float64 {
			switch {
			case x[0] < 0.1:
				return 0
			case x[0] > 0.9:
				return -math.Log(3)
			}
			return math.Inf(1)
		},
		Start:  func(_ *rand.Rand, x *[]float64) { *x = []float64{0.05} },
		Kernel: methods.Excursion[[]float64]{Kernel: mcmc.RandomWalk{Size: 0.2, Uniform: true, Min: 0, Max: 1}},
	}
	run, err := mcmc.Sample(context.Background(), model, mcmc.Options{Seed: stattest.Seed(), Scheme: mcmc.Plain{}, Iterations: 40_000})
	if err != nil {
		t.Fatal(err)
	}
	right := run.Probability(func(x []float64) bool { return x[0] > 0.5 })
	if err := stattest.Near("the right piece's probability", right, 0.75); err != nil {
		t.Error(err)
	}
}
