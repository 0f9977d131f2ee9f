package model_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
	"modehop/mcmc/model"
)

func Example() {
	type Decay struct{ Start, Rate float64 }
	hours, counts := []float64{0, 1, 2, 3, 4, 5}, []float64{96, 63, 35, 24, 12, 9}

	decay := model.Of[Decay]{
		Priors: model.Priors{"Start": distuv.Uniform{Max: 500}, "Rate": distuv.Uniform{Max: 2}},
		Data: model.Observe(counts, func(d Decay, i int) distuv.Poisson {
			return distuv.Poisson{Lambda: d.Start * math.Exp(-d.Rate*hours[i])}
		}),
	}
	run, err := decay.Sample(context.Background(), mcmc.Options{Seed: 1, MinRoundTrips: 50})
	if err != nil {
		log.Fatal(err)
	}
	posterior, err := decay.Posterior(run)
	if err != nil {
		log.Fatal(err)
	}
	best, err := posterior.BestFit()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f counts, falling at a rate of %.2f an hour\n", best.Params.Start, best.Params.Rate)
	// Output: 98 counts, falling at a rate of 0.49 an hour
}
