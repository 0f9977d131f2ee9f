package mcmc_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
)

type (
	kernel = mcmc.Kernel[[]float64]
	chain  = mcmc.Chain[[]float64]
)

var (
	walk       = mcmc.RandomWalk{Size: 0.8}
	sweep      = mcmc.RandomWalk{Size: 0.8, Update: mcmc.InTurn}
	toPrior    = []float64{1, 0.5, 0.15, 0}
	toLukewarm = []float64{1, 0.6, 0.3}
)

func TestKernelsAreInvariant(t *testing.T) {
	for name, k := range map[string]kernel{
		"joint walk":     walk,
		"walk in turn":   sweep,
		"uniform walk":   mcmc.RandomWalk{Size: 1.5, Uniform: true, Widen: true, Update: mcmc.OneAtRandom, Scales: []float64{1, 2}},
		"slice":          mcmc.Slice{Width: 0.7, MaxSteps: 4},
		"Hamiltonian":    mcmc.Hamiltonian{Size: 0.15, Steps: 5},
		"untuned":        mcmc.AdaptiveMetropolis{},
		"cycle":          mcmc.Cycle[[]float64](walk, mcmc.Slice{Width: 1}),
		"choice, repeat": mcmc.Choose(mcmc.Repeat[[]float64](2, walk), kernel(sweep)),
	} {
		t.Run(name, func(t *testing.T) {
			if err := stattest.Kernel(k); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestReflectedWalkAndGibbsAreInvariant(t *testing.T) {
	target := stattest.Skewed
	exact := mcmc.Gibbs(func(r *rand.Rand, beta float64, x *[]float64) { target.Exact(beta)(r, x) })
	for _, k := range []kernel{mcmc.RandomWalk{Size: 1, Min: 0, Max: math.Inf(1)}, exact} {
		if err := stattest.Invariant(target.Model(k), 0.5, target.Exact(0.5), target.Scores(0.5)); err != nil {
			t.Error(err)
		}
	}
}

// scaleWithoutJacobian forgets the Hastings term of a multiplicative move.
var scaleWithoutJacobian = mcmc.KernelFunc[[]float64](func(c *chain) {
	y := *c.Scratch()
	factor := math.Exp(0.5 * c.Rand.NormFloat64())
	y[0], y[1] = y[0]*factor, y[1]*factor
	c.Propose(0)
})

func TestHarnessCatchesWrongKernels(t *testing.T) {
	if stattest.Kernel(scaleWithoutJacobian) == nil {
		t.Error("a move without its Jacobian passed")
	}
	if stattest.Kernel(mcmc.KernelFunc[[]float64](func(*chain) {})) == nil {
		t.Error("a kernel that does nothing passed")
	}
	options := mcmc.Options{Scheme: mcmc.ParallelTempering{Ladder: toPrior}, Iterations: 300}
	if stattest.Scheme(mcmc.Cycle[[]float64](walk, scaleWithoutJacobian), options) == nil {
		t.Error("a scheme on a wrong kernel passed")
	}
}

func TestSchemesAreInvariant(t *testing.T) {
	for name, scheme := range map[string]mcmc.Scheme{
		"plain":                mcmc.Plain{},
		"transitions":          mcmc.TemperedTransitions{Ladder: toLukewarm},
		"transitions to prior": mcmc.TemperedTransitions{Ladder: toPrior, ColdSteps: 1},
		"cold ends":            mcmc.TemperedTransitions{Ladder: toLukewarm, ColdEnds: true},
		"non-reversible":       mcmc.ParallelTempering{Ladder: toPrior},
		"even or odd":          mcmc.ParallelTempering{Ladder: toLukewarm, Swaps: mcmc.EvenOrOdd},
		"random pair":          mcmc.ParallelTempering{Ladder: toPrior, Swaps: mcmc.RandomPair, LocalSteps: 2},
		"every pair":           mcmc.ParallelTempering{Ladder: toPrior, Swaps: mcmc.EveryPair},
	} {
		t.Run(name, func(t *testing.T) {
			if err := stattest.Scheme(sweep, mcmc.Options{Scheme: scheme, BurnIn: 200, Iterations: 1000}); err != nil {
				t.Error(err)
			}
		})
	}
}
