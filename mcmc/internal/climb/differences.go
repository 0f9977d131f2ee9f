package climb

import (
	"math"
	"slices"
)

// A stencil is what the differences about a point show.
type stencil struct {
	slope []float64 // of the height
	// separate is the step that each coordinate's own three values suggest.
	separate []float64
	// best is the highest point evaluated. Stepping there climbs where a slope
	// misleads, as on a staircase or among whole numbers.
	best trial
	// settled says that the spacings were about right.
	settled bool
}

// differentiate also brings the widths and the spacings up to date.
func (c *climber) differentiate() stencil {
	var given []float64
	if c.Gradients != nil {
		given = c.Gradients([][]float64{c.At})[0]
	}
	s := stencil{slope: make([]float64, len(c.At)), separate: make([]float64, len(c.At)), best: nowhere, settled: true}
	var probed []int
	var points [][]float64
	for i, axis := range c.Axes {
		if s.slope[i], _ = axis.barrierAt(c.At[i]); given != nil && !axis.Whole {
			s.slope[i] += given[i]
			continue
		}
		h := axis.spacingAt(c.At[i], c.spacing[i])
		probed, points = append(probed, i), append(points, shifted(c.At, i, h), shifted(c.At, i, -h))
	}
	if len(points) == 0 {
		return s
	}
	values := c.Values(points)
	for n, i := range probed {
		c.readDifference(&s, i, points[2*n][i]-c.At[i], values[2*n+1], values[2*n])
		for side := 2 * n; side < 2*n+2; side++ {
			if values[side] > c.Value {
				s.best = higher(s.best, trial{points[side], values[side], values[side] + c.Barrier(points[side])})
			}
		}
	}
	return s
}

// readDifference takes the values at a spacing of h on each side along coordinate i.
func (c *climber) readDifference(s *stencil, i int, h, below, above float64) {
	const (
		// A step goes at most reach spacings beyond what has been evaluated, unless the function is clearly a parabola.
		reach = 3
		// A spacing changes by at most these factors in a step.
		growth, shrinkage = 1.5, 0.3
	)
	axis := c.Axes[i]
	rise, bend := differences(below, c.Value, above)
	_, barrier := axis.barrierAt(c.At[i])
	s.slope[i] += rise / h
	// Where the function is convex or straight, the size of its bend still gives a scale.
	width := min(1/math.Sqrt(barrier+math.Abs(bend)/(h*h)), axis.Scale)
	parabola := math.Abs(width/c.Widths[i]-1) < 0.05 && bend > 0 && width < axis.Scale
	c.Widths[i] = width
	newton := s.slope[i] * width * width
	wanted := width * math.Sqrt(c.bend)
	if bracketed := c.Value >= max(below, above) || math.Abs(newton) < h/2 && bend < c.bend; bracketed {
		s.separate[i] = newton
		c.spacing[i] = max(shrinkage*h, min(wanted, growth*h))
		if parabola {
			c.spacing[i] = wanted
		}
	} else {
		length := max(h, math.Abs(newton))
		if !parabola {
			length = min(length, reach*h)
		}
		s.separate[i] = math.Copysign(min(length, longestStep*axis.Scale), s.slope[i])
		// Having crossed the maximum, the next difference should straddle it.
		if c.spacing[i] = min(growth*h, max(length, wanted)); c.lastSlope != nil && c.lastSlope[i]*s.slope[i] < 0 {
			c.spacing[i] = h
		}
		if c.bend < coarsestBend {
			c.spacing[i] = max(shrinkage*h, min(wanted, growth*h))
		}
	}
	c.spacing[i] = min(c.spacing[i], axis.Scale/4)
	s.settled = s.settled && (axis.Whole || c.spacing[i] > h/2)
}

// differences returns the first difference, and minus the second, of three
// evenly spaced values. An edge of the support counts as a wall, which the
// slope does not point into, and which narrows the next difference while there is much to gain by it.
func differences(below, at, above float64) (rise, bend float64) {
	const wall = 4
	switch lowWall, highWall := math.IsInf(below, -1), math.IsInf(above, -1); {
	case lowWall && highWall:
		return 0, wall * wall
	case lowWall:
		return max(above-at, 0), wall * max(1, 2*(at-above))
	case highWall:
		return min(at-below, 0), wall * max(1, 2*(at-below))
	}
	return (above - below) / 2, 2*at - above - below
}

// spacingAt fits the half-width of a difference between the bounds, and above rounding error.
func (a Axis) spacingAt(x, wanted float64) float64 {
	if a.Whole {
		return max(1, math.Round(wanted))
	}
	return max(min(wanted, (x-a.Low)/2, (a.High-x)/2), 1e-15*math.Abs(x), 1e-300)
}

func shifted(x []float64, i int, by float64) []float64 {
	y := slices.Clone(x)
	y[i] += by
	return y
}
