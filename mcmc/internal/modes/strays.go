package modes

import (
	"math"
	"slices"
)

// A box is the centre and the spread of each coordinate of a mode, and of its
// energy, from quartiles, which a few strays do not move.
type box struct{ centre, spread []float64 }

func newBox(columns [][]float64, draws []int) (b box) {
	const quartilesApart = 1.349 // in a normal's standard deviations
	draws = evenly(draws, inspected/4)
	x := make([]float64, len(draws))
	for _, column := range columns {
		for i, t := range draws {
			x[i] = column[t]
		}
		slices.Sort(x)
		b.centre, b.spread = append(b.centre, x[len(x)/2]), append(b.spread, (x[3*len(x)/4]-x[len(x)/4])/quartilesApart)
	}
	return b
}

// holds reports whether a draw is within so many spreads of the centre in every coordinate.
func (b box) holds(columns [][]float64, t int, spreads float64) bool {
	for j, column := range columns {
		if math.Abs(column[t]-b.centre[j]) > spreads*b.spread[j] {
			return false
		}
	}
	return true
}

// returnStrays moves each draw that is far outside its own mode, and well inside
// another, to that one. A plane beside a narrow mode cuts off a wide one's tail.
func (f *finder) returnStrays(groups []group) [][]int {
	const outside, inside = 8, 5 // spreads
	if len(groups) == 1 {
		return [][]int{groups[0].draws}
	}
	slices.SortStableFunc(groups, func(a, b group) int { return len(b.draws) - len(a.draws) })
	columns := append(slices.Clip(f.columns), f.energies)
	boxes, found := make([]box, len(groups)), make([][]int, len(groups))
	for k, g := range groups {
		boxes[k] = newBox(columns, g.draws)
	}
	for k, g := range groups {
		for _, t := range g.draws {
			to := k
			switch {
			case len(g.sample) < leastDraws/2: // a gap between two modes may have cut a third's outliers off
				to = slices.IndexFunc(boxes[:k], func(b box) bool { return b.holds(f.columns, t, outside) })
			case !boxes[k].holds(f.columns, t, outside):
				to = slices.IndexFunc(boxes, func(b box) bool { return b.holds(columns, t, inside) })
			}
			if to < 0 {
				to = k
			}
			found[to] = append(found[to], t)
		}
	}
	return found
}
