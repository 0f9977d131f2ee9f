package mixture

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"modehop/internal/shape"
)

// An outline is a mixture of t distributions fitted to draws of k components.
// Its coordinates have no bounds: the means, then the log variances, then the
// logs of the other weights over the last. The variances' scale is integrated out.
type outline struct {
	*Posterior
	shape       shape.Shape
	k           int
	logConstant float64
}

// leastDrawsToOutline is for each coordinate.
const leastDrawsToOutline = 20

// newOutline returns nil if the draws are too few.
func newOutline(p *Posterior, draws []draw, energies []float64) *outline {
	if len(draws) == 0 || len(draws) < 3*leastDrawsToOutline*len(draws[0].components) {
		return nil
	}
	k := len(draws[0].components)
	o := &outline{Posterior: p, k: k, logConstant: p.prior.logConstant(float64(k)) - math.Log(float64(p.maxK-p.minK+1))}
	if p.prior.hierarchical() {
		o.logConstant += logGamma(float64(k)*p.prior.VarianceShape + p.prior.ScaleShape)
	}
	// Each point ends in its log density, by which shape.Fit wants them sorted.
	d := 3*k - 1
	points := make([][]float64, len(draws))
	for i, draw := range draws {
		z := make([]float64, d+1)
		o.coordinates(z, draw.components)
		z[d] = o.logPriorAt(z, draw.components) - energies[draw.index]
		points[i] = z
	}
	slices.SortStableFunc(points, func(a, b []float64) int { return cmp.Compare(b[d], a[d]) })
	o.shape = shape.Fit(points, slices.Repeat([]shape.Support{{Low: math.Inf(-1), High: math.Inf(1), Straight: true}}, d), false)
	return o
}

func (o *outline) newPlace() *shape.Place {
	place := new(shape.Place)
	place.Reserve(3*o.k-1, len(o.shape.Parts))
	return place
}

func (o *outline) coordinates(z []float64, components []Component) {
	for j, c := range components {
		z[j], z[o.k+j] = c.Mean, math.Log(c.Variance)
		if j < o.k-1 {
			z[2*o.k+j] = math.Log(c.Weight / components[o.k-1].Weight)
		}
	}
}

// draw sets the components, and the place, to a draw from the outline. It
// reports whether they form a mixture in floating point.
func (o *outline) draw(r *rand.Rand, place *shape.Place, components []Component) bool {
	z, total := place.Z, 0.0
	o.shape.Draw(r, z)
	for j := range components {
		components[j] = Component{1, z[j], math.Exp(z[o.k+j])}
		if j < o.k-1 {
			components[j].Weight = math.Exp(z[2*o.k+j])
		}
		total += components[j].Weight
	}
	valid := true
	for j := range components {
		components[j].Weight /= total
		valid = valid && components[j].valid()
	}
	return valid
}

// logPriorAt is the prior's density in the coordinates z of the components.
func (o *outline) logPriorAt(z []float64, components []Component) float64 {
	p, k := &o.prior, float64(o.k)
	sum, precision := o.logConstant+k*p.Concentration*math.Log(components[o.k-1].Weight), 0.0
	for j, c := range components {
		sum += p.logMeanRatio(p.MeanCentre, c.Mean) - p.VarianceShape*z[o.k+j]
		precision += 1 / c.Variance
		if j < o.k-1 {
			sum += p.Concentration * z[2*o.k+j]
		}
	}
	if p.hierarchical() {
		return sum - (k*p.VarianceShape+p.ScaleShape)*math.Log(p.ScaleRate+precision)
	}
	return sum - p.VarianceScale*precision
}

// logOdds is the log of the prior over the outline, at components whose
// coordinates are in place.
func (o *outline) logOdds(place *shape.Place, components []Component) float64 {
	o.shape.Locate(place)
	return o.logPriorAt(place.Z, components) - place.LogDensity
}
