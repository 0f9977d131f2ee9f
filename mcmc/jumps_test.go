package mcmc_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"modehop/internal/stattest"
	"modehop/mcmc"
	"modehop/mcmc/ladder"
)

func TestSquaredJumpsOfIndependentDraws(t *testing.T) {
	draw := func(r *rand.Rand, beta float64, x *[]float64) {
		*x = append((*x)[:0], r.NormFloat64()/math.Sqrt(beta), 3*r.NormFloat64()/math.Sqrt(beta))
	}
	model := mcmc.Model[[]float64]{
		Energy: func(x []float64) float64 { return (x[0]*x[0] + x[1]*x[1]/9) / 2 },
		Start:  func(r *rand.Rand, x *[]float64) { draw(r, 1, x) },
		Kernel: mcmc.Gibbs(draw),
	}
	const iterations = 70_000
	options := mcmc.Options{Seed: stattest.Seed(), Iterations: iterations,
		Scheme: mcmc.ParallelTempering{Ladder: []float64{1, 0.5, 0.1}, Swaps: mcmc.RandomPair}}
	run, err := mcmc.Sample(t.Context(), model, options)
	if err != nil {
		t.Fatal(err)
	}
	law := ladder.BetaLaw{Shape: 1}
	// Each pair is tried in half the iterations, with a variance of at most 1/4.
	inBeta := mcmc.Estimate{Value: run.SquaredJumpInBeta(), StdErr: math.Hypot(0.25, 0.16) / math.Sqrt(2*iterations)}
	// Independent draws are twice their variance apart.
	if err := errors.Join(
		stattest.Near("β", inBeta, law.AtGap(0.5).SquaredJump+0.25*law.AtGap(0.8).SquaredJump),
		stattest.Near("the state", run.SquaredJumpInState(), 20),
		stattest.Near("x1", run.SquaredJumpInState("x1"), 18),
		stattest.Near("the energy", run.SquaredJumpInEnergy(), 2),
	); err != nil {
		t.Error(err)
	}
	// For a normal, (xₜ₊₁−xₜ)² has variance 8 and a covariance of 2 with the next.
	if got, want := run.SquaredJumpInState("x0").StdErr, math.Sqrt(12.0/iterations); math.Abs(got/want-1) > 0.15 {
		t.Errorf("the standard error is %g, want %g", got, want)
	}

	options.Iterations = 1
	if run, err = mcmc.Sample(t.Context(), model, options); err != nil {
		t.Fatal(err)
	}
	if !math.IsNaN(run.SquaredJumpInBeta()) || !math.IsNaN(run.SquaredJumpInState().Value) {
		t.Errorf("one iteration gives the jumps %v and %v, want NaN", run.SquaredJumpInBeta(), run.SquaredJumpInState())
	}
}
