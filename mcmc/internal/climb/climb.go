// Package climb finds a local maximum of a log density that may be rough,
// bounded, zero in places or partly discrete.
//
// The method is L-BFGS (Liu and Nocedal 1989) on central differences. The
// differences start wide and narrow only once they bracket a maximum, as in
// implicit filtering (Kelley 2011), so that a climb sees past ripples. Each step
// also tries moving every coordinate as its own differences suggest, which is
// quicker where the function is far from quadratic. gonum's optimize is not
// used because its line searches need a smooth, finite function, and it asks
// for one value at a time, where a climb here asks for a batch.
package climb

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// An Axis describes one coordinate.
type Axis struct {
	// Low and High bound it, and may be infinite. A climb never reaches them.
	Low, High float64
	// Scale is its spread before any data, such as the prior's. It limits a step.
	Scale float64
	// Barrier adds the log of the distance to each finite bound to the function,
	// so that a flat or monotone coordinate has one maximum, with a curvature.
	Barrier bool
	// Whole keeps the coordinate to whole numbers.
	Whole bool
}

// A Function is a log density. Differences of about 1 in it are taken to matter.
type Function struct {
	Axes []Axis
	// Values returns the log density at each point, and −Inf where it is zero.
	Values func(points [][]float64) []float64
	// Gradients is optional. It returns nil for a point that has no gradient.
	Gradients func(points [][]float64) [][]float64
	// PeakWidths, if set, are those of the peak on which a climb is thought to start.
	// Its differences then begin that narrow, so that it does not step off the peak.
	PeakWidths []float64
}

// A Position is how far a climb has come.
type Position struct {
	At []float64
	// Value is the function's own, and Height includes the barriers.
	Value, Height float64
	// Widths estimate each coordinate's standard deviation, given the others.
	Widths []float64
	Steps  int
}

const (
	// slightGain is a rise in log density that changes no conclusion.
	slightGain = 5e-3
	// longestStep, in units of Scale, keeps a climb from leaping out of the
	// prior, or out of the basin in which it began.
	longestStep = 1.5
	// towardsBound is the most of the distance to a bound that a step covers.
	towardsBound = 0.9
	// The differences aim at a second difference of coarsestBend, which is more than
	// most ripples give. When that stops giving progress it is divided by narrowing, down to finestBend.
	coarsestBend, narrowing, finestBend = 4, 64, 5e-4
)

// Climb goes uphill from start, where the function has the given finite value.
// It ends at a maximum, or as soon as stop, which may be nil, returns true.
func Climb(f Function, start []float64, value float64, stop func(Position) bool) Position {
	c := newClimber(f, start, value)
	// Narrow differences can end on a ripple far from the peak, which wide ones see past.
	for !c.ascend(stop) && c.bend < coarsestBend {
		const checkSteps = 2
		f.PeakWidths = nil
		again := newClimber(f, c.At, c.Value)
		for range checkSteps {
			again.step()
		}
		if !(again.Height > c.Height+1) {
			break
		}
		again.Steps, c = c.Steps+checkSteps, again
	}
	return c.Position
}

// ascend steps until no more is gained, and reports whether stop ended it first.
func (c *climber) ascend(stop func(Position) bool) (stopped bool) {
	d := len(c.At)
	// In a narrow valley a few slight gains come before each large one.
	patience := float64(2 + d/16)
	for idle := 0.0; c.Steps < 100+20*d && idle < patience; c.Steps++ {
		if stop != nil && stop(c.Position) {
			return true
		}
		before := c.Height
		if c.unsettled = false; !c.step() {
			break
		}
		switch {
		case c.Height-before > slightGain:
			idle = 0
		case c.unsettled:
			idle += 0.25
		default:
			idle++
		}
	}
	return false
}

type climber struct {
	Function
	Position
	history
	// spacing is the half-width of each central difference, and bend the second difference that it aims at.
	spacing []float64
	bend    float64
	// unsettled says that the last step changed the differences much, so that the next may see more.
	unsettled bool
}

func newClimber(f Function, start []float64, value float64) *climber {
	c := &climber{Function: f, bend: coarsestBend}
	c.Position = Position{At: slices.Clone(start), Value: value, Height: value + f.Barrier(start)}
	for _, axis := range f.Axes {
		c.Widths, c.spacing = append(c.Widths, axis.Scale), append(c.spacing, axis.Scale/8)
	}
	for i, width := range f.PeakWidths {
		c.spacing[i] = min(c.spacing[i], width)
	}
	return c
}

// step reports false when no further rise is to be found.
func (c *climber) step() bool {
	s := c.differentiate()
	c.remember(c.At, s.slope, c.Widths, c.Gradients != nil)
	direction := c.direction(s.slope, c.Widths)
	promised := floats.Dot(s.slope, direction) / 2
	next := higher(s.best, c.lineSearch(direction, promised, s.separate))
	gain := next.height - c.Height
	if gain > 0 {
		c.At, c.Value, c.Height = next.at, next.value, next.height
	}
	switch {
	case c.Gradients != nil:
		return gain > 0 || promised > slightGain && c.forget()
	case !s.settled:
		c.unsettled = true
	case promised > slightGain && !(gain > promised/10):
		// The differences mislead at this scale, as they do along a narrow, curved ridge.
		return c.lookCloser() || gain > slightGain
	}
	return true
}

// lookCloser narrows the differences, unless they are at their finest.
func (c *climber) lookCloser() bool {
	c.forget()
	if c.bend/narrowing < finestBend {
		return false
	}
	c.bend, c.unsettled = c.bend/narrowing, true
	floats.Scale(1/math.Sqrt(narrowing), c.spacing)
	return true
}

func higher(a, b trial) trial {
	if b.height > a.height {
		return b
	}
	return a
}

// Along returns the point a given length along a direction, with each
// coordinate held short of its bounds, and rounded if it is whole.
func (f Function) Along(from, direction []float64, length float64) []float64 {
	to := make([]float64, len(from))
	for i, axis := range f.Axes {
		step := max(towardsBound*(axis.Low-from[i]), min(length*direction[i], towardsBound*(axis.High-from[i])))
		if axis.Whole {
			step = math.Round(step)
		}
		if to[i] = from[i] + step; !(to[i] > axis.Low && to[i] < axis.High) {
			to[i] = from[i]
		}
	}
	return to
}

// Barrier is what the axes' barriers add to the function at x.
func (f Function) Barrier(x []float64) (total float64) {
	for i, axis := range f.Axes {
		if axis.Barrier {
			total += math.Log(axis.room(x[i]-axis.Low) * axis.room(axis.High-x[i]))
		}
	}
	return total
}

func (a Axis) room(distance float64) float64 {
	if math.IsInf(distance, 1) {
		return 1
	}
	return max(distance, 0) / a.Scale
}

// barrierAt returns the barrier's slope, and minus its second derivative.
func (a Axis) barrierAt(x float64) (slope, curvature float64) {
	if !a.Barrier {
		return 0, 0
	}
	below, above := 1/(x-a.Low), 1/(a.High-x)
	return below - above, below*below + above*above
}
