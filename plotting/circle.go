package plotting

import (
	"math"
	"slices"

	"gonum.org/v1/plot"

	"modehop/internal/seam"
)

// A circle is the range of a periodic variable. Its axis starts where the draws
// are sparse, so that a mode across the seam is drawn whole, and its ticks wrap.
// A nil circle stands for an ordinary variable.
type circle struct {
	low, period float64
	start       float64 // of the axis, from low to low+period
}

// circleOf returns nil unless the variable has the same period in every run that has it.
func circleOf(runs []namedRun, v variable) *circle {
	var c *circle
	for i, r := range runs {
		if v.draws[i] == nil {
			continue
		}
		low, high, periodic := r.run.Period(v.name)
		if !periodic || c != nil && *c != (circle{low: low, period: high - low}) {
			return nil
		}
		c = &circle{low: low, period: high - low}
	}
	c.start = seam.Cut(slices.Concat(v.draws...), c.low, c.low+c.period)
	return c
}

// turned returns the values, each moved by whole periods onto the axis.
func (c *circle) turned(values []float64) []float64 {
	if c == nil || values == nil {
		return values
	}
	out := make([]float64, len(values))
	for i, v := range values {
		out[i] = seam.From(c.start, c.period, v)
	}
	return out
}

// arcs returns the one or two stretches of the axis that an interval covers.
func (c *circle) arcs(from, to float64) [][2]float64 {
	if c == nil {
		return [][2]float64{{from, to}}
	}
	length, end := to-from, c.start+c.period
	if from = c.turned([]float64{from})[0]; from+length <= end {
		return [][2]float64{{from, from + length}}
	}
	return [][2]float64{{from, end}, {c.start, from + length - c.period}}
}

// ticks marks each turn of the circle with the variable's own values.
func (c *circle) ticks(lo, hi float64, count int) []plot.Tick {
	if hi-lo > 3*c.period {
		return linearTicks(lo, hi, count, false)
	}
	step := roundStep((hi - lo) / float64(count))
	var ticks []plot.Tick
	for turn := math.Floor((lo - c.low) / c.period); c.low+turn*c.period <= hi; turn++ {
		by := turn * c.period
		own := slices.DeleteFunc(linearTicks(lo-by, hi-by, count, false), func(k plot.Tick) bool {
			// One just before the seam would crowd the first of the next turn.
			return k.Value < c.low || k.Value > c.low+c.period-step/2 && hi-by >= c.low+c.period
		})
		ticks = append(ticks, shifted(own, by, lo, hi)...)
	}
	return ticks
}
