package mcmc_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
)

func ExampleExtendByBeta() {
	normal := mcmc.Model[float64]{
		Energy: func(x float64) float64 { return x * x / 2 },
		Start:  func(*rand.Rand, *float64) {},
		Kernel: mcmc.Gibbs(func(r *rand.Rand, beta float64, x *float64) { *x = r.NormFloat64() / math.Sqrt(beta) }),
	}
	extended, err := mcmc.ExtendByBeta(normal, mcmc.BetaMove{
		Hottest:    0.2,
		LogZ:       func(beta float64) float64 { return -math.Log(beta) / 2 },
		MeanEnergy: func(beta float64) float64 { return 0.5 / beta },
		Step:       func(float64) float64 { return 0.3 },
	})
	if err != nil {
		log.Fatal(err)
	}
	run, err := mcmc.Sample(context.Background(), extended, mcmc.Options{Scheme: mcmc.Plain{}, Iterations: 20_000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("β is uniform, with mean %.1f\n", run.Mean("β").Value)
	// Output: β is uniform, with mean 0.6
}

func TestBetaMovesAreInvariant(t *testing.T) {
	type state = mcmc.Tempered[[]float64]
	const hottest = 0.1
	for _, target := range stattest.Targets() {
		slope := func(beta float64) float64 {
			return -fd.Derivative(target.LogZ, beta, &fd.Settings{Formula: fd.Central})
		}
		exact := func(r *rand.Rand, x *state) {
			x.Beta = hottest + (1-hottest)*r.Float64()
			target.Exact(x.Beta)(r, &x.State)
		}
		statistics := func(x state) []float64 {
			return append(target.Scores(x.Beta)(x.State), x.Beta, x.Beta*x.Beta, x.Beta*target.Model(nil).Energy(x.State))
		}
		check := func(logZ, meanEnergy func(float64) float64) error {
			extended, err := mcmc.ExtendByBeta(target.Model(mcmc.RandomWalk{Size: 0.8, Update: mcmc.InTurn}), mcmc.BetaMove{
				Hottest: hottest, LogZ: logZ, MeanEnergy: meanEnergy, Step: func(beta float64) float64 { return 0.15 + 0.4*beta }})
			if err != nil {
				t.Fatal(err)
			}
			return stattest.Invariant(extended, 1, exact, statistics)
		}
		for name, meanEnergy := range map[string]func(float64) float64{
			"random walk": nil, "Langevin": slope, "Langevin with a poor drift": func(beta float64) float64 { return slope(beta) + 3 },
		} {
			if err := check(target.LogZ, meanEnergy); err != nil {
				t.Errorf("%s, %s: %v", target.Name, name, err)
			}
		}
		if check(func(beta float64) float64 { return target.LogZ(beta) + 2*beta }, slope) == nil {
			t.Errorf("%s: β stayed uniform under a wrong LogZ", target.Name)
		}
	}
}

func gammaMove(shape, size float64) mcmc.BetaMove {
	return mcmc.BetaMove{
		Hottest: 0.1,
		LogZ:    func(beta float64) float64 { return -shape * math.Log(beta) },
		Step:    func(beta float64) float64 { return size * beta / math.Sqrt(shape) },
	}
}

func sampleExtended(ctx context.Context, shape float64, move mcmc.BetaMove) (*mcmc.Run, error) {
	extended, err := mcmc.ExtendByBeta(gammaEnergy(shape), move)
	if err != nil {
		return nil, err
	}
	return mcmc.Sample(ctx, extended, mcmc.Options{Seed: stattest.Seed(), Scheme: mcmc.Plain{}, Iterations: 20_000})
}

// Given the energy, β is all but normal in high dimension, where both rates are known.
func TestBetaMovesAcceptAtTheirLimitingRates(t *testing.T) {
	const shape, size = 1e12, 1.6
	walk := gammaMove(shape, size)
	langevin := walk
	langevin.MeanEnergy = func(beta float64) float64 { return shape / beta }
	for want, move := range map[float64]mcmc.BetaMove{
		2 / math.Pi * math.Atan(2/size):             walk,
		2 / math.Pi * math.Atan(8/(size*size*size)): langevin,
	} {
		extended, err := mcmc.ExtendByBeta(gammaEnergy(shape), move)
		if err != nil {
			t.Fatal(err)
		}
		extended.Start = func(_ *rand.Rand, x *mcmc.Tempered[float64]) { x.Beta, x.State = 0.5, 2*shape }
		const n = 20_000
		run, err := mcmc.Sample(t.Context(), extended, mcmc.Options{Seed: stattest.Seed(), Scheme: mcmc.Plain{}, Iterations: n})
		if err != nil {
			t.Fatal(err)
		}
		if err := stattest.Near("the rate", mcmc.Estimate{Value: run.Acceptance.Value(), StdErr: math.Sqrt(want * (1 - want) / n)}, want); err != nil {
			t.Error(err)
		}
		if !slices.Equal(run.Names(), []string{"β", "x"}) || run.Evaluations != n+1 {
			t.Errorf("the run has the variables %q and %d evaluations", run.Names(), run.Evaluations)
		}
	}
}

func TestBadBetaMovesAreRefused(t *testing.T) {
	broken := func(beta float64) float64 { return 0 / math.Floor(beta) } // NaN below β = 1
	for want, spoil := range map[string]func(*mcmc.BetaMove){
		"Hottest is 0":      func(m *mcmc.BetaMove) { m.Hottest = 0 },
		"needs a LogZ":      func(m *mcmc.BetaMove) { m.LogZ = nil },
		"and a Step":        func(m *mcmc.BetaMove) { m.Step = nil },
		"Step is 0":         func(m *mcmc.BetaMove) { m.Step = broken },
		"LogZ is NaN":       func(m *mcmc.BetaMove) { m.LogZ = broken },
		"MeanEnergy is NaN": func(m *mcmc.BetaMove) { m.MeanEnergy = broken },
	} {
		move := gammaMove(1, 0.3)
		spoil(&move)
		if _, err := sampleExtended(t.Context(), 1, move); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}
