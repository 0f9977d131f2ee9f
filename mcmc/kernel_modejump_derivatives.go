package mcmc

import "math"

// differentiate sets the slope and the Hessian at x, from the best source that
// the model has. Near the edge of the support it fails, or leaves them not finite.
func (s *newtonClimb) differentiate() bool {
	c := s.chain
	if c.family.model.Gradient == nil {
		s.differenceDensity()
	} else if !s.gradient(s.x, s.slope) || s.Hessian == nil && !s.differenceGradient() {
		return false
	}
	if s.Hessian != nil {
		size := len(s.x)
		hess := c.floats(size * size)
		copy(s.trial, s.x)
		s.Hessian(s.trial, c.Beta, hess)
		for j, row := range s.moving {
			for k, column := range s.moving[:j+1] {
				s.hessian.SetSym(j, k, -hess[row*size+column]*s.unit[j]*s.unit[k])
			}
		}
	}
	// Choose the next spacing so that the second difference stands eight digits
	// above the rounding error of the height, however narrow the mode or deep the tail.
	for j := range s.spacing {
		s.spacing[j] = min(1e-2, 1e-4*math.Sqrt(max(1, math.Abs(s.height))/math.Abs(s.hessian.At(j, j))))
	}
	return true
}

// nudged returns x with coordinates j and k moved by a and b spacings.
func (s *newtonClimb) nudged(j int, a float64, k int, b float64) []float64 {
	copy(s.trial, s.x)
	s.trial[s.moving[j]] += a * s.spacing[j] * s.unit[j]
	s.trial[s.moving[k]] += b * s.spacing[k] * s.unit[k]
	return s.trial
}

func (s *newtonClimb) differenceDensity() {
	rise := func(j int, a float64, k int, b float64) float64 {
		return s.chain.LogDensity(s.nudged(j, a, k, b)) - s.height
	}
	second := s.step // free until the next ascent
	for j, h := range s.spacing {
		up, down := rise(j, 1, j, 0), rise(j, -1, j, 0)
		s.slope[j], second[j] = (up-down)/(2*h), up+down
		s.hessian.SetSym(j, j, -second[j]/(h*h))
		for k := 0; k < j && s.Hessian == nil; k++ {
			mixed := rise(j, 1, k, 1) + rise(j, -1, k, -1) - second[j] - second[k]
			s.hessian.SetSym(j, k, -mixed/(2*h*s.spacing[k]))
		}
	}
}

func (s *newtonClimb) differenceGradient() bool {
	nearby := s.step
	for j, h := range s.spacing {
		if !s.gradient(s.nudged(j, 1, j, 0), nearby) {
			return false
		}
		for k := range j + 1 {
			s.hessian.SetSym(j, k, (s.slope[k]-nearby[k])/h)
		}
	}
	return true
}

// gradient asks the model for the slope at x, unless x is outside the prior.
func (s *newtonClimb) gradient(x, slope []float64) bool {
	size, free := len(x), len(s.chain.family.model.space.free)
	memory := s.chain.floats(size + free)
	grad := memory[:size]
	if !forceAt(s.chain, x, grad, memory[size:]) {
		return false
	}
	for j, i := range s.moving {
		slope[j] = grad[i] * s.unit[j]
	}
	return true
}
