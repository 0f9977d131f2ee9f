package mixture

import (
	"math"
	"slices"

	"modehop/mcmc/mixture/internal/vector"
)

// cells are data known only to lie in intervals of one width. The likelihood of
// each value is the mixture's mean density over its interval. That is bounded,
// so a component gains nothing by shrinking onto a tie.
type cells struct {
	centres []float64 // increasing
	counts  []float64 // padded with zeros
	width   float64
}

func (c *cells) observations() *observations {
	o := newObservations(c.centres)
	// Padding must not be the least density, or it would call for the tails.
	for i := len(o.y); i < len(o.padded); i++ {
		o.padded[i] = o.y[0]
	}
	o.cells, o.counts = c, c.counts
	return o
}

// smooth reports whether a component is so wide that its mean over a cell is
// the density with Sheppard's correction. The relative error is at most
// 2e-5·|z⁴−6z²+3|, at z standard deviations from the mean.
func (c *cells) smooth(variance float64) bool { return variance > smoothRatio*c.width*c.width }

// smoothRatio is the variance, in squared widths, above which Sheppard's correction is used.
const smoothRatio = 4

func (c *cells) widened(variance float64) float64 { return variance + c.width*c.width/12 }

// farTail is the number of standard deviations beyond which a row is at its floor.
const farTail = 31.5

// row sets values so that peak·values[i] is a component's mean density over
// cell i, but with no value below vector.Floor.
func (c *cells) row(values, padded []float64, mean, variance float64) (peak float64) {
	if c.smooth(variance) {
		variance = c.widened(variance)
		vector.Bell(values, padded, mean, variance)
		return 1 / math.Sqrt(2*math.Pi*variance)
	}
	sd := math.Sqrt(variance)
	for i, centre := range padded {
		values[i] = vector.Floor
		if near := math.Abs(centre-mean) - c.width/2; near < farTail*sd {
			values[i] = max(normalMass(near/sd, (near+c.width)/sd), vector.Floor)
		}
	}
	return 1 / c.width
}

// normalMass is the standard normal's probability from a to b, for b ≥ |a|.
func normalMass(a, b float64) float64 {
	const negligible = 75 // of b²−a², at which the far tail is lost in rounding
	mass := math.Erfc(a / math.Sqrt2)
	if b*b-max(a, 0)*max(a, 0) < negligible {
		mass -= math.Erfc(b / math.Sqrt2)
	}
	return mass / 2
}

// logDensity is the log of a component's weighted mean density over a cell.
func (c *cells) logDensity(component Component, centre float64) float64 {
	if c.smooth(component.Variance) {
		component.Variance = c.widened(component.Variance)
		return component.logDensity(centre)
	}
	sd := math.Sqrt(component.Variance)
	near := (math.Abs(centre-component.Mean) - c.width/2) / sd
	return math.Log(component.Weight) + logNormalMass(near, near+c.width/sd) - math.Log(c.width)
}

// logNormalMass is the logarithm of normalMass, also where that underflows.
func logNormalMass(a, b float64) float64 {
	if a < farTail {
		return math.Log(normalMass(a, b))
	}
	return -a*a/2 - math.Log(math.Sqrt(2*math.Pi)*(a+1/a))
}

// negligibleSquares is an excess of squared standard deviations that no weight or width can make up for.
const negligibleSquares = 3000

// logDensityInTail is the mixture's, at a cell far from every component.
func (c *cells) logDensityInTail(components []Component, centre float64) float64 {
	squares := func(k Component) float64 {
		if c.smooth(k.Variance) {
			return (centre - k.Mean) * (centre - k.Mean) / c.widened(k.Variance)
		}
		near := max(0, math.Abs(centre-k.Mean)-c.width/2)
		return near * near / k.Variance
	}
	least := math.Inf(1)
	for _, k := range components {
		if k.occupied() {
			least = min(least, squares(k))
		}
	}
	sum := math.Inf(-1)
	for _, k := range components {
		if k.occupied() && squares(k) <= least+negligibleSquares {
			sum = logAdd(sum, c.logDensity(k, centre))
		}
	}
	return sum
}

func logAdd(a, b float64) float64 {
	const negligible = 40 // exp of minus this is lost when added to one
	if a, b = max(a, b), min(a, b); a-b < negligible {
		return a + math.Log1p(math.Exp(b-a))
	}
	return a
}

// nearest returns the index of the value in sorted that is closest to y.
func nearest(sorted []float64, y float64) int {
	i, _ := slices.BinarySearch(sorted, y)
	if i == len(sorted) || i > 0 && y-sorted[i-1] < sorted[i]-y {
		return i - 1
	}
	return i
}
