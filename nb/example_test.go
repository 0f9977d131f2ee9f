package nb_test

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
	"modehop/mcmc/ladder"
	"modehop/nb"
)

var problem = mcmc.Problem{
	Params:        []mcmc.Param{{Name: "x", Prior: distuv.Uniform{Min: -5, Max: 5}}},
	LogLikelihood: func(p []float64) float64 { return -20 * math.Abs(p[0]*p[0]-4) },
}

var run = nb.Keep(func(ctx context.Context) (*mcmc.Run, error) {
	scheme := mcmc.ParallelTempering{Ladder: ladder.Geometric(6, 0.01)}
	return mcmc.Sample(ctx, problem, mcmc.Options{Seed: nb.Seed(), Scheme: scheme, Iterations: 2000})
})

func ExampleKeep() {
	// The first use samples. Later ones, in any cell, read the run from disk.
	nb.Show(run().Len())
	// Output: 2000
}

func ExampleShow() {
	t := nb.Table{Title: "Two ladders", Columns: []string{"ladder", "acceptance", "τ"}}
	t.Add("geometric", mcmc.Estimate{Value: 0.0812, StdErr: 0.0012}, 204.71)
	t.Add("optimal", mcmc.Estimate{Value: 0.0893, StdErr: 0.0021}, 98.23)
	nb.Show(t)
	// Output:
	// Two ladders
	// ladder          acceptance      τ
	// geometric  0.0812 ± 0.0012  204.7
	// optimal    0.0893 ± 0.0021   98.2
}

func ExampleCheck() {
	nb.Check(
		nb.Claim{ID: "pi", What: "a fraction", Paper: nb.Approximate(3.14), Reference: math.Pi, Tolerance: 0.01, Measured: 22.0 / 7},
		nb.Claim{ID: "modes", What: "modes found", Reference: 2, Measured: 2},
	)
	// Output:
	// claim  quantity     paper   ours  reference  tolerance  verdict
	// pi     a fraction    3.14  3.143     3.1416       0.01  ✓ approximate
	// modes  modes found      –      2          2          0  ✓ new
}
