package mixture_test

import (
	"context"
	"fmt"
	"log"

	"modehop/datasets"
	"modehop/mcmc"
	"modehop/mcmc/mixture"
)

func ExampleFit() {
	_, waiting := datasets.OldFaithful()
	result, err := mixture.Fit(context.Background(), waiting, mixture.Spec{K: 2}, mcmc.Options{Seed: 1, MinRoundTrips: 100})
	if err != nil {
		log.Fatal(err)
	}
	groups, err := result.Groups(2)
	if err != nil {
		log.Fatal(err)
	}
	for _, g := range groups {
		fmt.Printf("%.0f%% of waits last about %.0f minutes\n", 100*g.Weight.Median, g.Mean.Median)
	}
	fmt.Println(result.Verdict().Healthy)
	// Output:
	// 36% of waits last about 55 minutes
	// 64% of waits last about 80 minutes
	// true
}
