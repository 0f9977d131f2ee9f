package climb

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Extent measures a mode by how far it reaches from a summit along some
// directions, on each side. That describes a skewed, cusped or rippled mode better
// than its curvature does. It returns a centre, and a spoke for each direction.
func Extent(f Function, summit Position, directions [][]float64) (centre []float64, spokes [][]float64) {
	const (
		// A normal falls this far in so many standard deviations.
		deviations = 3
		fall       = deviations * deviations / 2.0
		// The mean of a skewed density lies about this share of the way from its peak to the middle of its extent.
		towardsMiddle = 0.35
		mostStretch   = 4
		// A side that has hardly fallen is followed for longer, since a peak at
		// the brink of a step has a width of next to nothing.
		usualPasses, mostPasses = 7, 30
	)
	lengths, open := make([]float64, 2*len(directions)), make([]int, 2*len(directions))
	for n := range lengths {
		lengths[n], open[n] = float64(deviations*(1-2*(n%2))), n
	}
	for pass := 0; pass < mostPasses && len(open) > 0; pass++ {
		var points [][]float64
		for _, n := range open {
			points = append(points, f.Along(summit.At, directions[n/2], lengths[n]))
		}
		values, unsettled := f.Values(points), open[:0]
		for k, n := range open {
			fallen, longest := summit.Height-values[k]-f.Barrier(points[k]), f.longest(directions[n/2])
			stretch := max(1.0/mostStretch, min(math.Sqrt(fall/max(fallen, 0)), mostStretch, longest/math.Abs(lengths[n])))
			if math.Abs(math.Log(stretch)) > 0.35 {
				if pass+1 < usualPasses || stretch == mostStretch {
					unsettled = append(unsettled, n)
				}
				// A part of the way, since the fall may be steeper than a parabola's.
				stretch = math.Pow(stretch, 0.75)
			}
			lengths[n] *= stretch
		}
		open = unsettled
	}
	shift := make([]float64, len(summit.At))
	for k, direction := range directions {
		ahead, behind := lengths[2*k], lengths[2*k+1]
		floats.AddScaled(shift, towardsMiddle*(ahead+behind)/2, direction)
		spokes = append(spokes, slices.Clone(direction))
		floats.Scale((ahead-behind)/2/deviations, spokes[k])
	}
	return f.Along(summit.At, shift, 1), spokes
}

// AxisSpokes returns a spoke along each axis, as long as that coordinate's width.
func (p Position) AxisSpokes() (spokes [][]float64) {
	for i, width := range p.Widths {
		spokes = append(spokes, shifted(make([]float64, len(p.Widths)), i, width))
	}
	return spokes
}
