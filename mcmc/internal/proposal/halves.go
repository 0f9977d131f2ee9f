package proposal

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// ManyDimensions is the number above which a few thousand points give a noisy
// covariance, and are too few to split among components.
const ManyDimensions = 30

// FitHalves returns mixtures of one component, for the caller to choose among,
// from two independent samples of one distribution in many dimensions.
//
// The eigenvalues of a sample's covariance are spread far wider than the true
// ones. So the principal axes of each sample are given the variances that the other
// has along them, and the two results are averaged as in the NERCOME estimator.
func FitHalves(a, b [][]float64, supports []Support) (fits []Mixture) {
	for _, transport := range proposeTransports(slices.Concat(a, b), supports) {
		za, _, _ := transport.distinct(a)
		zb, _, _ := transport.distinct(b)
		if min(len(za), len(zb)) < leastPoints {
			continue
		}
		whole := fitNormal(slices.Concat(za, zb), nil, nil).Normal
		if fits = append(fits, Single(transport, whole)); len(za) < len(supports) || len(zb) < len(supports) {
			continue
		}
		ca, cb := whole.correlations(za), whole.correlations(zb)
		if spokes := slices.Concat(whole.crossedAxes(ca, cb), whole.crossedAxes(cb, ca)); len(spokes) == 2*len(supports) {
			fits = append(fits, Single(transport, NormalFromSpokes(whole.Mean, spokes)))
		}
	}
	return fits
}

// correlations are the second moments of points about n's mean, in its marginal standard deviations.
func (n *Normal) correlations(points [][]float64) *mat.SymDense {
	d, f := len(n.Mean), moments(points, nil)
	offset := floats.SubTo(make([]float64, d), f.Mean, n.Mean)
	c := mat.NewSymDense(d, nil)
	for i := range d {
		for j, v := range row(f.covariance, i) {
			c.SetSym(j, i, (v+offset[i]*offset[j])/n.Marginal[i]/n.Marginal[j])
		}
	}
	return c
}

// crossedAxes returns the principal axes of one matrix of correlations, each with half
// of the variance that another has along it. It leaves out an axis that has none.
func (n *Normal) crossedAxes(own, other *mat.SymDense) (spokes [][]float64) {
	var eigen mat.EigenSym
	if !eigen.Factorize(own, true) {
		return nil
	}
	var axes mat.Dense
	eigen.VectorsTo(&axes)
	for k := range n.Mean {
		spoke := mat.Col(nil, k, &axes)
		axis := mat.NewVecDense(len(spoke), spoke)
		if variance := mat.Inner(axis, other, axis); variance > 0 {
			floats.Mul(spoke, n.Marginal)
			floats.Scale(math.Sqrt(variance/2), spoke)
			spokes = append(spokes, spoke)
		}
	}
	return spokes
}
