package mcmc_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"modehop/internal/harness/stattest"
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
	// Independent draws are twice their variance apart.
	if err := errors.Join(
		stattest.Near("β", run.SquaredJumpInBeta(), law.AtGap(0.5).SquaredJump+0.25*law.AtGap(0.8).SquaredJump),
		stattest.Near("the state", run.SquaredJumpInState(), 20),
		stattest.Near("x1", run.SquaredJumpInState("x1"), 18),
		stattest.Near("the energy", run.SquaredJumpInEnergy(), 2),
	); err != nil {
		t.Error(err)
	}
	// For a normal, (xₜ₊₁−xₜ)² has variance 8 and a covariance of 2 with the next.
	// An error from a thousand batches is itself uncertain by about 5%.
	if got, want := run.SquaredJumpInState("x0").StdErr, math.Sqrt(12.0/iterations); math.Abs(got/want-1) > 0.2 {
		t.Errorf("the standard error is %g, want %g", got, want)
	}

	options.Iterations = 1
	if run, err = mcmc.Sample(t.Context(), model, options); err != nil {
		t.Fatal(err)
	}
	if !math.IsNaN(run.SquaredJumpInBeta().Value) || !math.IsNaN(run.SquaredJumpInState().Value) {
		t.Errorf("one iteration gives the jumps %v and %v, want NaN", run.SquaredJumpInBeta(), run.SquaredJumpInState())
	}
}

// A slow kernel makes swaps succeed in streaks, which a binomial error would miss.
func TestErrorsOfSwapsMatchTheirScatter(t *testing.T) {
	const runs, iterations = 100, 4000
	model := mcmc.Model[[]float64]{
		Energy: func(x []float64) float64 { return x[0] * x[0] / 2 },
		Start:  func(r *rand.Rand, x *[]float64) { *x = []float64{r.NormFloat64()} },
		Kernel: mcmc.RandomWalk{Size: 0.3, Widen: true},
	}
	for _, rule := range []mcmc.SwapRule{mcmc.RandomPair, mcmc.NonReversible} {
		values, errs := map[string][]float64{}, map[string][]float64{}
		for i := range uint64(runs) {
			run, err := mcmc.Sample(t.Context(), model, mcmc.Options{Seed: runs*stattest.Seed() + i, BurnIn: 300, Iterations: iterations, Thin: 100,
				Scheme: mcmc.ParallelTempering{Ladder: []float64{1, 0.2, 0.01}, Swaps: rule}})
			if err != nil {
				t.Fatal(err)
			}
			for name, e := range map[string]mcmc.Estimate{"rate": run.AcceptanceRate(), "jump": run.SquaredJumpInBeta()} {
				values[name], errs[name] = append(values[name], e.Value), append(errs[name], e.StdErr)
			}
		}
		for name := range values {
			logRatio := math.Log(stat.Mean(errs[name], nil) / stat.StdDev(values[name], nil))
			if err := stattest.Near("log of the error over the scatter", mcmc.Estimate{Value: logRatio, StdErr: 1 / math.Sqrt(2*runs)}, 0); err != nil {
				t.Errorf("rule %d, %s: %v", rule, name, err)
			}
		}
	}
}
