package mixture

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"modehop/mcmc/internal/proposal"
)

// A reference is a proposal density: a mixture of t distributions fitted to draws of k
// components. Its coordinates have no bounds: the means, then the log variances, then the logs of
// the other weights over the last. The variances' scale is integrated out.
type reference struct {
	*Posterior
	density     proposal.Mixture
	k           int
	logConstant float64
}

// leastDrawsToFit is for each coordinate. With fewer, the covariances are mostly noise.
const leastDrawsToFit = 20

// newReference returns nil if the draws are too few.
func newReference(p *Posterior, draws []draw, energies []float64) *reference {
	if len(draws) == 0 || len(draws) < 3*leastDrawsToFit*len(draws[0].components) {
		return nil
	}
	k := len(draws[0].components)
	q := &reference{Posterior: p, k: k, logConstant: p.prior.logConstant(float64(k)) - math.Log(float64(p.maxK-p.minK+1))}
	if p.prior.hierarchical() {
		q.logConstant += logGamma(float64(k)*p.prior.VarianceShape + p.prior.ScaleShape)
	}
	// Each point ends in its log density, by which proposal.Fit wants them sorted.
	d := 3*k - 1
	points := make([][]float64, len(draws))
	for i, draw := range draws {
		z := make([]float64, d+1)
		q.coordinates(z, draw.components)
		z[d] = q.logPriorAt(z, draw.components) - energies[draw.index]
		points[i] = z
	}
	slices.SortStableFunc(points, func(a, b []float64) int { return cmp.Compare(b[d], a[d]) })
	q.density = proposal.Fit(points, slices.Repeat([]proposal.Support{{Low: math.Inf(-1), High: math.Inf(1), Whole: true}}, d), false)
	return q
}

func (q *reference) newPosition() *proposal.Position {
	position := new(proposal.Position)
	position.Reserve(3*q.k-1, len(q.density.Components))
	return position
}

func (q *reference) coordinates(z []float64, components []Component) {
	for j, c := range components {
		z[j], z[q.k+j] = c.Mean, math.Log(c.Variance)
		if j < q.k-1 {
			z[2*q.k+j] = math.Log(c.Weight / components[q.k-1].Weight)
		}
	}
}

// draw sets the components, and the position, to a draw from the reference. It
// reports whether they form a mixture in floating point.
func (q *reference) draw(r *rand.Rand, position *proposal.Position, components []Component) bool {
	z, total := position.Z, 0.0
	q.density.Draw(r, z)
	for j := range components {
		components[j] = Component{1, z[j], math.Exp(z[q.k+j])}
		if j < q.k-1 {
			components[j].Weight = math.Exp(z[2*q.k+j])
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
func (q *reference) logPriorAt(z []float64, components []Component) float64 {
	p, k := &q.prior, float64(q.k)
	sum, precision := q.logConstant+k*p.Concentration*math.Log(components[q.k-1].Weight), 0.0
	for j, c := range components {
		sum += p.logMeanRatio(p.MeanCentre, c.Mean) - p.VarianceShape*z[q.k+j]
		precision += 1 / c.Variance
		if j < q.k-1 {
			sum += p.Concentration * z[2*q.k+j]
		}
	}
	if p.hierarchical() {
		return sum - (k*p.VarianceShape+p.ScaleShape)*math.Log(p.ScaleRate+precision)
	}
	return sum - p.VarianceScale*precision
}

// logWeight is the log of the prior over the reference, at components whose
// coordinates are at position.
func (q *reference) logWeight(position *proposal.Position, components []Component) float64 {
	q.density.Evaluate(position)
	return q.logPriorAt(position.Z, components) - position.LogDensity
}
