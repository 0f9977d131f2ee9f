package targets

import (
	"math/rand/v2"

	"modehop/mcmc"
)

// Grids is the deceptive mixture of Neal (1994, section 5.1): 4292 equally
// weighted normal distributions in the plane, each of standard deviation 0.001,
// in four square grids centred on (±15, ±15).
//
//	quadrant     components  spacing
//	upper right  11×11       0.0025
//	upper left   11×11       0.15
//	lower left   45×45       0.0025
//	lower right  45×45       0.15
//
// The whole density is tempered: π is flat, and the modes merge near β = 2⁻²⁸.
// Heat gives the widely spaced grids nearly all the mass, so that between
// β = 2⁻⁸ and 2⁻¹² the lower left, which holds 47% of the target, has under 1%.
type Grids struct{}

// Model has the variables x and y, and starts from an exact draw at β = 1. Its
// kernel is the paper's: one Metropolis update with steps of 0.001/√β. The
// energy is equation 30 to rounding error, but sums only the rows and columns
// that matter, and has a gradient.
func (Grids) Model() mcmc.Model[[]float64] {
	return mcmc.Model[[]float64]{
		Energy: func(x []float64) float64 {
			h, _, _ := gridsEnergy(x[0], x[1])
			return h
		},
		Gradient: func(x []float64, beta float64, grad []float64) {
			_, dx, dy := gridsEnergy(x[0], x[1])
			grad[0], grad[1] = -beta*dx, -beta*dy
		},
		Start:  drawFromGrids,
		Kernel: mcmc.RandomWalk{Size: gridSigma, Widen: true},
		Names:  []string{"x", "y"},
	}
}

// Quadrant returns [UpperRight], [UpperLeft], [LowerLeft] or [LowerRight].
func (Grids) Quadrant(x, y float64) int { return quadrant(x, y) }

func drawFromGrids(r *rand.Rand, x *[]float64) {
	const components = 4292
	*x = (*x)[:0]
	component := r.IntN(components)
	for _, combs := range &gridCombs {
		side := 2*int(combs[0].last) + 1
		if component >= side*side {
			component -= side * side
			continue
		}
		for axis, tooth := range [2]int{component / side, component % side} {
			c := &combs[axis]
			*x = append(*x, c.centre+gridSigma*((float64(tooth)-c.last)*c.spacing+r.NormFloat64()))
		}
		return
	}
}
