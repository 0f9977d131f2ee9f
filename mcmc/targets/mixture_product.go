package targets

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"modehop/mcmc"
)

// MixtureProduct has independent coordinates, each an equal mixture of normal
// distributions. π is flat and h is minus the log density, so β must be
// positive. The zero value is the target of section 3.3 of Atchadé, Roberts and
// Rosenthal (2011), which has 3²⁰ modes.
//
// Its exact answers are NaN if a setting or β is out of range.
type MixtureProduct struct {
	// Dim is the number of coordinates. Default: 20.
	Dim int
	// Means are the centres of the components. Default: −5, 0 and 5.
	Means []float64
	// SD is the standard deviation of each component. Default: 0.2.
	SD float64
}

func (t MixtureProduct) withDefaults() (MixtureProduct, error) {
	t.Dim, t.SD = cmp.Or(t.Dim, 20), cmp.Or(t.SD, 0.2)
	if t.Means = slices.Clone(t.Means); len(t.Means) == 0 {
		t.Means = []float64{-5, 0, 5}
	}
	switch spread := slices.Max(t.Means) - slices.Min(t.Means); {
	case t.Dim < 0:
		return t, fmt.Errorf("targets: MixtureProduct.Dim is %d: make it positive", t.Dim)
	case !(t.SD > 0) || math.IsInf(t.SD, 1):
		return t, fmt.Errorf("targets: MixtureProduct.SD is %v: make it positive and finite", t.SD)
	case !(spread < math.Inf(1)):
		return t, fmt.Errorf("targets: MixtureProduct.Means is %v: make every mean finite", t.Means)
	}
	return t, nil
}

// energy returns h for any number of coordinates.
func (t MixtureProduct) energy(x ...float64) float64 {
	const negligible = 37 // exp(−37) is lost when added to 1
	precision := 0.5 / (t.SD * t.SD)
	total, overlap := 0.0, 1.0
	for _, v := range x {
		// The bits of positive numbers order as they do, and compare without a branch.
		least, second := uint64(math.MaxUint64), math.Float64bits(math.Inf(1))
		for _, mean := range t.Means {
			bits := math.Float64bits(precision * (v - mean) * (v - mean))
			least, second = min(least, bits), min(second, max(least, bits))
		}
		nearest := math.Float64frombits(least)
		if math.Float64frombits(second)-nearest >= negligible {
			total += nearest
			continue
		}
		sum := 0.0
		for _, mean := range t.Means {
			if excess := float64(precision*(v-mean)*(v-mean)) - nearest; !(excess > 0) {
				sum++
			} else if excess < negligible {
				sum += math.Exp(-excess)
			}
		}
		// One logarithm serves many coordinates.
		if total, overlap = total+nearest, overlap*sum; overlap > 1e200 {
			total, overlap = total-math.Log(overlap), 1
		}
	}
	return total - math.Log(overlap) + float64(len(x))*math.Log(float64(len(t.Means))*t.SD*math.Sqrt(2*math.Pi))
}

// Model returns the target with the variables x0, x1, …. Its kernel is one
// random-walk proposal on all coordinates, of the best size for a single mode:
// 2.38·SD/√(β·Dim). A chain starts at an exact draw for β = 1.
func (t MixtureProduct) Model() mcmc.Model[[]float64] {
	t, err := t.withDefaults()
	if err != nil {
		return refused[[]float64](err)
	}
	return mcmc.Model[[]float64]{
		Energy: func(x []float64) float64 { return t.energy(x...) },
		Start: func(r *rand.Rand, x *[]float64) {
			*x = make([]float64, t.Dim)
			for i := range *x {
				(*x)[i] = t.Means[r.IntN(len(t.Means))] + t.SD*r.NormFloat64()
			}
		},
		Kernel: mcmc.RandomWalk{Size: 2.38 * t.SD / math.Sqrt(float64(t.Dim)), Widen: true},
	}
}
