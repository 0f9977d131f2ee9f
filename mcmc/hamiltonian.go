package mcmc

import "math"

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
		learnedTrajectory(c, steps)
		return
	}
	if k.Widen {
		size /= math.Sqrt(c.Beta)
	}
	if !(size > 0 && size < math.Inf(1)) || steps < 0 {
		failf("Hamiltonian has %d steps of size %v at β=%v: make both positive and finite", steps, size, c.Beta)
	}
	leapfrog(c, nil, size*(0.8+0.4*c.Rand.Float64()), steps)
}

// leapfrog proposes the end of one trajectory. The momentum lives in the space
// that the lower triangle root, if not nil, maps to the free coordinates.
func leapfrog(c *Chain[[]float64], root []float64, size float64, steps int) bool {
	space := c.family.model.space
	n := len(space.free)
	memory := c.floats(2*n + space.size)
	momentum, turned, grad := memory[:n], memory[n:2*n], memory[2*n:]
	y := *c.Scratch()

	kinetic := 0.0
	for j := range momentum {
		momentum[j] = c.Rand.NormFloat64()
		kinetic += momentum[j] * momentum[j] / 2
	}
	for step := 0; ; step++ {
		kick := size
		if step == 0 || step == steps {
			kick /= 2
		}
		if !forceAt(c, y, grad, turned) {
			c.Moves.add(false)
			return false
		}
		timesTransposed(root, turned)
		for j := range momentum {
			momentum[j] += kick * turned[j]
		}
		if step == steps {
			break
		}
		copy(turned, momentum)
		times(root, turned)
		for j, i := range space.free {
			if !space.isInteger(i) {
				y[i] += size * turned[j]
			}
		}
	}
	for _, p := range momentum {
		kinetic -= p * p / 2
	}
	return c.Propose(kinetic)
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
		if v-v != 0 { //nolint:staticcheck // false for NaN and both infinities, in one test
			return false
		}
	}
	return true
}

// times multiplies v in place by the packed lower triangle root; nil is the identity.
func times(root, v []float64) {
	for i := len(v) - 1; i >= 0 && root != nil; i-- {
		sum := 0.0
		for j, l := range root[i*(i+1)/2:][:i+1] {
			sum += l * v[j]
		}
		v[i] = sum
	}
}

func timesTransposed(root, v []float64) {
	for i := 0; i < len(v) && root != nil; i++ {
		row, vi := root[i*(i+1)/2:][:i+1], v[i]
		for j, l := range row[:i] {
			v[j] += l * vi
		}
		v[i] = row[i] * vi
	}
}
