package vector

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func onBothPaths(t *testing.T, test func(t *testing.T)) {
	t.Run("assembly", func(t *testing.T) {
		if !Accelerated {
			t.Skip("no AVX2 and FMA here")
		}
		test(t)
	})
	t.Run("portable", func(t *testing.T) {
		defer func(was bool) { Accelerated = was }(Accelerated)
		Accelerated = false
		test(t)
	})
}

// lengths cover every remainder of the unrolled loops, and the seams between blocks.
func lengths() []int {
	n := []int{82, block - 1, block, block + 1, 3*block + 2, 20_001}
	for i := 1; i <= 40; i++ {
		n = append(n, i)
	}
	return n
}

func TestBellMatchesExp(t *testing.T) {
	onBothPaths(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 2))
		for _, n := range lengths() {
			mean, sd := r.NormFloat64(), math.Exp(5*r.NormFloat64())
			y := make([]float64, n)
			for i := range y {
				y[i] = mean + 15*sd*r.NormFloat64()
			}
			y[0], y[n/2] = 1e300, mean
			y = Pad(y)
			guarded := make([]float64, len(y)+1)
			Bell(guarded[:len(y)], y, mean, sd*sd)
			for i, v := range y {
				z := (v - mean) / sd
				if want := max(math.Exp(-z*z/2), Floor); !(math.Abs(guarded[i]/want-1) < 1e-12) {
					t.Fatalf("n=%d: at %g standard deviations got %g, want %g", n, z, guarded[i], want)
				}
			}
			if guarded[len(y)] != 0 {
				t.Fatalf("n=%d: wrote past the end", n)
			}
		}
	})
}

func TestWidenedBellMatchesExp(t *testing.T) {
	onBothPaths(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 2))
		for _, n := range lengths() {
			mean, variance := r.NormFloat64(), math.Exp(5*r.NormFloat64())
			y, extra := make([]float64, paddedLen(n)), make([]float64, paddedLen(n))
			for i := range n {
				extra[i] = float64(i%3) * math.Exp(10*r.NormFloat64())
				y[i] = mean + 15*math.Sqrt(variance+extra[i])*r.NormFloat64()
			}
			guarded := make([]float64, len(y)+1)
			WidenedBell(guarded[:len(y)], y, extra, mean, variance)
			for i, v := range y {
				total := variance + extra[i]
				want := max(math.Sqrt(variance/total)*math.Exp(-(v-mean)*(v-mean)/total/2), Floor)
				if !(math.Abs(guarded[i]/want-1) < 1e-12) {
					t.Fatalf("n=%d: at %d got %g, want %g", n, i, guarded[i], want)
				}
			}
			if guarded[len(y)] != 0 {
				t.Fatalf("n=%d: wrote past the end", n)
			}
		}
	})
}

func TestProductOfSumsMatchesSumOfLogs(t *testing.T) {
	onBothPaths(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(3, 4))
		for _, n := range lengths() {
			rows, scales := make([][]float64, 1+r.IntN(12)), []float64{}
			sums := make([]float64, n)
			for k := range rows {
				rows[k] = slices.Repeat([]float64{math.NaN()}, paddedLen(n)) // padding must be ignored
				scales = append(scales, math.Exp(40*r.NormFloat64()))
				for i := range n {
					rows[k][i] = math.Exp(-400 * r.Float64())
					sums[i] += scales[k] * rows[k][i]
				}
			}
			want := 0.0
			for _, s := range sums {
				want += math.Log(s)
			}
			p := ProductOfSums(rows, scales, n)
			if !(math.Abs(p.Log()/want-1) < 1e-12) || p.LogBound() < p.Log() {
				t.Errorf("n=%d: log %v with bound %v, want %v", n, p.Log(), p.LogBound(), want)
			}
			if least := slices.Min(sums); !(math.Abs(p.Least/least-1) < 1e-14) {
				t.Errorf("n=%d: least factor %g, want %g", n, p.Least, least)
			}
		}
	})
}

func TestLargestMantissasDoNotOverflow(t *testing.T) {
	onBothPaths(t, func(t *testing.T) {
		const n = 10*block + 1
		x := math.Nextafter(2, 0)
		p := ProductOfSums([][]float64{Pad(slices.Repeat([]float64{x}, n))}, []float64{1}, n)
		if !(math.Abs(p.Log()-n*math.Log(x)) < 1e-9) || p.Least != x {
			t.Errorf("got %+v, want %v to the power %d", p, x, n)
		}
	})
}

func TestShortRowsPanicBeforeTheAssemblyRuns(t *testing.T) {
	four, five := make([]float64, 4), make([]float64, 5)
	for name, call := range map[string]func(){
		"short dst":  func() { Bell(four, Pad(five), 0, 1) },
		"no padding": func() { Bell(five, five, 0, 1) },
		"short row":  func() { ProductOfSums([][]float64{five}, []float64{1}, 5) },
		"no rows":    func() { ProductOfSums(nil, nil, 4) },
		"no scale":   func() { ProductOfSums([][]float64{four}, nil, 4) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			call()
		})
	}
}

func BenchmarkBell(b *testing.B) {
	y := Pad(slices.Repeat([]float64{1.5}, 82))
	dst := Pad(y)
	for b.Loop() {
		Bell(dst, y, 0.3, 2)
	}
}

func BenchmarkProductOfSums(b *testing.B) {
	y := Pad(slices.Repeat([]float64{1.5}, 82))
	rows, scales := [][]float64{y, Pad(y), Pad(y)}, []float64{0.2, 0.3, 0.5}
	for b.Loop() {
		ProductOfSums(rows, scales, 82)
	}
}
