package mixture

import (
	"math"
	"slices"

	"modehop/mcmc/mixture/internal/vector"
)

// lastBits is the relative difference that floating-point arithmetic alone can make.
const lastBits = 1e-15

// isSame is true of values that differ only in their last bits, as 0.3 and 0.1+0.2 do.
func isSame(a, b float64) bool { return math.Abs(a-b) <= lastBits*math.Abs(a) }

// tally returns the distinct values of sorted data, as cells as wide as the
// least gap between them.
func tally(sorted []float64) *cells {
	c := &cells{centres: []float64{sorted[0]}, counts: []float64{0}, width: math.Inf(1)}
	for _, y := range sorted {
		if last := c.centres[len(c.centres)-1]; !isSame(y, last) {
			c.centres, c.counts, c.width = append(c.centres, y), append(c.counts, 0), min(c.width, y-last)
		}
		c.counts[len(c.counts)-1]++
	}
	c.counts = vector.Pad(c.counts)
	return c
}

// regroup counts the values in a grid of the given width, one of whose centres
// is origin.
func (c *cells) regroup(origin, width float64) *cells {
	grid := &cells{width: width}
	for i, y := range c.centres {
		centre := origin + width*math.Round((y-origin)/width)
		if i == 0 || centre != grid.centres[len(grid.centres)-1] {
			grid.centres, grid.counts = append(grid.centres, centre), append(grid.counts, 0)
		}
		grid.counts[len(grid.counts)-1] += c.counts[i]
	}
	grid.counts = vector.Pad(grid.counts)
	return grid
}

// coarsened returns n values in cells so fine that the fullest holds about one
// in 64 of them, or nil if that would save little.
func (c *cells) coarsened(n int) *cells {
	const parts = 64       // with fewer, the cells often hide detail that the fit would use
	const fewValues = 1000 // are fitted in seconds as they are
	if len(c.centres) <= fewValues {
		return nil
	}
	// A heap of ties counts for half a share, lest it make the width zero.
	share := float64(n) / parts
	width, held, from := math.Inf(1), 0.0, 0
	for to, y := range c.centres {
		for held += min(c.counts[to], share/2); held >= share; from++ {
			width = min(width, y-c.centres[from])
			held -= min(c.counts[from], share/2)
		}
	}
	// If the data were rounded, each cell must span as many possible values.
	gaps := make([]float64, len(c.centres)-1)
	for i := range gaps {
		gaps[i] = c.centres[i+1] - c.centres[i]
	}
	slices.Sort(gaps)
	unit := gaps[len(gaps)/2]
	width = unit * math.Round(width/unit)
	if !(width > c.width) {
		return nil
	}
	grid := c.regroup(c.centres[len(c.centres)/2]+(width-c.width)/2, width)
	if 2*len(grid.centres) > len(c.centres) {
		return nil
	}
	return grid
}
