package mixture

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
)

func TestIndependenceMoveIsInvariant(t *testing.T) {
	for _, prior := range testPriors {
		w := roundedSweep(t, prior, 2, 2)
		// A reference of the prior is a poor one, and so leaves the ratio much to correct.
		r, draws := rand.New(rand.NewPCG(stattest.Seed(), 1)), make([]draw, 300)
		for i := range draws {
			s := new(State)
			w.draw(r, s)
			draws[i].components = s.Components
		}
		if err := invariance(w, 1)(w.independenceMove(newReference(w.Posterior, draws, []float64{0})).Step); err != nil {
			t.Errorf("under %+v: %v", prior, err)
		}
	}
}

func TestIndependenceMoveKnowsNothingOfTheLabelsSymmetry(t *testing.T) {
	y := typical(100, []Component{{0.5, 0, 1}, {0.5, 20, 1}})
	p, err := New(y, BehrensPrior(), 2, 2)
	if err != nil {
		t.Fatal(err)
	}
	result := fit(t, y, Spec{K: 2, Prior: p.prior}, mcmc.Options{Scheme: mcmc.ParallelTempering{Ladder: []float64{1, 0.2, 0.04, 0.008, 0}}, BurnIn: 200, Iterations: 500})
	draws := result.draws(2, 500)
	for _, d := range draws {
		byMean(d.components)
	}
	w := newSweep(p, y)
	w.moves = w.independenceMove(newReference(p, draws, result.Run.Energies()))
	model := p.Model(w)
	model.Start = func(_ *rand.Rand, s **State) {
		allocated(s).copyFrom(&State{Components: draws[0].components, VarianceScale: 1})
	}
	run := sample(t, model, mcmc.Options{Scheme: mcmc.Plain{}, Iterations: 1000})
	if switched := run.Probability(func(x []float64) bool { return x[1] > x[4] }); switched.Value > 0 || run.Acceptance.Value() < 0.3 {
		t.Errorf("the labels were switched in %v of the draws, and %v of proposals were accepted", switched, run.Acceptance.Value())
	}
}

// With two values, the mean likelihood of draws from the prior is a good estimate.
func TestEvidenceAndItsErrorAreRight(t *testing.T) {
	skipIfShort(t)
	for i, spec := range []Spec{{K: 3, Prior: testPriors[0], Resolution: 2}, {MaxK: 3, Prior: testPriors[1], Resolution: 2}} {
		minK, maxK := spec.limits()
		w := roundedSweep(t, spec.Prior, minK, maxK)
		r, s, likelihoods := rand.New(rand.NewPCG(stattest.Seed(), 2)), new(State), make([]float64, 100_000)
		for i := range likelihoods {
			w.draw(r, s)
			likelihoods[i] = math.Exp(-w.data.energy(s))
		}
		want := stattest.Mean(likelihoods)
		estimates, err := mcmc.Replicate(t.Context(), 16, stattest.Seed(), func(ctx context.Context, _ int, seed uint64) (mcmc.Estimate, error) {
			result, err := Fit(ctx, []float64{-1.5, 2.5}, spec,
				mcmc.Options{Seed: seed, Scheme: mcmc.ParallelTempering{Ladder: []float64{1, 0}}, Iterations: 3000})
			if err != nil {
				return mcmc.Estimate{}, err
			}
			z, ok := result.bridge(ctx, w.Posterior, 1+result.Run.LogEvidence().Value) // a bad guess must do no harm
			if !ok {
				return z, errors.New("there were too few draws for a bridge")
			}
			return z, nil
		})
		if err != nil {
			t.Fatal(err)
		}
		var values, variances []float64
		for _, z := range estimates {
			values, variances = append(values, z.Value), append(variances, z.StdErr*z.StdErr)
		}
		got := stattest.Mean(values)
		near(t, fmt.Sprint("the error of log Z in case ", i), difference(got, mcmc.Estimate{Value: math.Log(want.Value), StdErr: want.StdErr / want.Value}), 0)
		n := float64(len(values))
		near(t, "the log of the true error over the stated one",
			mcmc.Estimate{Value: math.Log(got.StdErr*got.StdErr*n/stattest.Mean(variances).Value) / 2, StdErr: 1 / math.Sqrt(2*(n-1))}, 0)
	}
}
