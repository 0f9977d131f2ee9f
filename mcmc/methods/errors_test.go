package methods_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"modehop/mcmc"
	"modehop/mcmc/methods"
	"modehop/mcmc/targets"
)

func second[T any](_ T, err error) error { return err }

func TestBadSettingsSayWhatToChange(t *testing.T) {
	ctx, model, short := context.Background(), targets.Gaussian{}.Model(), mcmc.Options{Iterations: 10}
	kernel := func(k mcmc.Kernel[terms]) error {
		s := randomSelection(rand.New(rand.NewPCG(1, 1)))
		return second(mcmc.Sample(ctx, s.model(k), mcmc.Options{Scheme: mcmc.Plain{}, Iterations: 100}))
	}
	broken := birthDeath
	broken.Death = func(*terms, int) float64 { return math.NaN() }
	coldOnly, err := mcmc.Sample(ctx, model, mcmc.Options{Scheme: mcmc.ParallelTempering{Ladder: levels[:2]}, Iterations: 10})
	if err != nil {
		t.Fatal(err)
	}
	_, _, noLevels := methods.ImportanceTempering(coldOnly, func([]float64) float64 { return 0 })
	for want, err := range map[string]error{
		"has no Kernel":       kernel(methods.Excursion[terms]{}),
		"Excursion.Beta is 2": kernel(methods.Excursion[terms]{Kernel: sweep, Beta: 2}),
		"both moves":          kernel(methods.TemperedJump[terms]{Kernel: sweep}),
		"Parts, Birth":        kernel(methods.BirthDeath[terms]{}),
		"Death returned NaN":  kernel(broken),
		"a Get and a Set":     kernel(methods.Centred[terms]{Terms: 3}),
		"Order is 7":          kernel(methods.Centred[terms]{Terms: 3, Get: get, Set: set, Order: 7}),
		"start at β = 1":      second(methods.Evolution{}.Sample(ctx, model, short)),
		"must not rise":       second(methods.Evolution{Ladder: []float64{1, 0.2, 0.5}}.Sample(ctx, model, short)),
		"three members":       second(methods.Evolution{Ladder: levels[:2], Differences: 1}.Sample(ctx, model, short)),
		"its own scheme":      second(methods.Evolution{Ladder: levels}.Sample(ctx, model, mcmc.Options{Scheme: mcmc.Plain{}})),
		"improper at β=0":     second(methods.Evolution{Ladder: levels}.Sample(ctx, model, short)),
		"Rings[1] is 1":       second(methods.EquiEnergy{Ladder: levels, Rings: []float64{2, 1}}.Sample(ctx, model, short)),
		"Jump is 1":           second(methods.EquiEnergy{Ladder: levels, Jump: 1}.Sample(ctx, model, short)),
		"AllLevels":           noLevels,
		"needs a draw":        second(methods.FinalDraws(ctx, model, levels, nil, 1, 1)),
		"Chains of 2":         second(methods.FindHottest(ctx, model, methods.HottestOptions{Chains: 1})),
		"too few to learn":    second(methods.LearnBetaMove(ctx, model, 0.1, 100, 1)),
		"hottest β is 0":      second(methods.LearnBetaMove(ctx, model, 0, 100_000, 1)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

func TestLearningCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := methods.LearnBetaMove(ctx, targets.Gaussian{}.Model(), 0.1, 1_000_000, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got the error %v", err)
	}
}
