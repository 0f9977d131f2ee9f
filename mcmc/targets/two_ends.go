package targets

import (
	"math"
	"slices"

	"modehop/mcmc"
)

// TwoEnds returns the toy of section 1.1 of Atchadé, Roberts and Rosenthal
// (2011): the sites 0 to 100, with weights 2^(−x) + 2^(x−100). The paper moves
// on it by [Discrete.Neighbours].
func TwoEnds() Discrete {
	const last = 100
	energies := make([]float64, last+1)
	for x := range energies {
		energies[x] = -math.Log(math.Ldexp(1, -x) + math.Ldexp(1, x-last))
	}
	return Discrete{energies}
}

// Neighbours returns the Metropolis kernel that proposes the site to the left
// or the right with equal chance, at every β. A step off the end is rejected.
func (d Discrete) Neighbours() mcmc.Kernel[int] {
	energies := slices.Clone(d.Energies)
	return mcmc.KernelFunc[int](func(c *mcmc.Chain[int]) {
		bits := c.Rand.Uint64()
		to := c.State + int(bits&2) - 1
		if to < 0 || to >= len(energies) {
			c.Count(1, 0)
			return
		}
		// 1−cost ≤ exp(−cost) settles most proposals without the exponential.
		cost, u := c.Beta*(energies[to]-c.Energy), float64(bits>>11)/(1<<53)
		if u >= 1-cost && u >= math.Exp(-cost) {
			c.Count(1, 0)
			return
		}
		c.State, c.Energy = to, energies[to]
		c.Count(1, 1)
	})
}

// SwapRate returns the exact share of swaps between the levels a and b that
// parallel tempering accepts in equilibrium.
func (d Discrete) SwapRate(a, b float64) float64 {
	if d.validate() != nil {
		return math.NaN()
	}
	p, q := d.Probabilities(a), d.Probabilities(b)
	total := 0.0
	for x := range p {
		for y := range q {
			total += min(p[x]*q[y], p[y]*q[x])
		}
	}
	return total
}
