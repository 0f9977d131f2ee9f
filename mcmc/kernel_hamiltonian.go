package mcmc

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"modehop/mcmc/internal/adapt"
)

// Hamiltonian is Hamiltonian Monte Carlo on a []float64 (Neal 2011). The model
// needs a Gradient.
type Hamiltonian struct {
	// Size is the leapfrog step; each trajectory varies it by up to 20%, against
	// periodic orbits. Default: learned for each level, with the correlations.
	Size float64
	// Widen divides a given Size by √β, as suits a Gaussian mode.
	Widen bool
	// Steps is the number of leapfrog steps. Default: 10.
	Steps int
}

func (k Hamiltonian) learns() bool { return k.Size == 0 }

// Step implements [Kernel].
func (k Hamiltonian) Step(c *Chain[[]float64]) {
	size, steps := k.Size, orDefault(k.Steps, 10)
	if size == 0 {
		if m := &c.kernel; steps > 0 && m.enter(c) && len(m.level.Cumulative) > adapt.FirstHamiltonian {
			others := m.level.Cumulative[adapt.FirstHamiltonian-1]
			m.apply(max(adapt.FirstHamiltonian, m.level.Pick(others+(1-others)*c.Rand.Float64())), steps)
			return
		}
		size = 0.1 * math.Exp(c.Rand.NormFloat64()) // nothing has been learned
	} else if k.Widen {
		size /= math.Sqrt(c.Beta)
	}
	if !(size > 0 && size < math.Inf(1)) || steps < 0 {
		failf("Hamiltonian has %d steps of size %v at β=%v: make both positive and finite", steps, size, c.Beta)
	}
	leapfrog(c, size*(0.8+0.4*c.Rand.Float64()), steps)
}

func leapfrog(c *Chain[[]float64], size float64, steps int) {
	space, y := c.family.model.space, *c.Scratch()
	gain, ok := trajectory(c, size, steps, func(grad, force []float64) bool { return forceAt(c, y, grad, force) }, func(step []float64) {
		for j, i := range space.free {
			if !space.isInteger(i) {
				y[i] += step[j]
			}
		}
	})
	if ok {
		c.Propose(gain)
	}
}

// hamiltonian is a trajectory in the transformed coordinates, with the covariance of the nearest component.
func (m *adaptiveKernel) hamiltonian(size float64, steps int) float64 {
	c, k, z := m.c, m.component(), m.there.Z
	component := &m.mixture.Components[k]
	copy(z, m.here.Z)
	beyondTrajectory := c.floats(5*len(z) + m.space.size)[3*len(z)+m.space.size:]
	distance, scratch := beyondTrajectory[:len(z)], beyondTrajectory[len(z):]
	clear(distance)
	gain, ok := trajectory(c, size*(0.8+0.4*c.Rand.Float64()), steps, func(grad, force []float64) bool {
		if !m.untransform() || !forceAt(c, c.scratch, grad, force) {
			return false
		}
		m.mixture.PullBack(z, force, scratch)
		component.ColourTransposed(force)
		return true
	}, func(step []float64) {
		floats.Add(distance, step)
		component.Colour(step)
		floats.Add(z, step)
		m.mixture.Wrap(z)
	})
	squared := floats.Dot(distance, distance)
	return onlyIf(ok && m.decideLocal(k, m.logRatio()+gain), squared)
}

// trajectory draws a momentum and takes leapfrog steps, with functions that find
// the force and change the position. It returns the kinetic energy lost, or
// counts a rejection and reports false if there was no force somewhere.
func trajectory(c *Chain[[]float64], size float64, steps int, pull func(grad, force []float64) bool, drift func(step []float64)) (gain float64, ok bool) {
	space := c.family.model.space
	n := len(space.free)
	memory := c.floats(3*n + space.size)
	momentum, force, step, grad := memory[:n], memory[n:2*n], memory[2*n:3*n], memory[3*n:]
	for j := range momentum {
		momentum[j] = c.Rand.NormFloat64()
	}
	gain = floats.Dot(momentum, momentum) / 2
	for i := 0; i <= steps; i++ {
		if i > 0 {
			drift(floats.ScaleTo(step, size, momentum))
		}
		if !pull(grad, force) {
			c.Moves.add(false)
			return 0, false
		}
		kick := size
		if i == 0 || i == steps {
			kick /= 2
		}
		floats.AddScaled(momentum, kick, force)
	}
	return gain - floats.Dot(momentum, momentum)/2, true
}

// forceAt writes the gradient at y along the free coordinates into force. It is
// false where there is none, so that a trajectory through y is refused in both
// directions, and the gradient is never asked for outside the prior.
func forceAt(c *Chain[[]float64], y, grad, force []float64) bool {
	m := &c.family.model
	if m.space.complete != nil {
		m.space.complete(y)
	}
	if !allFinite(y) || m.LogPrior != nil && math.IsInf(m.LogPrior(y), -1) {
		return false
	}
	c.evaluating = &c.scratch
	c.Gradient(y, grad)
	c.evaluating = nil
	for j, i := range m.space.free {
		force[j] = grad[i]
	}
	return allFinite(force)
}

func allFinite(x []float64) bool {
	for _, v := range x {
		if v-v != 0 { // false for NaN and both infinities, in one test
			return false
		}
	}
	return true
}
