package vector

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestWeightedLogOfSums(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	defer func(was bool) { Accelerated = was }(Accelerated)
	for _, Accelerated = range []bool{Accelerated, false} {
		for n := Lanes; n <= 12*Lanes; n += Lanes {
			rows, scales, weights := make([][]float64, 1+r.IntN(5)), []float64{}, make([]float64, n)
			for k := range rows {
				scales = append(scales, math.Exp(10*r.NormFloat64()))
				for range n {
					rows[k] = append(rows[k], math.Exp(-400*math.Pow(r.Float64(), 4)))
				}
			}
			want, size, wantLeast := 0.0, 0.0, math.Inf(1)
			for i := range weights {
				inner := 0.0
				for k := range rows {
					inner += scales[k] * rows[k][i]
				}
				weights[i] = float64(r.IntN(100))
				want += weights[i] * math.Log(inner)
				size += weights[i] * (1 + math.Abs(math.Log(inner)))
				wantLeast = min(wantLeast, inner)
			}
			got, least := WeightedLogOfSums(rows, scales, weights)
			if !(math.Abs(got-want) <= 1e-13*size && math.Abs(least/wantLeast-1) < 1e-14) {
				t.Errorf("assembly %v, %d values: got %v and %v, want %v and %v", Accelerated, n, got, least, want, wantLeast)
			}
		}
		if got, least := WeightedLogOfSums([][]float64{{1, 1, 0, 1}}, []float64{1}, []float64{1, 1, 1, 0}); !(got < -700 && got > -710) || least != 0 {
			t.Errorf("assembly %v: a zero sum gave %v and %v", Accelerated, got, least)
		}
	}
}
