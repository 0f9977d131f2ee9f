package mcmc_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
)

// Two narrow modes, with a fifth of the mass in the one at −3. The evidence is 1/20.
func ExampleSample() {
	left, right := distuv.Normal{Mu: -3, Sigma: 0.01}, distuv.Normal{Mu: 4, Sigma: 0.3}
	problem := mcmc.Problem{
		Params:        []mcmc.Param{{Name: "x", Prior: distuv.Uniform{Min: -10, Max: 10}}},
		LogLikelihood: func(p []float64) float64 { return math.Log(0.2*left.Prob(p[0]) + 0.8*right.Prob(p[0])) },
	}
	run, err := mcmc.Sample(context.Background(), problem, mcmc.Options{Seed: 1, MinRoundTrips: 500})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("healthy:", run.Verdict().Healthy)
	fmt.Printf("P(x < 0) = %.1f\n", run.Probability(func(p []float64) bool { return p[0] < 0 }).Value)
	fmt.Printf("log Z = %.1f\n", run.LogEvidence().Value)
	// Output:
	// healthy: true
	// P(x < 0) = 0.2
	// log Z = -3.0
}

// A state of any type needs a kernel. Here it is a number from 0 to 99, and
// the mass is shared equally between two peaks.
func ExampleModel() {
	model := mcmc.Model[int]{
		Energy: func(n int) float64 { return 3 * math.Abs(math.Abs(float64(n-50))-25) },
		Draw:   func(r *rand.Rand, n *int) { *n = r.IntN(100) },
		Kernel: mcmc.KernelFunc[int](func(c *mcmc.Chain[int]) {
			*c.Scratch() = (c.State + 97 + c.Rand.IntN(7)) % 100
			c.Propose(0)
		}),
	}
	run, err := mcmc.Sample(context.Background(), model, mcmc.Options{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("P(n < 50) = %.1f\n", run.Probability(func(n []float64) bool { return n[0] < 50 }).Value)
	// Output: P(n < 50) = 0.5
}

// A saved run can be extended.
func ExampleLoad() {
	folder, err := os.MkdirTemp("", "example")
	if err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(folder) }()
	problem := mcmc.Problem{
		Params:        []mcmc.Param{{Name: "x", Prior: distuv.UnitNormal}},
		LogLikelihood: func(p []float64) float64 { return -p[0] * p[0] },
	}
	path := filepath.Join(folder, "fit.run")
	if _, err := mcmc.Sample(context.Background(), problem, mcmc.Options{Iterations: 100, Checkpoint: path}); err != nil {
		panic(err)
	}

	saved, err := mcmc.Load(path)
	if err != nil {
		panic(err)
	}
	longer, err := mcmc.Sample(context.Background(), problem, mcmc.Options{Iterations: 250, Resume: saved})
	if err != nil {
		panic(err)
	}
	fmt.Println(saved.Len(), longer.Len(), saved.Draws("x")[99] == longer.Draws("x")[99])
	// Output: 100 250 true
}
