package mcmc

import "math"

// ModeJump is the kernel of Tjelmeland and Hegstad (2001) on a []float64, as in
// Behrens (2008, section 4.3). It takes a long random step ξ, climbs to a mode by
// Newton's method, and proposes a draw from the normal distribution that fits
// there. A second climb, after a step of −ξ, gives the chance of the way back.
//
// It suits a smooth density in a few dimensions whose modes are nearly normal.
// A mode hemmed in by others is seldom found, and so seldom left. Combine it with
// a local kernel, as in Cycle(ModeJump{Size: 5}, RandomWalk{}), to explore what
// the normal fits miss. Integer parameters are left as they are.
//
// Derivatives that the model does not give are found by finite differences, at a
// cost of about d² evaluations a Newton step. Errors in them lower the acceptance
// rate but never bias the draws. Everything is done on the log scale, so a climb
// may start where the density itself underflows.
type ModeJump struct {
	// Size is the standard deviation of each coordinate of ξ. Make it about the
	// distance between modes. Default: 1.
	Size float64
	// Scales, if given, multiplies the size for each coordinate.
	Scales []float64
	// Hessian writes the second derivatives of log p_β at x into hess, row by row.
	// Default: differences of the model's Gradient, or else of its density.
	Hessian func(x []float64, beta float64, hess []float64)
	// MaxSteps bounds the Newton steps of one climb. Default: 50.
	MaxSteps int
}

// Step implements [Kernel].
func (k ModeJump) Step(c *Chain[[]float64]) {
	search := k.newClimb(c)
	xi := make([]float64, len(search.moving))
	for j := range xi {
		xi[j] = search.unit[j] * c.Rand.NormFloat64()
	}
	// A climb that fails proposes nothing, in either direction.
	if !search.climb(c.State, xi, 1) {
		c.Moves.add(false)
		return
	}
	y := *c.Scratch()
	search.draw(y)
	// The fit is to one turn of an angle, so a draw beyond that turn is refused and not wrapped.
	for space, i := c.family.model.space, 0; i < len(y); i++ {
		if space.isPeriodic(i) && !(y[i] >= space.low[i] && y[i] < space.high[i]) {
			c.Moves.add(false)
			return
		}
	}
	forward := search.logProposal(y)
	if !search.climb(y, xi, -1) {
		c.Moves.add(false)
		return
	}
	c.Propose(search.logProposal(c.State) - forward)
}

func (k ModeJump) newClimb(c *Chain[[]float64]) *newtonClimb {
	if k.Scales != nil && len(k.Scales) != len(c.State) {
		failf("ModeJump has %d Scales for %d coordinates: give one for each", len(k.Scales), len(c.State))
	}
	if k.MaxSteps < 0 {
		failf("ModeJump.MaxSteps is %d: make it positive, or leave it zero", k.MaxSteps)
	}
	space := c.family.model.space
	var moving []int
	var unit []float64
	for _, i := range space.free {
		if space.isInteger(i) {
			continue
		}
		size := orDefault(k.Size, 1)
		if k.Scales != nil {
			size *= k.Scales[i]
		}
		if !(size > 0) || math.IsInf(size, 1) {
			failf("ModeJump's size is %v for coordinate %d: make Size and Scales positive and finite", size, i)
		}
		moving, unit = append(moving, i), append(unit, size)
	}
	if len(moving) == 0 {
		failf("ModeJump needs a continuous parameter to move: choose another kernel")
	}
	return newNewtonClimb(c, k, moving, unit)
}
