package ladder_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc/ladder"
)

func ExampleLimit() {
	swaps := ladder.Limit{Variance: 50}.Optimum()
	lone := ladder.Limit{Variance: 50, Simulated: true}.Optimum()
	fmt.Printf("parallel:  gap %.3f, acceptance %.3f\n", swaps.Gap, swaps.Acceptance)
	fmt.Printf("simulated: gap %.3f, acceptance %.3f\n", lone.Gap, lone.Acceptance)
	// Output:
	// parallel:  gap 0.238, acceptance 0.234
	// simulated: gap 0.337, acceptance 0.234
}

func ExampleBetaLaw() {
	const dimension = 10
	best := ladder.BetaLaw{Shape: dimension / 2}.Optimum()
	fmt.Printf("second level %.4f, acceptance %.4f\n", 1-best.Gap, best.Acceptance)
	// Output: second level 0.5305, acceptance 0.3322
}

func TestLimitOptimumIsStationary(t *testing.T) {
	for _, variance := range []float64{0, 1e-12, 3, 1e12} {
		swaps := ladder.Limit{Variance: variance}.Optimum()
		lone := ladder.Limit{Variance: variance, Simulated: true}.Optimum()
		for _, best := range []ladder.Spacing{swaps, lone} {
			// The derivative of u²Φ(−u) vanishes where 2Φ(−u) = uφ(u).
			u := -distuv.UnitNormal.Quantile(best.Acceptance / 2)
			if want := u * distuv.UnitNormal.Prob(u); math.Abs(best.Acceptance-want) > 1e-7 {
				t.Errorf("variance %g: acceptance %.9f, want %.9f", variance, best.Acceptance, want)
			}
		}
		if jump, gap := lone.SquaredJump/swaps.SquaredJump, lone.Gap/swaps.Gap; math.Abs(jump-2) > 1e-9 || math.Abs(gap-math.Sqrt2) > 1e-6 {
			t.Errorf("variance %g: simulated over parallel is %g in the jump and %g in the gap, want 2 and √2", variance, jump, gap)
		}
	}
}

func TestLimitMatchesNormalEnergies(t *testing.T) {
	const variance, gap, draws = 40.0, 0.2, 100_000
	rng := rand.New(rand.NewPCG(1, 2))
	swaps, lone := make([]float64, draws), make([]float64, draws)
	for i := range draws {
		// Heating a normal energy by gap raises its mean by gap × variance.
		cold := math.Sqrt(variance) * rng.NormFloat64()
		hot := gap*variance + math.Sqrt(variance)*rng.NormFloat64()
		swaps[i] = min(1, math.Exp(gap*(cold-hot)))
		lone[i] = min(1, math.Exp(gap*cold-gap*gap*variance/2))
	}
	for simulated, rates := range map[bool][]float64{false: swaps, true: lone} {
		limit := ladder.Limit{Variance: variance, Simulated: simulated}
		got := limit.AtGap(gap)
		if mean, sd := stat.MeanStdDev(rates, nil); math.Abs(got.Acceptance-mean) > 4*sd/math.Sqrt(draws) {
			t.Errorf("%+v: acceptance %.4f, simulation gives %.4f", limit, got.Acceptance, mean)
		}
		if back := limit.AtAcceptance(got.Acceptance); !scalar.EqualWithinRel(back.SquaredJump, got.SquaredJump, 1e-9) {
			t.Errorf("%+v: AtAcceptance gives %+v, AtGap %+v", limit, back, got)
		}
	}
}

func TestBetaLawMatchesQuadrature(t *testing.T) {
	for _, shape := range []float64{1, 5, 50} {
		for _, gap := range []float64{0, 0.1, 0.5} {
			// A swap rate is twice the chance that the hotter level has the lower energy.
			cold, hot := distuv.Gamma{Alpha: shape, Beta: 1}, distuv.Gamma{Alpha: shape, Beta: 1 - gap}
			want := 2 * quad.Fixed(func(h float64) float64 { return cold.Prob(h) * hot.CDF(h) }, 0, 40+3*shape, 300, nil, 0)
			if got := (ladder.BetaLaw{Shape: shape}).AtGap(gap).Acceptance; math.Abs(got-want) > 1e-9 {
				t.Errorf("shape %g, gap %g: acceptance %.10f, want %.10f", shape, gap, got, want)
			}
		}
	}
}

func TestBetaLawOptimumFallsToTheLimit(t *testing.T) {
	limit, previous := ladder.Limit{}.Optimum().Acceptance, 1.0
	for _, shape := range []float64{0.5, 5, 50, 5e3, 5e5} {
		rate := ladder.BetaLaw{Shape: shape}.Optimum().Acceptance
		if !(rate > limit && rate < previous) {
			t.Errorf("shape %g: best acceptance %g, want it between %g and %g", shape, rate, limit, previous)
		}
		previous = rate
	}
	if previous-limit > 1e-3 {
		t.Errorf("best acceptance is still %g in a million dimensions", previous)
	}
}

func TestScalingLawsAreNaNOutsideTheirDomain(t *testing.T) {
	for name, got := range map[string]ladder.Spacing{
		"negative gap":      ladder.Limit{}.AtGap(-1),
		"negative variance": ladder.Limit{Variance: -1}.Optimum(),
		"rate of 0":         ladder.Limit{}.AtAcceptance(0),
		"rate above 1":      ladder.Limit{}.AtAcceptance(3),
		"rate NaN":          ladder.Limit{}.AtAcceptance(math.NaN()),
		"no shape":          ladder.BetaLaw{}.Optimum(),
		"negative shape":    ladder.BetaLaw{Shape: -2}.Optimum(),
		"gap above 1":       ladder.BetaLaw{Shape: 2}.AtGap(1.5),
	} {
		if !math.IsNaN(got.SquaredJump) {
			t.Errorf("%s: got %+v, want NaN", name, got)
		}
	}
}
