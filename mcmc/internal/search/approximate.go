package search

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"modehop/mcmc/internal/climb"
	"modehop/mcmc/internal/proposal"
)

// trialDraws from a normal approximation show how good it is.
const trialDraws = 32

// approximate gives a candidate the best of a few normal approximations: from
// the curvature at its summit and, if that fits badly, from its extent.
func (s *Search) approximate(t Target, r *rand.Rand, c Candidate) Candidate {
	best := s.weigh(t, r, c, c.Summit.At, c.Summit.Spokes)
	if best.normal() {
		return best
	}
	improves := func(directions [][]float64) bool {
		centre, spokes := climb.Extent(s.function(t), c.Summit.Position, directions)
		other := s.weigh(t, r, c, centre, spokes)
		if quantile(other.Mode.LogWeights, 0.7) <= quantile(best.Mode.LogWeights, 0.7) {
			return false
		}
		best = other
		return true
	}
	if correlated := best.Normal.Root != nil; !improves(c.Summit.AxisSpokes()) && correlated {
		improves(c.Summit.Spokes)
	}
	return best
}

// weigh gives a candidate a normal approximation, and estimates its mass by importance sampling.
func (s *Search) weigh(t Target, r *rand.Rand, c Candidate, centre []float64, spokes [][]float64) Candidate {
	d := len(s.Axes)
	c.Summit.Spokes = spokes
	for j, axis := range s.Axes {
		if axis.Whole { // a proposal spreads over the values that round to a whole number
			spokes = append(spokes[:len(spokes):len(spokes)], make([]float64, d))
			spokes[len(spokes)-1][j] = math.Sqrt(1.0 / 12)
		}
	}
	c.Normal = proposal.NormalFromSpokes(centre, spokes)
	c.Mode = proposal.Mode{Mixture: proposal.Single(s.Transport.CentredOn(centre, s.Periods), c.Normal)}

	at := [][]float64{c.Summit.At}
	for range trialDraws - 1 {
		u := make([]float64, d)
		c.Mode.Draw(r, u)
		at = append(at, u)
	}
	points, values := s.evaluate(t, at)
	c.Peak, c.Quadratic = points[0].Clone(), !c.Shoulder
	if c.Mode.Weigh(points[1:]); len(c.Mode.Sample) == 0 {
		c.Mode.Sample, c.Mode.Energy = []proposal.Point{c.Peak}, c.Peak.Energy
	}
	// Each draw implies a height for the normal's peak, and a true normal gives the same one.
	var heights []float64
	offset, scratch := make([]float64, d), make([]float64, d)
	for i, u := range at[1:] {
		if value := values[i+1]; value > math.Inf(-1) {
			heights = append(heights, value+c.Normal.SquaredLength(floats.SubTo(offset, u, centre), scratch)/2)
			c.Quadratic = c.Quadratic && math.Abs(value-c.Summit.Predict(floats.SubTo(offset, u, c.Summit.At))) < 0.05
		}
	}
	height := c.Summit.Value
	if c.Misfit = math.Inf(1); len(heights) >= trialDraws*7/8 && !c.Shoulder {
		height = quantile(heights, 0.5)
		c.Misfit = max(quantile(heights, 0.92)-height, height-quantile(heights, 0.08), math.Abs(height-c.Summit.Value))
	}
	if c.Mode.Even = c.normal(); c.normal() || math.IsInf(c.Mode.LogMass, -1) && !c.Shoulder {
		c.Mode.LogMass = height + c.Normal.LogVolume + float64(d)/2*math.Log(2*math.Pi)
	}
	return c
}

// normal reports whether the normal approximation would make a good proposal as it is.
func (c *Candidate) normal() bool { return c.Misfit < 0.5 }

// widened stretches each spoke by a factor, but not beyond the prior's width.
// It returns the log of the growth in volume.
func (s *Search) widened(spokes [][]float64, factor float64) (wide [][]float64, logGrowth float64) {
	for _, spoke := range spokes {
		length := 0.0
		for j, axis := range s.Axes {
			length += spoke[j] / axis.Scale * spoke[j] / axis.Scale
		}
		by := max(1, min(factor, 1/math.Sqrt(length)))
		wide, logGrowth = append(wide, floats.ScaleTo(make([]float64, len(spoke)), by, spoke)), logGrowth+math.Log(by)
	}
	return wide, logGrowth
}
