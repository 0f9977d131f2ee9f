package mixture

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"modehop/mcmc/diag"
	"modehop/mcmc/mixture/internal/vector"
)

// Density returns the predictive density at each x, averaged over K, and a
// pointwise 95% credible band for the density from which the data came. With
// known errors it is that of the true values. All three are NaN at a NaN, or if
// the run has no draws.
func (r *Result) Density(x []float64) (density, lower, upper []float64) {
	const chunk = 64 // points at a time, which bounds the memory
	draws := r.draws(0, summaryDraws)
	values := make([][]float64, chunk) // by point, then by draw
	for i := range values {
		values[i] = make([]float64, len(draws))
	}
	for points := range slices.Chunk(x, chunk) {
		at := r.data.exactPoints(points)
		row := make([]float64, len(at.padded))
		scratch := at.newScratch()
		for t, d := range draws {
			for i := range points {
				values[i][t] = 0
			}
			for _, c := range d.components {
				peak := c.Weight * at.row(row, scratch, c.Mean, c.Variance)
				for i := range points {
					values[i][t] += peak * (row[i] - vector.Floor)
				}
			}
		}
		for i, point := range points {
			mean, low, high := math.NaN(), math.NaN(), math.NaN()
			if len(draws) > 0 && !math.IsNaN(point) {
				mean = stat.Mean(values[i], nil)
				low, high = diag.Interval(values[i], 0.95)
			}
			density, lower, upper = append(density, mean), append(lower, low), append(upper, high)
		}
	}
	return density, lower, upper
}

// exactPoints returns observations whose likelihood is a component's density at x, in the values' units.
func (d *dataset) exactPoints(x []float64) *observations {
	if !d.log && d.student == nil {
		return newObservations(x)
	}
	each := make([][]interval, len(x))
	for i, y := range x {
		v := interval{low: y, high: y, weight: 1}
		switch {
		case math.IsNaN(y) || math.IsInf(y, 0) || d.log && y <= 0:
			v = interval{}
		case d.log:
			v = v.logarithm()
		}
		each[i] = []interval{v}
	}
	return newIntervalData(each, []float64{1}, d.student)
}

// DensityCurve returns the data, and [Result.Density] at points x that span all
// but their far outliers. It is the chart that nb.Show draws.
func (r *Result) DensityCurve() (data, x, density, lower, upper []float64) {
	inner := withoutOutliers(slices.Sorted(slices.Values(r.data.y)))
	least, most := inner[0], inner[len(inner)-1]
	margin := (most - least) / 10
	const evenPoints, quantiles = 300, 100 // smooth at a chart's width
	x = floats.Span(make([]float64, evenPoints), least-margin, most+margin)
	// More points go where the data crowd, but none on a value itself, where
	// the posterior mean of the density can be infinite.
	inner = slices.Compact(inner)
	for i := range quantiles {
		j := i * (len(inner) - 1) / quantiles
		x = append(x, (inner[j]+inner[j+1])/2)
	}
	slices.Sort(x)
	x = slices.Compact(x)
	density, lower, upper = r.Density(x)
	return slices.Clone(r.data.y), x, density, lower, upper
}
