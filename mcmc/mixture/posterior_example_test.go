package mixture_test

import (
	"context"
	"fmt"

	"modehop/datasets"
	"modehop/mcmc"
	"modehop/mcmc/ladder"
	"modehop/mcmc/mixture"
)

// Under tempering the first component visits all three of the galaxies'
// clusters. Alone, a chain would keep it in one.
func ExampleNew() {
	posterior, err := mixture.New(datasets.Galaxies(), mixture.BehrensPrior(), 3, 3)
	if err != nil {
		panic(err)
	}
	levels := ladder.Geometric(6, 1.0/8)
	sweep := posterior.RandomWalk(ladder.ThermalSteps(levels, 1, 25), ladder.ThermalSteps(levels, 2, 50))
	run, err := mcmc.Sample(context.Background(), posterior.Model(sweep),
		mcmc.Options{Seed: 1, Scheme: mcmc.ParallelTempering{Ladder: levels}, BurnIn: 1000, Iterations: 15_000})
	if err != nil {
		panic(err)
	}
	visited := map[string]bool{}
	for _, mean := range run.Draws("mu1") {
		switch {
		case mean < 15:
			visited["near"] = true
		case mean < 27:
			visited["middle"] = true
		default:
			visited["far"] = true
		}
	}
	fmt.Println(visited)
	// Output: map[far:true middle:true near:true]
}
