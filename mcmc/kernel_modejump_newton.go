package mcmc

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A newtonClimb climbs log p_β and fits a normal distribution where it stops. The
// fit depends on nothing but the starting point, which is all that the validity
// of [ModeJump] needs: it does not have to be at a true mode.
//
// Gradients, curvatures and steps are in units of the long step's size, so that
// the search does not depend on the units of the parameters.
type newtonClimb struct {
	ModeJump
	chain  *Chain[[]float64]
	moving []int     // the coordinates that it changes
	unit   []float64 // for each of them

	x, centre []float64     // the current point; the last one with a good fit
	height    float64       // log p_β(x)
	slope     []float64     // of log p_β at x
	hessian   *mat.SymDense // of −log p_β at x
	axes      mat.Dense     // the fit's principal axes, as columns
	precision []float64     // along each axis

	spacing     []float64 // for finite differences
	trial, step []float64
}

func newNewtonClimb(c *Chain[[]float64], k ModeJump, moving []int, unit []float64) *newtonClimb {
	d, size := len(moving), len(c.State)
	return &newtonClimb{
		ModeJump: k, chain: c, moving: moving, unit: unit,
		x: make([]float64, size), centre: make([]float64, size), trial: make([]float64, size),
		slope: make([]float64, d), precision: make([]float64, d), spacing: make([]float64, d), step: make([]float64, d),
		hessian: mat.NewSymDense(d, nil),
	}
}

// climb starts at from + sign·xi, and reports whether it found a fit.
func (s *newtonClimb) climb(from, xi []float64, sign float64) (found bool) {
	space := s.chain.family.model.space
	copy(s.x, from)
	for j, i := range s.moving {
		s.x[i] += sign * xi[j]
		if space.low != nil && (s.x[i] < space.low[i] || s.x[i] > space.high[i]) {
			s.x[i] = reflectInto(s.x[i], space.low[i], space.high[i])
		}
		s.spacing[j] = 1e-4
	}
	s.height = s.chain.LogDensity(s.x)
	for range orDefault(s.MaxSteps, 50) {
		if math.IsInf(s.height, -1) || !s.differentiate() || !s.fit() {
			break
		}
		found = true
		if !s.ascend() {
			break
		}
	}
	return found
}

// fit makes the Hessian at x the precision of the proposal. Between modes and in
// heavy tails it is indefinite; taking its eigenvalues' sizes turns the Newton
// step uphill and keeps its scale.
func (s *newtonClimb) fit() bool {
	var eigen mat.EigenSym
	if !allFinite(s.slope) || !allFinite(s.hessian.RawSymmetric().Data) || !eigen.Factorize(s.hessian, true) {
		return false
	}
	const flattest = 1e-4 // no fit is wider than 100 long steps
	for j, value := range eigen.Values(s.precision) {
		s.precision[j] = max(math.Abs(value), flattest)
	}
	eigen.VectorsTo(&s.axes)
	copy(s.centre, s.x)
	return true
}

// ascend takes a Newton step, halved until it gains height. It is false at the top.
func (s *newtonClimb) ascend() bool {
	clear(s.step)
	for a, precision := range s.precision {
		along := 0.0
		for j, slope := range s.slope {
			along += s.axes.At(j, a) * slope
		}
		for j := range s.step {
			s.step[j] += s.axes.At(j, a) * along / precision
		}
	}
	// gain is the squared distance to the predicted top, in standard deviations.
	gain := floats.Dot(s.step, s.slope)
	for t := 1.0; t*gain > 1e-6 && t > 1e-12; t /= 2 {
		copy(s.trial, s.x)
		for j, i := range s.moving {
			s.trial[i] += t * s.step[j] * s.unit[j]
		}
		if !allFinite(s.trial) {
			return false
		}
		if height := s.chain.LogDensity(s.trial); height >= s.height+1e-4*t*gain {
			s.x, s.trial, s.height = s.trial, s.x, height
			return true
		}
	}
	return false
}

// draw overwrites the moving coordinates of y with a draw from the fit.
func (s *newtonClimb) draw(y []float64) {
	for _, i := range s.moving {
		y[i] = s.centre[i]
	}
	for a, precision := range s.precision {
		z := s.chain.Rand.NormFloat64() / math.Sqrt(precision)
		for j, i := range s.moving {
			y[i] += z * s.axes.At(j, a) * s.unit[j]
		}
	}
}

// logProposal is the log density of the fit at y, less a constant that all fits share.
func (s *newtonClimb) logProposal(y []float64) (total float64) {
	for a, precision := range s.precision {
		z := 0.0
		for j, i := range s.moving {
			z += s.axes.At(j, a) * (y[i] - s.centre[i]) / s.unit[j]
		}
		total += (math.Log(precision) - precision*z*z) / 2
	}
	return total
}
