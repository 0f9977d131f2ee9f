package mcmc

import "math"

// TemperedTrajectory is Hamiltonian Monte Carlo on a []float64 that heats up
// and cools down again within each trajectory, so that one move can cross
// between modes (Neal 1994, section 6). The model needs a Gradient.
//
// In the first half of the trajectory the momentum is multiplied by a constant
// after each leapfrog step, and in the second half divided by it before each.
// The whole is reversible and preserves volume, so the usual Metropolis test
// applies. It needs no ladder: use it with [Plain].
type TemperedTrajectory struct {
	// Size is the leapfrog step, which each trajectory varies by up to 20%. About
	// a quarter of the narrowest mode's width is good. Required.
	Size float64
	// Steps is the number of leapfrog steps, out and back. Default: 100.
	Steps int
	// Temperature is the factor by which the energy in a normal mode grows by the
	// middle of the trajectory; make it about the height of the barrier between
	// modes. 1 gives an ordinary trajectory. Default: 100.
	Temperature float64
}

// Step implements [Kernel].
func (k TemperedTrajectory) Step(c *Chain[[]float64]) {
	steps, temperature := orDefault(k.Steps, 100), orDefault(k.Temperature, 100)
	if !(k.Size > 0 && temperature >= 1) || math.IsInf(k.Size+temperature, 1) || steps < 2 {
		failf("TemperedTrajectory has Size %v, %d Steps and Temperature %v: "+
			"give a positive Size, at least 2 Steps, and a finite Temperature of 1 or more", k.Size, steps, temperature)
	}
	// Half of a mode's energy is kinetic, so the total grows by boost, not boost².
	half := steps / 2
	boost := math.Pow(temperature, 1/float64(half))
	size := k.Size * (0.8 + 0.4*c.Rand.Float64())

	space := c.family.model.space
	n := len(space.free)
	memory := c.floats(2*n + space.size)
	momentum, force, grad := memory[:n], memory[n:2*n], memory[2*n:]
	kinetic := 0.0
	for j := range momentum {
		momentum[j] = c.Rand.NormFloat64()
		kinetic += momentum[j] * momentum[j] / 2
	}
	y := *c.Scratch()
	inside := forceAt(c, y, grad, force)
	for step := 0; inside && step < steps; step++ {
		before, after := 1.0, 1.0
		if step < half {
			after = boost
		} else if step >= steps-half {
			before = 1 / boost
		}
		for j, i := range space.free {
			momentum[j] = before*momentum[j] + size/2*force[j]
			if !space.isInteger(i) {
				y[i] += size * momentum[j]
			}
		}
		inside = forceAt(c, y, grad, force)
		for j := range momentum {
			momentum[j] = after * (momentum[j] + size/2*force[j])
		}
	}
	if !inside {
		c.Moves.add(false)
		return
	}
	for _, p := range momentum {
		kinetic -= p * p / 2
	}
	c.Propose(kinetic)
}
