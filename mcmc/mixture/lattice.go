package mixture

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	leastSites       = 8    // of a lattice; with fewer, some heaps or narrow groups could pass for one
	tiedShare        = 0.5  // of the data must be repeats, for rounding to matter
	latticeTolerance = 0.1  // in steps: how far from its site a value may lie
	onLatticeShare   = 0.95 // of the data must lie so close; by chance a fifth would
	leastStepRatio   = 3    // of the step to the least gap; below it, the least gap serves as well
)

// latticeStep finds a rounding step that is well above the least gap, or returns 0. That happens when
// a few values have more digits than the rest, and when whole seconds or inches were converted to other units.
func latticeStep(c *cells) float64 {
	var tied, gaps []float64
	n, repeats := floats.Sum(c.counts), 0.0
	for i, y := range c.centres {
		if c.counts[i] > 1 {
			tied, repeats = append(tied, y), repeats+c.counts[i]
		}
	}
	if len(tied) < leastSites || repeats < tiedShare*n {
		return 0
	}
	for i := range tied[1:] {
		gaps = append(gaps, tied[i+1]-tied[i])
	}
	slices.Sort(gaps)
	origin := c.centres[floats.MaxIdx(c.counts)]
	slices.SortStableFunc(tied, func(a, b float64) int { return cmp.Compare(math.Abs(a-origin), math.Abs(b-origin)) })
	// Some gaps lie within one site and some span several, but one of their quartiles is about a step.
	for quartile := 3; quartile > 0; quartile-- {
		step, sites := refineStep(gaps[quartile*len(gaps)/4], origin, tied)
		onLattice := 0.0
		for i, y := range c.centres {
			if math.Abs(math.Remainder(y-origin, step)) < latticeTolerance*step {
				onLattice += c.counts[i]
			}
		}
		if sites >= leastSites && onLattice >= onLatticeShare*n && step >= leastStepRatio*c.width {
			return step
		}
	}
	return 0
}

// refineStep fits a lattice by least squares to values that lie ever further from
// its origin. It also returns the number of sites that they occupy.
func refineStep(step, origin float64, values []float64) (refined float64, sites int) {
	products, squares, occupied := 0.0, 0.0, map[float64]bool{}
	for _, y := range values {
		site := math.Round((y - origin) / step)
		occupied[site] = true
		if products, squares = products+site*(y-origin), squares+site*site; squares > 0 {
			step = products / squares
		}
	}
	return step, len(occupied)
}
