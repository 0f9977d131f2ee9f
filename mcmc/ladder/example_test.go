package ladder_test

import (
	"fmt"
	"log"
	"math/rand/v2"

	"modehop/mcmc/ladder"
)

func ExampleGeometric() {
	levels := ladder.Geometric(4, 1.0/8)
	fmt.Printf("%.3f\n", levels)
	fmt.Printf("%.2f\n", ladder.ThermalSteps(levels, 1, 10))
	// Output:
	// [1.000 0.500 0.250 0.125]
	// [1.00 3.04 5.92 10.00]
}

// The levels crowd where the mean energy changes fastest.
func ExampleOptimal() {
	g := func(beta float64) float64 { return -10 * beta * beta * beta }
	best, err := ladder.Optimal(g, 5, ladder.Linear(1001, 0.1))
	if err != nil {
		log.Fatal(err)
	}
	for _, levels := range [][]float64{ladder.Geometric(5, 0.1), best} {
		fmt.Printf("%.2f has sum of squares %.2f\n", levels, ladder.SumOfSquares(g, levels))
	}
	// Output:
	// [1.00 0.56 0.32 0.18 0.10] has sum of squares 4.00
	// [1.00 0.86 0.70 0.48 0.10] has sum of squares 1.91
}

// From the energies of one hot run to a ladder. The model is a normal
// distribution in two dimensions, whose best ladder is geometric.
func ExampleReweight() {
	const hottest = 1.0 / 8
	rng := rand.New(rand.NewPCG(1, 2))
	energies := make([]float64, 100_000)
	for i := range energies {
		energies[i] = rng.ExpFloat64() / hottest
	}

	anchors, err := ladder.Reweight(energies, hottest, ladder.Geometric(8, hottest))
	if err != nil {
		log.Fatal(err)
	}
	if warning := anchors.Warning(); warning != "" {
		log.Fatal(warning)
	}
	g, err := ladder.Interpolate(anchors)
	if err != nil {
		log.Fatal(err)
	}
	levels, err := ladder.Optimal(g, 4, ladder.Linear(1001, hottest))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", levels[:3])
	// Output: [1.00 0.50 0.25]
}
