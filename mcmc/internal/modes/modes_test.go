package modes_test

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"modehop/internal/harness/stattest"
	"modehop/mcmc/internal/dist"
	"modehop/mcmc/internal/modes"
)

var repeats = flag.Int("repeats", 1, "the number of random instances of each shape")

// check requires the true number of modes, with at most the given share of draws misplaced.
func check(t *testing.T, found [][]int, truth []int, misplaced float64) {
	t.Helper()
	wrong, total := 0, 0
	var sizes []int
	for _, draws := range found {
		counts := map[int]int{}
		for _, i := range draws {
			counts[truth[i]]++
		}
		wrong, total, sizes = wrong+len(draws)-slices.Max(slices.Collect(maps.Values(counts))), total+len(draws), append(sizes, len(draws))
	}
	want := len(slices.Compact(slices.Sorted(slices.Values(truth))))
	if len(found) != want || total != len(truth) || float64(wrong) > misplaced*float64(total) {
		t.Errorf("%d modes of sizes %v, with %d of %d draws misplaced; want %d modes", len(found), sizes[:min(len(sizes), 12)], wrong, total, want)
	}
}

func each(t *testing.T, name string, test func(t *testing.T, r *rand.Rand)) {
	t.Helper()
	t.Run(name, func(t *testing.T) {
		for i := range *repeats {
			test(t, rand.New(rand.NewPCG(stattest.Seed(), uint64(i))))
		}
	})
}

func TestOneModeOfAnyShapeStaysWhole(t *testing.T) {
	banana := func(d int, width float64) shape {
		return mapped(d, func(_ *rand.Rand, z []float64) float64 { z[1] = z[0]*z[0] + width*z[1]; return 0 })
	}
	for name, s := range map[string]shape{
		"normal": ball(1, 1), "normal in 30": ball(30, 1),
		"ring": ring(2, 2, 0.1), "thin ring": ring(2, 2, 1e-4), "ring in 20": ring(20, 2, 0.02), "ring from the prior": ring(2, 2, 0.02).flat(),
		"banana": banana(2, 0.3), "thin banana": banana(2, 1e-3), "banana in 10": banana(10, 0.05),
		"wave":   mapped(2, func(_ *rand.Rand, z []float64) float64 { z[1] = math.Sin(6*z[0]) + 0.01*z[1]; return 0 }),
		"funnel": funnel(2), "funnel in 10": funnel(10), "funnel from the prior": funnel(10).flat(),
		"Cauchy": independent(1, cauchy), "Cauchy in 3": independent(3, cauchy), "Cauchy in 10": independent(10, cauchy),
		"Cauchy from the prior": independent(3, cauchy).flat(),
		"flat":                  independent(1, uniform), "flat in 2": independent(2, uniform), "flat in 8": independent(8, uniform),
		"log-normal": mapped(3, func(_ *rand.Rand, z []float64) (total float64) {
			for j, v := range z {
				z[j], total = math.Exp(2*v), total+2*v
			}
			return total
		}),
		"integers": mapped(3, func(_ *rand.Rand, z []float64) float64 {
			z[0], z[1] = math.Round(z[0]), math.Round(3*z[1]+z[2])
			return 0
		}),
		"derived": ball(2, 1).with(func(x []float64) []float64 {
			return []float64{7, x[0] + x[1], math.Copysign(1, x[0]), 0.1 * math.Round(x[1]), math.Cos(3 * x[0]), math.Tanh(3 * x[1]), math.NaN()}
		}),
		"overflowing":  independent(2, func(r *rand.Rand) (x, energy float64) { return min(math.Exp(1000*r.ExpFloat64()), dist.Huge), 0 }),
		"many decades": independent(3, func(r *rand.Rand) (x, energy float64) { return math.Pow(10, 12*r.Float64()-6), 0 }),
		"underflowing": independent(2, func(r *rand.Rand) (x, energy float64) { return max(math.Exp(-1000*r.ExpFloat64()), dist.Tiny), 0 }),
		"a date":       ball(2, 1e-4, 2459000.5),
	} {
		each(t, name, func(t *testing.T, r *rand.Rand) {
			variables, energies, truth := s.draw(r, int(300*math.Pow(30, r.Float64())))
			check(t, modes.Find(variables, energies), truth, 0)
		})
	}
}

