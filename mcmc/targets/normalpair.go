package targets

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/integrate/quad"

	"modehop/mcmc"
)

// NormalPair is ½N(0, 1) + ½N(10, 1) on the line, from Behrens (2008, section
// 5.2.3). π is flat and h(x) = −log(exp(−x²/2) + exp(−(x−10)²/2)). By symmetry the
// mean is 5 at every β.
type NormalPair struct{}

const pairGap = 10

// Model returns the model, whose state is a vector of one number, "x". It starts
// from an exact draw, and its kernel is the thesis's: a random walk of size 8.
func (NormalPair) Model() mcmc.Model[[]float64] {
	return mcmc.Model[[]float64]{
		Energy: func(x []float64) float64 { return pairEnergy(x[0]) },
		Start: func(r *rand.Rand, x *[]float64) {
			*x = append((*x)[:0], float64(pairGap*r.IntN(2))+r.NormFloat64())
		},
		Kernel: mcmc.RandomWalk{Size: 8},
		Names:  []string{"x"},
	}
}

// Density returns p_β, normalised, for β > 0.
func (NormalPair) Density(beta float64) func(x float64) float64 {
	z := pairIntegral(beta, 0)
	return func(x float64) float64 { return math.Exp(-beta*pairEnergy(x)) / z }
}

// LogZ returns log ∫ exp(−βh) for β > 0, by quadrature.
func (NormalPair) LogZ(beta float64) float64 { return math.Log(pairIntegral(beta, 0)) }

// MeanEnergy returns g(β) for β > 0, by quadrature.
func (NormalPair) MeanEnergy(beta float64) float64 {
	return pairIntegral(beta, 1) / pairIntegral(beta, 0)
}

func pairEnergy(x float64) float64 {
	fromMiddle := math.Abs(x - pairGap/2)
	energy := (fromMiddle - pairGap/2) * (fromMiddle - pairGap/2) / 2
	const negligible = 40 // e⁻⁴⁰ is lost when added to 1
	if gap := pairGap * fromMiddle; gap < negligible {
		energy -= math.Log1p(math.Exp(-gap))
	}
	return energy
}

// pairIntegral is ∫ hᵖ exp(−βh), taken from the middle to one peak and from
// there outwards, since the two stretches have different scales.
func pairIntegral(beta, power float64) float64 {
	f := func(x float64) float64 {
		h := pairEnergy(x)
		return math.Pow(h, power) * math.Exp(-beta*h)
	}
	const points = 64
	inner := quad.Fixed(f, pairGap/2, pairGap, points, nil, 0)
	outer := quad.Fixed(f, pairGap, pairGap+10/math.Sqrt(beta), points, nil, 0)
	return 2 * (inner + outer)
}
