package mcmc

import "math/rand/v2"

// Gibbs returns the kernel that calls draw, which must replace all or part of
// *x with an exact draw from its conditional distribution under p_β.
func Gibbs[S any](draw func(r *rand.Rand, beta float64, x *S)) Kernel[S] {
	return KernelFunc[S](func(c *Chain[S]) {
		draw(c.Rand, c.Beta, &c.State)
		c.Refresh()
		c.Moves.add(true)
	})
}
