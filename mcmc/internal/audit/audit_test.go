package audit

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestImpossible(t *testing.T) {
	sum := 0.0
	for range 37 {
		sum += 1e30
	}
	for _, energy := range []float64{1e300, 1e100, math.MaxFloat64, 1e30, 9.99e99, 0.5e300, sum, 1e20 + 12.5, math.MaxFloat32} {
		if impossible, chosen := Impossible(energy); !impossible || !chosen {
			t.Errorf("%v is impossible: %v, and chosen: %v", energy, impossible, chosen)
		}
	}
	for energy, want := range map[float64]bool{1e10: false, math.Pi * 1e40: false, math.Pi * 1e200: true, math.Inf(1): true} {
		if impossible, chosen := Impossible(energy); impossible != want || chosen {
			t.Errorf("%v is impossible: %v, and chosen: %v", energy, impossible, chosen)
		}
	}
}

func drawsOf(r *rand.Rand, variables int, draw func(*rand.Rand) float64) Draws {
	d := Draws{Values: make([][]float64, variables), Energy: make([]float64, 1000)}
	for i := range d.Values {
		for range d.Energy {
			d.Values[i] = append(d.Values[i], draw(r))
		}
	}
	return d
}

func batch(f func([]float64) float64, calls *int) func([][]float64) []float64 {
	return func(points [][]float64) (values []float64) {
		for _, x := range points {
			values = append(values, f(x))
		}
		*calls += len(points)
		return values
	}
}

func TestGradientCheckNamesTheCoordinateCheaply(t *testing.T) {
	const n = 300
	r := rand.New(rand.NewPCG(1, 1))
	draws := drawsOf(r, n, (*rand.Rand).NormFloat64)
	for _, c := range []struct {
		name          string
		factor, noise float64
		wrong         bool
	}{{"right", 1, 0, false}, {"noisy", 1, 1e-5, false}, {"sign", -1, 0, true}, {"a tenth out", 1.1, 0, true}, {"NaN", math.NaN(), 0, true}} {
		spoiled, calls := r.IntN(n), 0
		f := Function{Admit: func([]float64) bool { return true }}
		for i := range n {
			f.Coordinates = append(f.Coordinates, i)
		}
		f.Values = batch(func(x []float64) (total float64) {
			for _, v := range x {
				total -= v*v/2 + math.Cos(v)/2
			}
			return total - math.Abs(x[0]) + c.noise*r.NormFloat64()
		}, &calls)
		f.Gradient = func(x []float64) []float64 {
			kink := math.Copysign(1, x[0])
			for i, v := range x {
				x[i] = math.Sin(v)/2 - v
			}
			x[0] -= kink
			x[spoiled] *= c.factor
			return x
		}
		if wrong, found := CheckGradient(f, draws); found != c.wrong || found && wrong.Coordinate != spoiled || calls > 150 {
			t.Errorf("%s: found %v at coordinate %d (want %d) in %d evaluations", c.name, found, wrong.Coordinate, spoiled, calls)
		}
	}
}

func TestCutOffTellsATruncatedSampleFromAWholeOne(t *testing.T) {
	r, calls := rand.New(rand.NewPCG(2, 2)), 0
	normal := batch(func(x []float64) float64 { return -x[0] * x[0] / 2 }, &calls)
	cauchy := batch(func(x []float64) float64 { return -math.Log1p(x[0] * x[0]) }, &calls)
	uniform := batch(func(x []float64) float64 { return math.Log(math.Floor(1.5 - min(math.Abs(x[0]-0.5), 1))) }, &calls)
	for range 100 {
		half := drawsOf(r, 1, func(r *rand.Rand) float64 { return -math.Abs(r.NormFloat64()) })
		if _, at, found := half.CutOff(1000, normal); !found || at < -0.02 {
			t.Fatalf("half of a normal is cut off: %v, at %v", found, at)
		}
		_, _, a := drawsOf(r, 1, (*rand.Rand).NormFloat64).CutOff(1000, normal)
		_, _, b := drawsOf(r, 1, func(r *rand.Rand) float64 { return r.NormFloat64() / r.NormFloat64() }).CutOff(1000, cauchy)
		_, _, c := drawsOf(r, 1, (*rand.Rand).Float64).CutOff(1000, uniform)
		if a || b || c {
			t.Fatalf("whole samples are cut off: normal %v, Cauchy %v, uniform %v", a, b, c)
		}
	}
}
