package methods_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/methods"
)

type sampler func(context.Context, mcmc.Model[[]float64], mcmc.Options) (*mcmc.Run, error)

var levels = []float64{1, 0.2, 0.04, 0}

var samplers = map[string]sampler{
	"Evolution":  methods.Evolution{Ladder: levels, Crossovers: 1, Differences: 1}.Sample,
	"EquiEnergy": methods.EquiEnergy{Ladder: levels, Rings: []float64{3, 6, 20}}.Sample,
}

// twoModes has a quarter of its mass at a = −3, which the kernel cannot reach
// from a = 3, and a derived parameter. It counts its evaluations.
func twoModes(t *testing.T, calls *int64) mcmc.Model[[]float64] {
	t.Helper()
	model, err := mcmc.Problem{
		Params: []mcmc.Param{
			{Name: "a", Prior: distuv.Uniform{Min: -5, Max: 5}},
			{Name: "twice", Given: func(p []float64) mcmc.Prior { return mcmc.Fixed(2 * p[0]) }},
		},
		LogLikelihood: func(p []float64) float64 {
			if calls != nil {
				*calls++
			}
			return math.Log(distuv.Normal{Mu: -3, Sigma: 0.3}.Prob(p[0]) + 3*distuv.Normal{Mu: 3, Sigma: 0.3}.Prob(p[0]))
		},
		Kernel: mcmc.RandomWalk{Size: 0.5},
	}.Model()
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func TestPopulationsWeighTheModes(t *testing.T) {
	for name, sample := range samplers {
		job := func(ctx context.Context, _ int, seed uint64) ([]float64, error) {
			run, err := sample(ctx, twoModes(t, nil), mcmc.Options{Seed: seed, BurnIn: 200, Iterations: 3000})
			if err != nil {
				return nil, err
			}
			if run.Verdict().Healthy {
				return nil, errors.New("the verdict vouches for modes that nothing has checked")
			}
			wrong := run.Probability(func(x []float64) bool { return x[1] != 2*x[0] })
			return []float64{run.Mean("a").Value - 1.5, wrong.Value}, nil
		}
		rows, err := mcmc.Replicate(context.Background(), 40, stattest.Seed(), job)
		if err == nil {
			err = stattest.Zero(rows)
		}
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestPopulationsCountEveryEvaluation(t *testing.T) {
	for name, sample := range samplers {
		var calls int64
		run, err := sample(context.Background(), twoModes(t, &calls), mcmc.Options{Iterations: 5000})
		if err != nil {
			t.Fatal(err)
		}
		// Only those of the first states are left out.
		if missed := calls - run.Evaluations; missed < 0 || missed > calls/50 {
			t.Errorf("%s counted %d evaluations of %d", name, run.Evaluations, calls)
		}
	}
}

func TestPopulationsResume(t *testing.T) {
	ctx, model := context.Background(), twoModes(t, nil)
	for name, sample := range samplers {
		whole, err := sample(ctx, model, mcmc.Options{Iterations: 600})
		if err != nil {
			t.Fatal(err)
		}
		half, err := sample(ctx, model, mcmc.Options{Iterations: 300})
		if err != nil {
			t.Fatal(err)
		}
		resumed, err := sample(ctx, model, mcmc.Options{Iterations: 600, Resume: half})
		if err != nil || !slices.Equal(resumed.Draws("a"), whole.Draws("a")) {
			t.Errorf("%s: the resumed run differs from the unbroken one (error: %v)", name, err)
		}
	}
	first, err := methods.Evolution{Ladder: levels}.Sample(ctx, model, mcmc.Options{Iterations: 10})
	if err != nil {
		t.Fatal(err)
	}
	_, err = methods.Evolution{Ladder: levels[:3]}.Sample(ctx, model, mcmc.Options{Iterations: 20, Resume: first})
	if err == nil || !strings.Contains(err.Error(), "same settings") {
		t.Errorf("resuming on another ladder gave the error %v", err)
	}
}
