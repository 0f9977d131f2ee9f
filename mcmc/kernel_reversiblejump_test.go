package mcmc_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
)

const mostTerms = 4

// sumOfTerms explains one observation, 4 with unit noise, as the sum of K
// standard normal terms. K is uniform on 1 to mostTerms.
func sumOfTerms(pairs ...mcmc.JumpPair[[]float64]) mcmc.Model[[]float64] {
	return mcmc.Model[[]float64]{
		Start: func(_ *rand.Rand, x *[]float64) { *x = []float64{0} },
		LogPrior: func(x []float64) (logPrior float64) {
			for _, term := range x {
				logPrior += distuv.UnitNormal.LogProb(term)
			}
			return logPrior
		},
		Energy: func(x []float64) float64 {
			residual := 4.0
			for _, term := range x {
				residual -= term
			}
			return residual * residual / 2
		},
		Kernel: mcmc.ReversibleJump(pairs...),
		Names:  []string{"K"},
		Record: func(x, out []float64) { out[0] = float64(len(x)) },
	}
}

// chanceOfTerms is exact: at β the noise has variance 1/β, and the sum variance K.
func chanceOfTerms(k int, beta float64) float64 {
	evidence := func(k int) float64 {
		return math.Exp(-8*beta/(1+beta*float64(k))) / math.Sqrt(1+beta*float64(k))
	}
	total := 0.0
	for j := 1; j <= mostTerms; j++ {
		total += evidence(j)
	}
	return evidence(k) / total
}

// splitTerm turns the last term t into t/2 + u and t/2 − u, with u ~ N(0, 1).
// The Jacobian of that map is 1.
var splitTerm = mcmc.JumpPair[[]float64]{
	Forward: mcmc.JumpMove[[]float64]{
		Chance: func(x []float64) float64 { return float64(mostTerms - len(x)) },
		Propose: func(r *rand.Rand, x *[]float64) float64 {
			last, u := len(*x)-1, r.NormFloat64()
			t := (*x)[last]
			*x = append((*x)[:last], t/2+u, t/2-u)
			return -distuv.UnitNormal.LogProb(u)
		},
	},
	Backward: mcmc.JumpMove[[]float64]{
		Chance: func(x []float64) float64 { return float64(len(x) - 1) },
		Propose: func(_ *rand.Rand, x *[]float64) float64 {
			last := len(*x) - 1
			a, b := (*x)[last-1], (*x)[last]
			*x = append((*x)[:last-1], a+b)
			return distuv.UnitNormal.LogProb((a - b) / 2)
		},
	},
}

// nudgeTerm undoes itself, and leaves K alone.
var nudgeTerm = mcmc.JumpPair[[]float64]{Forward: mcmc.JumpMove[[]float64]{
	Chance: func(x []float64) float64 { return float64(len(x)) },
	Propose: func(r *rand.Rand, x *[]float64) float64 {
		(*x)[r.IntN(len(*x))] += 1.5 * r.NormFloat64()
		return 0
	},
}}

func TestReversibleJumpFindsEachDimensionsWeight(t *testing.T) {
	check := func(scheme mcmc.Plain, pairs ...mcmc.JumpPair[[]float64]) error {
		run := mustSample(t, sumOfTerms(pairs...), mcmc.Options{Seed: stattest.Seed(), Scheme: scheme, BurnIn: 500, Iterations: 100_000})
		for k := 1; k <= mostTerms; k++ {
			got := run.Probability(func(x []float64) bool { return x[0] == float64(k) })
			if err := stattest.Near(fmt.Sprintf("P(K=%d)", k), got, chanceOfTerms(k, scheme.Beta)); err != nil {
				return err
			}
		}
		return nil
	}
	for _, scheme := range []mcmc.Plain{{Beta: 1}, {Beta: 0.3}, {Prior: true}} {
		if err := check(scheme, splitTerm, nudgeTerm); err != nil {
			t.Errorf("at β=%v: %v", scheme.Beta, err)
		}
	}
	forgetful := splitTerm
	forgetful.Forward.Propose = func(r *rand.Rand, x *[]float64) float64 { return 0 * splitTerm.Forward.Propose(r, x) }
	if check(mcmc.Plain{Prior: true}, forgetful, nudgeTerm) == nil {
		t.Error("a split that leaves out its proposal density gave back the prior")
	}
}