func TestModesAreToldApart(t *testing.T) {
	oblique := func(d int, weight, distance float64) func(*rand.Rand) shape {
		return func(r *rand.Rand) shape {
			return mixture([]float64{1 - weight, weight}, ball(d, 1), ball(d, 1, distance)).skewed(r, 100)
		}
	}
	fixed := func(s shape) func(*rand.Rand) shape { return func(*rand.Rand) shape { return s } }
	for name, c := range map[string]struct {
		shape     func(r *rand.Rand) shape
		misplaced float64
	}{
		"overlapping":        {fixed(mixture(nil, ball(2, 1), ball(2, 1, 4.5))), 0.025},
		"2%":                 {fixed(mixture([]float64{98, 2}, ball(1, 1), ball(1, 1, 8))), 0.001},
		"oblique, equal":     {oblique(20, 0.5, 8), 0.001},
		"oblique, a fifth":   {oblique(20, 0.21, 8), 0.001},
		"oblique, 2%":        {oblique(20, 0.02, 10), 0.001},
		"narrow beside wide": {fixed(mixture(nil, ball(10, 1), ball(10, 1e-5, 2, 2))), 0.003},
		"from the prior":     {fixed(mixture(nil, ball(3, 1), ball(3, 1, 9)).flat()), 0.001},
		"rings within rings": {fixed(mixture(nil, ring(2, 1, 0.05), ring(2, 2, 0.05), ball(2, 0.05))), 0.001},
		"heavy tails": {fixed(mixture(nil, independent(2, cauchy), func(r *rand.Rand) ([]float64, float64, int) {
			x, energy, _ := independent(2, cauchy)(r)
			return []float64{x[0] + 40, x[1]}, energy, 0
		})), 0.03},
		"integers": {fixed(mixture(nil, ball(1, 1), ball(1, 1, 12)).with(func(x []float64) []float64 { x[0] = math.Round(x[0]); return nil })), 0},
		"random": {func(r *rand.Rand) shape {
			weights := make([]float64, 2+r.IntN(7))
			for k := range weights {
				weights[k] = math.Pow(8, r.Float64())
			}
			return mixture(weights, scattered(r, len(weights), 2+r.IntN(19), 0.03, 30)...).skewed(r, 10)
		}, 0.002},
		"forty": {func(r *rand.Rand) shape { return mixture(nil, scattered(r, 40, 2+r.IntN(9), 0.008, 3)...) }, 0.002},
	} {
		each(t, name, func(t *testing.T, r *rand.Rand) {
			variables, energies, truth := c.shape(r).draw(r, 5000)
			check(t, modes.Find(variables, energies), truth, c.misplaced)
		})
	}
}

// lattice has side^d equal modes.
func lattice(d, side int) shape {
	return func(r *rand.Rand) (x []float64, energy float64, mode int) {
		x, energy = normals(r, d)
		for j := range x {
			at := r.IntN(side)
			x[j], mode = x[j]+14*float64(at), mode*side+at
		}
		return x, energy, mode
	}
}

func TestAThousandModes(t *testing.T) {
	for name, s := range map[string]func(r *rand.Rand) shape{
		"corners":   func(*rand.Rand) shape { return lattice(10, 2) },
		"grid":      func(*rand.Rand) shape { return lattice(2, 32) },
		"scattered": func(r *rand.Rand) shape { return mixture(nil, scattered(r, 1000, 3, 1e-3, 1)...) },
	} {
		each(t, name, func(t *testing.T, r *rand.Rand) {
			variables, energies, truth := s(r).draw(r, 30_000)
			check(t, modes.Find(variables, energies), truth, 0)
		})
	}
}

func TestPeriodicVariablesHaveNoSeam(t *testing.T) {
	band := mapped(2, func(r *rand.Rand, z []float64) float64 {
		unused := z[0]
		z[0] = r.Float64()
		z[1] = z[0] + 0.02*z[1]
		return -unused * unused / 2
	})
	for name, s := range map[string]shape{
		"across the seam": ball(2, 0.03), "uniform": independent(2, uniform), "a band round the torus": band,
		"two": mixture(nil, ball(2, 0.03), ball(2, 0.03, 0.5)), "two that fill the circle": mixture(nil, ball(1, 0.08), ball(1, 0.08, 0.5)),
	} {
		each(t, name, func(t *testing.T, r *rand.Rand) {
			variables, energies, truth := s.draw(r, 4000)
			for j, v := range variables {
				for i, x := range v.Values {
					v.Values[i] = x - math.Floor(x)
				}
				variables[j].Period = 1
			}
			check(t, modes.Find(variables, energies), truth, 0.01)
		})
	}
}

