package mcmc_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"modehop/mcmc"
)

func TestAuxiliaryVariablesAreKeptButNotJudged(t *testing.T) {
	// The second value only ever grows, which no diagnostic would pass.
	model := mcmc.Model[[2]float64]{
		Energy: func(x [2]float64) float64 { return x[0] * x[0] / 2 },
		Start:  func(*rand.Rand, *[2]float64) {},
		Kernel: mcmc.Gibbs(func(r *rand.Rand, _ float64, x *[2]float64) { *x = [2]float64{r.NormFloat64(), x[1] + 1} }),
		Names:  []string{"x", "age"},
		Record: func(x [2]float64, out []float64) { copy(out, x[:]) },
	}
	options := mcmc.Options{Scheme: mcmc.Plain{}, Iterations: 2000}
	for auxiliary, judged := range []bool{true, false} {
		model.Auxiliary = auxiliary
		run, err := mcmc.Sample(t.Context(), model, options)
		if err != nil {
			t.Fatal(err)
		}
		if strings.Contains(run.Verdict().String(), "of age") != judged || len(run.Summary()) != 2-auxiliary || run.Draws("age")[1999] != 2000 {
			t.Errorf("with %d auxiliary variables: %v", auxiliary, run)
		}
	}
	model.Auxiliary = 3
	if _, err := mcmc.Sample(t.Context(), model, options); err == nil || !strings.Contains(err.Error(), "Auxiliary is 3") {
		t.Errorf("got %v for too many auxiliary variables", err)
	}
}
