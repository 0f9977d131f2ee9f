package modes

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A direction is a linear function of the coordinates.
type direction []term

type term struct {
	column         int
	centre, weight float64
}

func axis(j int) direction { return direction{{column: j, weight: 1}} }

func (f *finder) project(d direction, draws []int) []float64 {
	x := make([]float64, len(draws))
	for _, term := range d {
		column := f.columns[term.column]
		for i, t := range draws {
			x[i] += term.weight * (column[t] - term.centre)
		}
	}
	return x
}

// A cut is a plane through a valley of the density.
type cut struct {
	direction direction
	at        float64
	from, to  float64 // the valley's floor
	score     float64
	// clear says that few draws lie near it, and empty that a wide slab has none.
	clear, empty bool
}

func (c cut) rank() int {
	switch {
	case c.empty:
		return 2
	case c.clear:
		return 1
	}
	return 0
}

func (f *finder) apply(c cut, g group) (low, high group) {
	part := func(draws []int) (low, high []int) {
		for i, x := range f.project(c.direction, draws) {
			if x < c.at {
				low = append(low, draws[i])
			} else {
				high = append(high, draws[i])
			}
		}
		return low, high
	}
	if low.sample, high.sample = part(g.sample); len(low.sample) > 0 && len(high.sample) > 0 {
		low.draws, high.draws = part(g.draws)
	}
	return low, high
}

func (f *finder) axisCuts(sample []int) (cuts []cut) {
	for j := range f.columns {
		if c, ok := f.cutAlong(axis(j), sample); ok {
			cuts = append(cuts, c)
			cuts = append(cuts, f.parallelGaps(c, sample)...)
		}
	}
	return cuts
}

// parallelGaps returns the other empty slabs beside one, as a grid of modes has.
func (f *finder) parallelGaps(gap cut, sample []int) (gaps []cut) {
	if !gap.empty {
		return nil
	}
	low, high := f.apply(gap, group{sample: sample})
	for _, side := range [][]int{low.sample, high.sample} {
		if c, ok := f.cutAlong(gap.direction, side); ok && c.empty {
			gaps = append(append(gaps, c), f.parallelGaps(c, side)...)
		}
	}
	return gaps
}

// cutAlong returns the best cut across a direction. A valley in a projection need
// not be one of the density: a ring seen from the side has one. So a valley
// counts only if it is nearly empty, or if the energy rises there.
func (f *finder) cutAlong(d direction, sample []int) (best cut, found bool) {
	projected := f.project(d, sample)
	x := slices.Clone(projected)
	slices.Sort(x)
	var energies []float64 // in the order of x
	for _, v := range valleys(x) {
		c, split := v.cut(x)
		if found && c.rank() <= best.rank() {
			continue
		}
		// With one coordinate the projection is the density itself, and only chance is in doubt.
		if !c.clear && (len(f.columns) > 1 || v.score < significance) {
			if energies == nil {
				order := make([]int, len(x))
				floats.Argsort(projected, order)
				for _, i := range order {
					energies = append(energies, f.energies[sample[i]])
				}
			}
			if !v.energyRises(energies, split) {
				continue
			}
		}
		c.direction = d
		best, found = c, true
	}
	return best, found
}