func TestASlowChainMakesNoModes(t *testing.T) {
	for name, energy := range map[string]func(x []float64) float64{
		"normal":  func(x []float64) float64 { return floats.Dot(x, x) / 2 },
		"Student": func(x []float64) float64 { return float64(len(x)+3) / 2 * math.Log1p(floats.Dot(x, x)/3) },
	} {
		each(t, name, func(t *testing.T, r *rand.Rand) {
			x, step := make([]float64, 1+r.IntN(4)), math.Pow(30, r.Float64())/10
			variables, energies, truth := shape(func(r *rand.Rand) ([]float64, float64, int) {
				y, _ := normals(r, len(x))
				if floats.AddScaledTo(y, x, step, y); energy(y)-energy(x) < r.ExpFloat64() {
					x = y
				}
				return x, energy(x), 0
			}).draw(r, 10_000)
			check(t, modes.Find(variables, energies), truth, 0)
		})
	}
}

func TestFewOrExtremeDrawsAreAllPlaced(t *testing.T) {
	r := rand.New(rand.NewPCG(stattest.Seed(), 0))
	for _, value := range []func() float64{
		func() float64 { return 3 }, func() float64 { return dist.Huge * (1 + r.Float64()) },
		func() float64 { return math.Inf(r.IntN(2) - 1) }, func() float64 { return 1e-320 * r.Float64() },
		func() float64 { return math.Exp(700 * r.Float64()) }, func() float64 { return max(0, r.NormFloat64()) },
	} {
		for _, n := range []int{1, 2, 17, 40, 500} {
			variables, energies, _ := independent(3, func(*rand.Rand) (x, energy float64) { return value(), value() }).draw(r, n)
			if placed := slices.Concat(modes.Find(variables, energies)...); len(slices.Compact(slices.Sorted(slices.Values(placed)))) != n || len(placed) != n {
				t.Errorf("%d of %d draws were placed", len(placed), n)
			}
		}
	}
}

func TestOnlySwappedLabelsAreCopies(t *testing.T) {
	r := rand.New(rand.NewPCG(stattest.Seed(), 0))
	variables, energies, truth := mixture(nil, ball(3, 1, 0, 20, 40), ball(3, 1, 20, 40, 0), ball(3, 1, 0, 20, 60),
		ball(3, 3, 20, 0, 40), ball(3, 1, 60, 20, 0)).draw(r, 4000)
	groups, columns := make([][]int, 5), [][]float64{variables[0].Values, variables[1].Values, variables[2].Values}
	for i, k := range truth {
		groups[k] = append(groups[k], i)
	}
	if got, want := modes.Originals(columns, energies, groups, slices.Repeat([]float64{800}, 5)), []int{0, 0, 2, 3, 2}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func BenchmarkFind(b *testing.B) {
	for _, c := range []struct{ n, d int }{{10_000, 30}, {10_000, 300}, {2_000_000, 5}} {
		b.Run(fmt.Sprintf("%d×%d", c.n, c.d), func(b *testing.B) {
			r := rand.New(rand.NewPCG(1, 0))
			variables, energies, _ := mixture(nil, ball(c.d, 1), ball(c.d, 1, 12), ball(c.d, 0.1, 0, 12)).skewed(r, 2).draw(r, c.n)
			for b.Loop() {
				b.ReportMetric(float64(len(modes.Find(variables, energies))), "modes")
			}
		})
	}
}

func TestModesWithinModesAreFoundAtEveryScale(t *testing.T) {
	each(t, "grids", func(t *testing.T, r *rand.Rand) {
		variables, energies, truth := shape(func(r *rand.Rand) ([]float64, float64, int) {
			x, energy := normals(r, 2)
			i, j, quadrant := r.IntN(6), r.IntN(6), r.IntN(3)
			spacing := []float64{150, 20, 0}[quadrant]
			x[0], x[1] = x[0]+spacing*float64(i)+3e4*float64(quadrant%2), x[1]+spacing*float64(j)+3e4*float64(quadrant/2)
			return x, energy, min(36*quadrant+6*i+j, 72)
		}).draw(r, 5000)
		check(t, modes.Find(variables, energies), truth, 0)
	})
}
