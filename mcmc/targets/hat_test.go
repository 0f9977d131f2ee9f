package targets_test

import (
	"errors"
	"fmt"
	"log"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/ladder"
	"modehop/mcmc/targets"
)

// On the witch's hat a tuned ladder is accepted two and a half times as often as
// a geometric one, and nearly as often as the best possible.
func ExampleWitchsHat() {
	hat := targets.WitchsHat{A: 1e-3, B: 1e4}
	grid := ladder.Linear(21, 1.0/16)
	tuned, err := ladder.Optimal(hat.MeanEnergy, 5, grid)
	if err != nil {
		log.Fatal(err)
	}
	best, err := hat.BestLadder(5, grid)
	if err != nil {
		log.Fatal(err)
	}
	for _, levels := range [][]float64{ladder.Geometric(5, 1.0/16), tuned, best} {
		rate, err := hat.Acceptance(levels)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.2f\n", rate)
	}
	// Output:
	// 0.17
	// 0.41
	// 0.43
}

func TestHatExactAnswers(t *testing.T) {
	const a, b = 1e-3, 1e4
	hat := targets.WitchsHat{}
	if got, want := hat.Mean(), (a*a*(1+b)+1-a*a)/2/(a*(1+b)+1-a); math.Abs(got-want) > 1e-15 {
		t.Errorf("mean %v, want %v", got, want)
	}
	for _, beta := range []float64{0, 0.3, 1} {
		if got, want := hat.LogZ(beta), math.Log(a*math.Pow(1+b, beta)+1-a); math.Abs(got-want) > 1e-13 {
			t.Errorf("log Z(%v) = %v, want %v", beta, got, want)
		}
		slope := fd.Derivative(hat.LogZ, beta, &fd.Settings{Formula: fd.Central})
		if got := hat.MeanEnergy(beta); math.Abs(got+slope) > 1e-7 {
			t.Errorf("g(%v) = %v, but −d log Z/dβ = %v", beta, got, -slope)
		}
	}
}

// The thesis's own way: every path is on the peak or the brim at each of its
// 2(n−1) steps, and counts for the lesser of its probabilities there and back.
func TestHatAcceptanceAgainstEveryPath(t *testing.T) {
	hat := targets.WitchsHat{A: 0.02, B: 300}
	levels := []float64{1, 0.8, 0.35, 0.3, 0}
	chance := func(onPeak int, beta float64) float64 {
		return []float64{1 - hat.PeakMass(beta), hat.PeakMass(beta)}[onPeak&1]
	}
	want := 0.0
	for path := range 1 << 8 {
		there, back := 1.0, 1.0
		for i := range 4 {
			up, down := path>>(2*i), path>>(2*i+1)
			there *= chance(up, levels[i]) * chance(down, levels[i+1])
			back *= chance(down, levels[i]) * chance(up, levels[i+1])
		}
		want += min(there, back)
	}
	if got, err := hat.Acceptance(levels); err != nil || math.Abs(got-want) > 1e-14 {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestHatBestLadder(t *testing.T) {
	hat := targets.WitchsHat{A: 0.5, B: 7.5e8}
	best, err := hat.BestLadder(5, ladder.Linear(21, 1.0/16))
	if err != nil {
		t.Fatal(err)
	}
	if rate, err := hat.Acceptance(best); err != nil || math.Abs(rate-0.80876) > 1e-5 {
		t.Errorf("%v is accepted at %v, %v", best, rate, err)
	}
	if ends, err := hat.BestLadder(2, ladder.Linear(5, 0)); err != nil || fmt.Sprint(ends) != "[1 0]" {
		t.Errorf("two levels: %v, %v", ends, err)
	}
}

func TestHatRejectsBadInput(t *testing.T) {
	hat := targets.WitchsHat{}
	fail := func(_ any, err error) error { return err }
	for want, err := range map[string]error{
		"A = 2":            fail(targets.WitchsHat{A: 2}.Acceptance([]float64{1, 0.5})),
		"B = -1":           fail(mcmc.Sample(t.Context(), targets.WitchsHat{B: -1}.Model(), mcmc.Options{Scheme: mcmc.Plain{}, Iterations: 1})),
		"cold first":       fail(hat.Acceptance([]float64{0.5, 1})),
		"18 at most":       fail(hat.Acceptance(ladder.Linear(19, 0))),
		"too many ladders": fail(hat.BestLadder(5, ladder.Linear(10001, 0))),
		"a grid of 3":      fail(hat.BestLadder(5, ladder.Linear(3, 0))),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestHatSamplerMatchesItsExactAnswers(t *testing.T) {
	hat := targets.WitchsHat{}
	if err := stattest.Invariant(hat.Model(), 1, hat.Model().Start, func(x []float64) []float64 { return x }); err != nil {
		t.Error(err)
	}
	levels := []float64{1, 0.8, 0.6, 0.3}
	want, err := hat.Acceptance(levels)
	if err != nil {
		t.Fatal(err)
	}
	// A cold draw before each transition makes the transitions independent.
	const n = 100_000
	run, err := mcmc.Sample(t.Context(), hat.Model(), mcmc.Options{
		Seed: stattest.Seed(), Iterations: n, Scheme: mcmc.TemperedTransitions{Ladder: levels, ColdSteps: 1},
	})
	if err != nil {
		t.Fatal(err)
	}
	rate := mcmc.Estimate{Value: run.Acceptance.Value(), StdErr: math.Sqrt(want * (1 - want) / n)}
	if err := errors.Join(stattest.Near("acceptance", rate, want), stattest.Near("mean", run.Mean("x"), hat.Mean())); err != nil {
		t.Error(err)
	}
}
