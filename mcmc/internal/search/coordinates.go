package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"modehop/mcmc/internal/climb"
	"modehop/mcmc/internal/proposal"
)

// Coordinates are those in which the search climbs. A scale parameter is on the
// log scale, and a prior that is about uniform or normal is left alone, so that
// a straight ridge stays straight.
type Coordinates struct {
	Transport proposal.Transport
	Axes      []climb.Axis
	// Periods are 0 for a coordinate that is not periodic.
	Periods []float64
	// Discrete marks the coordinates that stand for a choice among values.
	Discrete []bool
	// Least and Most bound the region where the prior has its mass.
	Least, Most []float64
	// DensestPrior is the greatest log density of the prior at its draws.
	DensestPrior float64
}

const (
	// drawsForScales is enough draws from the prior to know each marginal's quartiles and tails.
	drawsForScales = 400
	// logReach is how far a climb may go beyond those draws on a log scale: a factor of 10^13.
	logReach = 30
)

func newCoordinates(t Target, r *rand.Rand) Coordinates {
	draws, supports := make([][]float64, drawsForScales), t.Supports()
	for i := range draws {
		draws[i] = t.Draw(r)
	}
	c := Coordinates{Transport: proposal.PriorTransport(draws, supports)}
	c.DensestPrior = math.Inf(-1)
	for _, x := range draws {
		if density := t.LogPrior(x) + c.Transport.Forward(x, x); density > c.DensestPrior {
			c.DensestPrior = density
		}
	}
	for j, support := range supports {
		var column []float64
		for _, u := range draws {
			if math.Abs(u[j]) < math.Inf(1) {
				column = append(column, u[j])
			}
		}
		if column == nil { // every draw is on the edge of the support
			column = []float64{0}
		}
		least, most := slices.Min(column), slices.Max(column)
		axis := climb.Axis{Low: math.Inf(-1), High: math.Inf(1), Whole: support.Whole}
		if axis.Scale = (quantile(column, 0.84) - quantile(column, 0.16)) / 2; !(axis.Scale > 0) {
			axis.Scale = max(most-least, 1)
		}
		period := 0.0
		switch {
		case support.Periodic:
			period = support.High - support.Low
		case support.Whole:
			axis.Scale = max(axis.Scale, 1)
		case c.Transport.Marginals[j].IsIdentity():
			axis.Barrier = support.BoundedBelow() || support.BoundedAbove()
			if support.BoundedBelow() {
				axis.Low = support.Low
			}
			if support.BoundedAbove() {
				axis.High = support.High
			}
		default:
			axis.Low, axis.High = least-logReach, most+logReach
		}
		c.Axes, c.Periods = append(c.Axes, axis), append(c.Periods, period)
		c.Discrete = append(c.Discrete, support.Whole || support.Atoms)
		c.Least, c.Most = append(c.Least, least-axis.Scale/2), append(c.Most, most+axis.Scale/2)
	}
	return c
}

// interior returns a point in the search's coordinates, moved off any edge.
func (c *Coordinates) interior(x []float64) []float64 {
	u := make([]float64, len(x))
	c.Transport.Forward(x, u)
	for j, axis := range c.Axes {
		if axis.Whole {
			u[j] = math.Round(u[j])
		} else if !(u[j] > axis.Low && u[j] < axis.High) {
			margin := 1e-9 * axis.Scale
			u[j] = max(axis.Low+margin, min(u[j], axis.High-margin))
		}
	}
	return u
}

// offset sets to u − from, taking the short way round a periodic coordinate.
func (c *Coordinates) offset(to, u, from []float64) []float64 {
	for j, period := range c.Periods {
		if to[j] = u[j] - from[j]; period > 0 {
			to[j] = math.Remainder(to[j], period)
		}
	}
	return to
}

func (c *Coordinates) remote(u []float64) bool {
	for j, v := range u {
		if c.Periods[j] == 0 && (v < c.Least[j] || v > c.Most[j]) {
			return true
		}
	}
	return false
}

// singular reports whether a climb is running into the neck of a hierarchical
// prior, where the density rises without bound and there is no mass: some scale is
// far beyond the prior's draws, and the prior is far denser than at any of them.
func (c *Coordinates) singular(t Target, u []float64) bool {
	if !c.remote(u) {
		return false
	}
	x := make([]float64, len(u))
	return c.Transport.Inverse(u, x)+t.LogPrior(x) > c.DensestPrior+5+float64(len(u))
}

// evaluate returns each point as the target has it, and its log density in the search's coordinates.
func (c *Coordinates) evaluate(t Target, at [][]float64) (points []proposal.Point, values []float64) {
	d := len(c.Axes)
	memory, remote := make([]float64, len(at)*d), make([]bool, len(at))
	points, values = make([]proposal.Point, len(at)), make([]float64, len(at))
	for i, u := range at {
		points[i].X, remote[i] = memory[i*d:(i+1)*d:(i+1)*d], c.remote(u)
		values[i] = c.Transport.Inverse(u, points[i].X)
	}
	t.Evaluate(points, remote)
	for i, p := range points {
		if values[i] += p.LogDensity(1); math.IsNaN(values[i]) {
			values[i] = math.Inf(-1)
		}
	}
	return points, values
}

func (c *Coordinates) values(t Target, at [][]float64) []float64 {
	_, values := c.evaluate(t, at)
	return values
}

func (c *Coordinates) gradients(t Target, at [][]float64) [][]float64 {
	points, remote := make([][]float64, len(at)), make([]bool, len(at))
	for i, u := range at {
		points[i], remote[i] = make([]float64, len(u)), c.remote(u)
		c.Transport.Inverse(u, points[i])
	}
	gradients := t.Gradients(points, remote)
	for i, gradient := range gradients {
		if gradient != nil {
			c.Transport.PullBack(at[i], gradient, points[i])
		}
	}
	return gradients
}

// function is the target as a climb sees it.
func (c *Coordinates) function(t Target) climb.Function {
	f := climb.Function{Axes: c.Axes, Values: func(at [][]float64) []float64 { return c.values(t, at) }}
	if t.HasGradient() {
		f.Gradients = func(at [][]float64) [][]float64 { return c.gradients(t, at) }
	}
	return f
}

// logWidest is the log volume of a mode as wide as the prior. With a mode's
// greatest density, it bounds the mode's mass.
func (c *Coordinates) logWidest() (total float64) {
	for _, axis := range c.Axes {
		total += math.Log(axis.Scale * math.Sqrt(2*math.Pi*math.E))
	}
	return total
}
