// Package audit checks, with a few evaluations, what a sampler takes on trust: that
// a likelihood is repeatable, that its gradient is right, and that it is still
// the one with which a run began.
package audit

import (
	"cmp"
	"math"
	"slices"
)

// Draws are a run's kept values, by variable, with the energy that each was given.
type Draws struct {
	Values [][]float64
	Energy []float64
}

// At returns one draw's values.
func (d Draws) At(t int) []float64 {
	x := make([]float64, len(d.Values))
	for i, column := range d.Values {
		x[i] = column[t]
	}
	return x
}

// Spaced returns the indices of up to n draws, evenly spaced and ending with the last.
func (d Draws) Spaced(n int) []int {
	n = min(n, len(d.Energy))
	indices := make([]int, n)
	for k := range indices {
		indices[k] = (k+1)*len(d.Energy)/n - 1
	}
	return indices
}

// Extremes returns the indices of the draws with the least and the greatest energy,
// and value of each variable.
func (d Draws) Extremes() (indices []int) {
	if len(d.Energy) == 0 {
		return nil
	}
	for _, column := range append([][]float64{d.Energy}, d.Values...) {
		least, greatest := 0, 0
		for t, v := range column {
			if v < column[least] {
				least = t
			}
			if v > column[greatest] {
				greatest = t
			}
		}
		indices = append(indices, least, greatest)
	}
	return indices
}

// Suspects returns the indices of up to n draws to evaluate again. A wrong energy
// lets a chain go where it should not, so the extremes come first.
func (d Draws) Suspects(n int) []int {
	indices := d.Extremes()
	indices = indices[:min(len(indices), n/2)]
	indices = append(indices, d.Spaced(n-len(indices))...)
	slices.Sort(indices)
	return slices.Compact(indices)
}

// Same reports whether two log densities agree but for rounding.
func Same(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-6+1e-9*min(math.Abs(a), math.Abs(b))
}

// Impossible reports whether an energy stands for a likelihood of zero, and
// whether it is a number that someone chose for that, such as 1e300, 1e30 or the
// largest float32. A float64 of such a size cannot resolve a unit of log
// likelihood, so no posterior has mass there.
func Impossible(energy float64) (impossible, chosen bool) {
	if !(energy >= LeastImpossible) || math.IsInf(energy, 1) {
		return energy >= LeastImpossible, false
	}
	// Four digits and rounding allow for a sum of several, or a half.
	leading := energy / math.Pow(10, math.Floor(math.Log10(energy))-3)
	chosen = math.Abs(leading-math.Round(leading)) < 1e-9
	for _, limit := range []float64{math.MaxFloat64, math.MaxFloat32, math.MaxInt64} {
		chosen = chosen || energy == limit || energy == limit/2
	}
	return chosen || energy >= 1e99, chosen
}

// LeastImpossible is the least energy of which [Impossible] can be true.
const LeastImpossible = 1e15

// An edge is one end of the range of a variable's draws.
type edge struct {
	variable int
	// outermost are the indices of the draws nearest to the edge, from the outside in.
	outermost []int
	// span is from the far end of the range to this one, and so has a sign.
	span float64
	// crowding is the share of the range that the outermost draws cover.
	crowding float64
}

// edges returns the ends of the ranges of so many evenly spaced draws, the most
// crowded first. Draws crowd where the posterior is cut off.
func (d Draws) edges(among, outermost int) (edges []edge) {
	order := d.Spaced(among)
	if outermost = min(outermost, len(order)); outermost < 2 {
		return nil
	}
	for i, column := range d.Values {
		slices.SortFunc(order, func(s, t int) int { return cmp.Or(cmp.Compare(column[s], column[t]), s-t) })
		for range 2 {
			if span := column[order[0]] - column[order[len(order)-1]]; math.Abs(span) > 0 {
				crowding := (column[order[0]] - column[order[outermost-1]]) / span
				edges = append(edges, edge{i, slices.Clone(order[:outermost]), span, crowding})
			}
			slices.Reverse(order)
		}
	}
	slices.SortStableFunc(edges, func(a, b edge) int { return cmp.Compare(a.crowding, b.crowding) })
	return edges
}

// Beyond returns up to n points just outside the range of the draws. Old draws
// cannot show that a cut in the likelihood has been moved outwards; these do.
func (d Draws) Beyond(n int) (points [][]float64) {
	for _, e := range d.edges(2000, 24) {
		for _, share := range []float64{0.02, 0.2, 1} {
			if len(points) < n {
				x := d.At(e.outermost[0])
				x[e.variable] += share * e.span
				points = append(points, x)
			}
		}
	}
	return points
}

// CutOff looks for a variable whose draws stop short where a density goes on, as
// they do if they came from a narrower prior. It mirrors the outermost of so many
// independent draws in the edge: were the density as high there, as many draws
// would lie there. logDensity takes a batch of points.
func (d Draws) CutOff(independent int, logDensity func(points [][]float64) []float64) (variable int, at float64, found bool) {
	const mirrored, firstBatch, edgesTried = 32, 4, 4
	if independent < 4*mirrored {
		return 0, 0, false
	}
	edges := d.edges(independent, mirrored)
	for _, e := range edges[:min(len(edges), edgesTried)] {
		column := d.Values[e.variable]
		if at = slices.Max(column); e.span < 0 {
			at = slices.Min(column)
		}
		// expected is the number of draws that should lie in the mirror image of these.
		expected := func(draws []int) (total float64) {
			var points [][]float64
			for _, t := range draws {
				image := d.At(t)
				image[e.variable] = 2*at - column[t]
				points = append(points, d.At(t), image)
			}
			densities := logDensity(points)
			for k, t := range draws {
				if ratio := math.Exp(densities[2*k+1] - densities[2*k]); ratio > 0 && column[t] != at {
					total += min(ratio, 1)
				}
			}
			return total
		}
		// Whole numbers tie, and their mirror images say nothing.
		if distinct := slices.CompactFunc(slices.Clone(e.outermost), func(s, t int) bool { return column[s] == column[t] }); len(distinct) < mirrored*2/3 {
			continue
		}
		if first := expected(e.outermost[mirrored-firstBatch:]); first > 2 && first+expected(e.outermost[:mirrored-firstBatch]) > 0.75*mirrored {
			return e.variable, at, true
		}
	}
	return 0, 0, false
}
