package ladder_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"

	"modehop/mcmc/ladder"
)

func normalCurve(beta float64) float64 { return 1 / (2 * beta) }

// hatCurve is equation 6.1 of the thesis, at a = 0.001 and b = 10,000.
func hatCurve(beta float64) float64 {
	peak := 1e-3 * math.Pow(10001, beta)
	return -peak * math.Log(10001) / (peak + 0.999)
}

// roughCurve falls in random steps and has flat stretches, which make ties.
func roughCurve(rng *rand.Rand, grid []float64) ladder.Curve {
	values, g := map[float64]float64{}, 0.0
	for _, beta := range grid {
		if rng.IntN(3) > 0 {
			g += math.Exp(2 * rng.NormFloat64())
		}
		values[beta] = g
	}
	return func(beta float64) float64 { return values[beta] }
}

func exhaustive(g ladder.Curve, n int, grid []float64) float64 {
	least := math.Inf(1)
	for _, inner := range combin.Combinations(len(grid)-2, n-2) {
		levels := []float64{1}
		for _, k := range inner {
			levels = append(levels, grid[k+1])
		}
		least = min(least, ladder.SumOfSquares(g, append(levels, grid[len(grid)-1])))
	}
	return least
}

func TestOptimalEqualsExhaustiveSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 400 {
		m := 2 + rng.IntN(13)
		n := 2 + rng.IntN(m-1)
		grid := ladder.Linear(m, 0)
		if trial%2 == 0 {
			grid = ladder.Geometric(m, 0.01)
		}
		g := roughCurve(rng, grid)
		levels, err := ladder.Optimal(g, n, grid)
		if err != nil || ladder.Check(levels) != nil || len(levels) != n || levels[n-1] != grid[m-1] {
			t.Fatalf("%d of %v: got %v, %v", n, grid, levels, err)
		}
		if got, want := ladder.SumOfSquares(g, levels), exhaustive(g, n, grid); math.Abs(got-want) > 1e-12*want {
			t.Fatalf("%d of %d: sum of squares %v, exhaustive search finds %v", n, m, got, want)
		}
	}
}

func TestOptimalIsGeometricForANormal(t *testing.T) {
	levels, err := ladder.Optimal(normalCurve, 60, ladder.Geometric(59*100+1, 1e-6))
	if err != nil || !floats.EqualApprox(levels, ladder.Geometric(60, 1e-6), 1e-12) {
		t.Errorf("got %v, %v", levels, err)
	}
}

func TestOptimisersFindTheThesisMinima(t *testing.T) {
	for n, want := range map[int]float64{5: 1.598644, 20: 0.3163133} {
		found := map[string][]float64{}
		var errs [3]error
		found["programme"], errs[0] = ladder.Optimal(hatCurve, n, ladder.Linear(10001, 1.0/16))
		found["ordered"], errs[1] = ladder.Anneal(t.Context(), hatCurve, n, 1.0/16, ladder.Annealing{Seed: 1, Sweeps: 30_000})
		found["unordered"], errs[2] = ladder.Anneal(t.Context(), hatCurve, n, 1.0/16, ladder.Annealing{Seed: 2, Sweeps: 30_000, Unordered: true})
		if err := errors.Join(errs[:]...); err != nil {
			t.Fatal(err)
		}
		for method, levels := range found {
			if got := ladder.SumOfSquares(hatCurve, levels); math.Abs(got-want) > 1e-6 || ladder.Check(levels) != nil {
				t.Errorf("%s, n = %d: sum of squares %v, want %v; levels %v", method, n, got, want, levels)
			}
		}
	}
}

func TestWarmAnnealingLeavesALocalMinimum(t *testing.T) {
	// One free level and two cliffs: there is a local minimum on each.
	g := func(beta float64) float64 { return -math.Tanh(40*(beta-0.2)) - 2*math.Tanh(40*(beta-0.8)) }
	best, err := ladder.Optimal(g, 3, ladder.Linear(10001, 0))
	if err != nil {
		t.Fatal(err)
	}
	for seed := range uint64(10) {
		levels, err := ladder.Anneal(t.Context(), g, 3, 0, ladder.Annealing{Seed: seed, Sweeps: 20_000, Step: 0.03, End: 0.3})
		if err != nil || math.Abs(levels[1]-best[1]) > 0.005 {
			t.Errorf("seed %d: got %v, %v; want %v", seed, levels, err, best)
		}
	}
}

func TestCancelledAnnealingReturnsALadder(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	levels, err := ladder.Anneal(ctx, hatCurve, 8, 0.1, ladder.Annealing{Unordered: true})
	if !errors.Is(err, context.Canceled) || ladder.Check(levels) != nil {
		t.Errorf("got %v, %v", levels, err)
	}
}

func TestOptimisersRejectBadInput(t *testing.T) {
	grid := ladder.Linear(11, 0.5)
	fail := func(_ []float64, err error) error { return err }
	anneal := func(n int, s ladder.Annealing) error { return fail(ladder.Anneal(t.Context(), hatCurve, n, 0.5, s)) }
	reversed := slices.Clone(grid)
	slices.Reverse(reversed)
	for want, err := range map[string]error{
		"12 levels from a grid of 11": fail(ladder.Optimal(hatCurve, 12, grid)),
		"at least 2":                  fail(ladder.Optimal(hatCurve, 1, grid)),
		"cold first":                  fail(ladder.Optimal(hatCurve, 3, reversed)),
		"nil":                         fail(ladder.Optimal(nil, 3, grid)),
		"+Inf at β = 0":               fail(ladder.Optimal(normalCurve, 3, ladder.Linear(11, 0))),
		"rises":                       fail(ladder.Optimal(math.Exp, 3, grid)),
		"cannot anneal 1":             anneal(1, ladder.Annealing{}),
		"Sweeps is -1":                anneal(3, ladder.Annealing{Sweeps: -1}),
		"Start ≥ End":                 anneal(3, ladder.Annealing{End: 5}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

// The two sizes are those that took the thesis 150 s, and exhausted its memory.
func BenchmarkOptimal(b *testing.B) {
	for name, size := range map[string][2]int{"20of10001": {20, 10001}, "60of8751": {60, 8751}} {
		b.Run(name, func(b *testing.B) {
			grid := ladder.Linear(size[1], 1.0/16)
			for b.Loop() {
				if _, err := ladder.Optimal(hatCurve, size[0], grid); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
