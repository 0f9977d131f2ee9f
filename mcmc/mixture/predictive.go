package mixture

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"modehop/internal/vector"
	"modehop/mcmc/diag"
)

// Density returns the predictive density at each x, averaged over K, and a
// pointwise 95% credible band for the density from which the data came. All
// three are NaN at a NaN, or if the run has no draws.
func (r *Result) Density(x []float64) (density, lower, upper []float64) {
	const mostDraws, chunk = 4000, 64
	draws := r.draws(0, mostDraws)
	values := make([][]float64, chunk) // by point, then by draw
	for i := range values {
		values[i] = make([]float64, len(draws))
	}
	for points := range slices.Chunk(x, chunk) {
		padded := vector.Pad(points)
		bell := make([]float64, len(padded))
		for t, d := range draws {
			for i := range points {
				values[i][t] = 0
			}
			for _, c := range d.components {
				vector.Bell(bell, padded, c.Mean, c.Variance)
				peak := c.Weight / math.Sqrt(2*math.Pi*c.Variance)
				for i := range points {
					values[i][t] += peak * (bell[i] - vector.Floor)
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

// DensityCurve returns the data, and [Result.Density] at points x that span all
// but their far outliers. It is the chart that nb.Show draws.
func (r *Result) DensityCurve() (data, x, density, lower, upper []float64) {
	inner := bulk(slices.Sorted(slices.Values(r.y)))
	least, most := inner[0], inner[len(inner)-1]
	margin := (most - least) / 10
	x = floats.Span(make([]float64, 300), least-margin, most+margin)
	// More points go where the data crowd, but none on a value itself, where
	// the posterior mean of the density can be infinite.
	const quantiles = 100
	inner = slices.Compact(inner)
	for i := range quantiles {
		j := i * (len(inner) - 1) / quantiles
		x = append(x, (inner[j]+inner[j+1])/2)
	}
	slices.Sort(x)
	x = slices.Compact(x)
	density, lower, upper = r.Density(x)
	return slices.Clone(r.y), x, density, lower, upper
}
