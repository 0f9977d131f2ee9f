package climb

import (
	"math"
	"slices"
)

// A trial is a point that has been evaluated.
type trial struct {
	at            []float64
	value, height float64
}

var nowhere = trial{height: math.Inf(-1)}

// try evaluates some points together, apart from any that is the climb's own.
func (c *climber) try(points ...[]float64) []trial {
	trials := slices.Repeat([]trial{nowhere}, len(points))
	moved := slices.DeleteFunc(slices.Clone(points), func(at []float64) bool { return slices.Equal(at, c.At) })
	if len(moved) == 0 {
		return trials
	}
	values := c.Values(moved)
	for n, at := range points {
		if !slices.Equal(at, c.At) {
			trials[n], values = trial{at, values[0], values[0] + c.Barrier(at)}, values[1:]
		}
	}
	return trials
}

// lineSearch returns the highest point that it meets along a direction whose
// whole length promises a certain rise. With its first trial it makes one of
// another step, which may be nil, so that workers need not wait for that in turn.
func (c *climber) lineSearch(direction []float64, promised float64, other []float64) trial {
	const mostTrials = 8
	longest, first, second := math.Inf(1), c.At, c.At
	for i, axis := range c.Axes {
		longest = min(longest, longestStep*axis.Scale/math.Abs(direction[i]))
	}
	length, usable := min(1, longest), promised > 0 && promised < math.Inf(1)
	if usable {
		first = c.Along(c.At, direction, length)
	}
	if other != nil {
		second = c.Along(c.At, other, 1)
	}
	trials := c.try(first, second)
	best, aside := trials[0], trials[1]
	if !usable || aside.height > c.Height+promised*length/2 { // there is little more to gain along the direction
		return higher(best, aside)
	}
	// The maximum of the parabola through the start's height and slope, and the trial.
	vertex := func() float64 {
		shortfall := 2*promised*length - (best.height - c.Height)
		return promised * length * length / max(shortfall, 0)
	}
	for n := 1; !(best.height > c.Height); n++ {
		if n == mostTrials || promised*length < slightGain/10 {
			return aside
		}
		if length = max(vertex(), length/10); !(length > 0) {
			return aside
		}
		if best = c.try(c.Along(c.At, direction, length))[0]; best.height > c.Height {
			return higher(best, aside)
		}
	}
	for n := 1; n < mostTrials && length < longest && vertex() > 1.8*length; n++ {
		length = min(vertex(), 6*length, longest)
		further := c.try(c.Along(c.At, direction, length))[0]
		if !(further.height > best.height) {
			break
		}
		best = further
	}
	return higher(best, aside)
}