func TestReversibleJumpStaysPutWhenNoMoveIsPossible(t *testing.T) {
	never := func([]float64) float64 { return 0 }
	oneWay, givesUp := splitTerm, splitTerm
	oneWay.Backward.Chance = never
	givesUp.Forward.Propose = func(r *rand.Rand, x *[]float64) float64 { return splitTerm.Forward.Propose(r, x) - math.Inf(1) }
	closed := oneWay
	closed.Forward.Chance = never
	for _, pair := range []mcmc.JumpPair[[]float64]{oneWay, givesUp, closed} {
		run := mustSample(t, sumOfTerms(pair), mcmc.Options{Scheme: mcmc.Plain{}, Iterations: 100})
		if k := run.Mean("K").Value; k != 1 || run.Acceptance.Accepted != 0 {
			t.Errorf("K averaged %v, with %d moves accepted", k, run.Acceptance.Accepted)
		}
	}
}

func TestReversibleJumpExplainsBadMoves(t *testing.T) {
	negative, undefined, halfMade := splitTerm, splitTerm, splitTerm
	negative.Forward.Chance = func([]float64) float64 { return -1 }
	undefined.Forward.Propose = func(*rand.Rand, *[]float64) float64 { return math.NaN() }
	halfMade.Backward.Propose = nil
	for want, pairs := range map[string][]mcmc.JumpPair[[]float64]{
		"one or more pairs":      nil,
		"pair 0 is -1":           {negative},
		"pair 0 returned NaN":    {undefined},
		"pair 1 has no Propose":  {nudgeTerm, halfMade},
		"pair 0 has no Propose:": {{}},
	} {
		_, err := mcmc.Sample(t.Context(), sumOfTerms(pairs...), mcmc.Options{Scheme: mcmc.Plain{}, Iterations: 20})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

// Is the mean behind an observation of 2, with unit noise, zero or not? The state
// is empty under the first model, and holds the mean under the second.
func ExampleReversibleJump() {
	prior := distuv.Normal{Sigma: 3}
	model := mcmc.Model[[]float64]{
		Start: func(_ *rand.Rand, x *[]float64) { *x = []float64{1} },
		LogPrior: func(x []float64) float64 {
			if len(x) == 0 {
				return 0
			}
			return prior.LogProb(x[0])
		},
		Energy: func(x []float64) float64 {
			if len(x) == 0 {
				return -distuv.UnitNormal.LogProb(2)
			}
			return -distuv.UnitNormal.LogProb(2 - x[0])
		},
		Names:  []string{"free"},
		Record: func(x, out []float64) { out[0] = float64(len(x)) },
	}
	proposal := distuv.Normal{Mu: 2, Sigma: 1}
	model.Kernel = mcmc.ReversibleJump(mcmc.JumpPair[[]float64]{
		Forward: mcmc.JumpMove[[]float64]{
			Chance: func(x []float64) float64 { return float64(1 - len(x)) },
			Propose: func(r *rand.Rand, x *[]float64) float64 {
				*x = append(*x, proposal.Mu+proposal.Sigma*r.NormFloat64())
				return -proposal.LogProb((*x)[0])
			},
		},
		Backward: mcmc.JumpMove[[]float64]{
			Chance: func(x []float64) float64 { return float64(len(x)) },
			Propose: func(_ *rand.Rand, x *[]float64) float64 {
				mean := (*x)[0]
				*x = (*x)[:0]
				return proposal.LogProb(mean)
			},
		},
	})
	run, err := mcmc.Sample(context.Background(), model, mcmc.Options{Seed: 1, Scheme: mcmc.Plain{}, Iterations: 100_000})
	if err != nil {
		panic(err)
	}
	fmt.Printf("P(the mean is not zero) = %.2f\n", run.Mean("free").Value)
	// Output: P(the mean is not zero) = 0.66
}
