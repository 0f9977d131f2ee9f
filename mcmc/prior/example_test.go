package prior_test

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc/prior"
)

func ExampleTruncate() {
	mass := prior.Truncate(distuv.Normal{Mu: 1, Sigma: 2}, 0, math.Inf(1))
	fmt.Printf("from %v, with median %.2f\n", mass.Quantile(0), mass.Quantile(0.5))
	// Output: from 0, with median 1.79
}

func ExampleFromQuantile() {
	// The inclination of an orbit whose axis points anywhere.
	inclination := prior.FromQuantile(func(u float64) float64 { return math.Acos(1 - 2*u) })
	fmt.Printf("a quarter are below %.0f°\n", inclination.Quantile(0.25)*180/math.Pi)
	// Output: a quarter are below 60°
}
