package targets

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
)

// LogZ returns log ∫ exp(−β·h) by quadrature, to about four decimal places.
// It is NaN unless 0 < β ≤ 1.
func (Grids) LogZ(beta float64) float64 {
	mass := quadrantMasses(beta)
	return math.Log(floats.Sum(mass[:]))
}

// Probabilities returns the probability under p_β of each quadrant, indexed by
// [UpperRight] and its kin, by quadrature. They are NaN unless 0 < β ≤ 1.
func (Grids) Probabilities(beta float64) [4]float64 {
	mass := quadrantMasses(beta)
	floats.Scale(1/floats.Sum(mass[:]), mass[:])
	return mass
}

func quadrantMasses(beta float64) (mass [4]float64) {
	if !(beta > 0 && beta <= 1) {
		return [4]float64{math.NaN(), math.NaN(), math.NaN(), math.NaN()}
	}
	// While each grid's mass stays in its own quadrant, the integral factorises.
	width := gridSigma / math.Sqrt(beta)
	if width < 1.5 {
		for grid := range gridCombs {
			mass[grid] = math.Pow(gridCombs[grid][0].integral(beta), 2)
		}
		return mass
	}
	// Hotter than that, the density is smooth on the scale of its width.
	step := width / 32
	n := int((19 + 6*width) / step)
	for i := -n; i < n; i++ {
		for j := -n; j < n; j++ {
			x, y := (float64(i)+0.5)*step, (float64(j)+0.5)*step
			h, _, _ := gridsEnergy(x, y)
			mass[quadrant(x, y)] += math.Exp(-beta*h) * step * step
		}
	}
	return mass
}

// integral returns the integral of the comb's density to the power β.
func (c *comb) integral(beta float64) float64 {
	f := func(x float64) float64 { return math.Exp(-beta * c.energy(x)) }
	const nodes = 64
	tail := 10 * gridSigma / math.Sqrt(beta)
	half := c.spacing * gridSigma / 2
	// The integrand has a kink halfway between teeth, and is negligible further
	// than tail from any tooth.
	reach := math.Min(half, tail)
	var total float64
	for tooth := -c.last; tooth <= c.last; tooth++ {
		x := c.centre + 2*half*tooth
		total += quad.Fixed(f, x, x+reach, nodes, nil, 0)
	}
	end := c.centre + 2*half*c.last
	if reach < tail {
		total += quad.Fixed(f, end+reach, end+tail, nodes, nil, 0)
	}
	return 2 * total // the comb is symmetric
}
