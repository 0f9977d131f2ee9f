package proposal

import (
	"math"
	"slices"
)

// A Transport is a smooth change of coordinates from x to z that makes a sample look
// more normal: a marginal transform of each coordinate, and then conditional
// transforms of some coordinates given others.
type Transport struct {
	Marginals []MarginalMap
	// Conditionals come parents first.
	Conditionals []ConditionalMap
}

// Forward sets z to the image of x, and returns log |dx/dz|. z may be x.
func (a *Transport) Forward(x, z []float64) (logJacobian float64) {
	slopes := product{value: 1}
	for j := range a.Marginals {
		z[j] = x[j]
		if marginal := &a.Marginals[j]; marginal.Kind != identity {
			var slope float64
			z[j], slope = marginal.in(x[j])
			slopes.times(slope)
		}
	}
	for i := len(a.Conditionals) - 1; i >= 0; i-- {
		b := &a.Conditionals[i]
		centre, spread, logSpread := b.at(z)
		z[b.Child], slopes.log = (z[b.Child]-centre)/spread, slopes.log+logSpread
	}
	return slopes.total()
}

// Inverse undoes Forward; x may be z. It returns NaN if x is not finite, or is on an edge.
func (a *Transport) Inverse(z, x []float64) (logJacobian float64) {
	slopes := product{1, a.invertConditionals(z, x)}
	for j := range a.Marginals {
		if marginal := &a.Marginals[j]; marginal.Kind != identity {
			var slope float64
			x[j], slope = marginal.out(x[j])
			slopes.times(slope)
		}
		slopes.log += 0 * x[j]
	}
	return slopes.total()
}

// Wrap brings each periodic coordinate of z back onto its turn, so that a
// trajectory can pass through the cut. It leaves one that has a conditional transform.
func (a *Transport) Wrap(z []float64) {
	for j := range a.Marginals {
		if m := &a.Marginals[j]; m.Kind == circular && !slices.ContainsFunc(a.Conditionals, func(c ConditionalMap) bool { return c.Child == j }) {
			z[j], _ = m.in(z[j])
		}
	}
}

func (a *Transport) invertConditionals(z, straight []float64) (logJacobian float64) {
	copy(straight, z)
	for i := range a.Conditionals {
		b := &a.Conditionals[i]
		centre, spread, logSpread := b.at(straight)
		straight[b.Child], logJacobian = centre+spread*straight[b.Child], logJacobian+logSpread
	}
	return logJacobian
}

// PullBack turns the gradient of a log density in x into that of the log density in z.
func (a *Transport) PullBack(z, gradient, scratch []float64) {
	a.invertConditionals(z, scratch)
	for j, marginal := range a.Marginals {
		gradient[j] = marginal.pull(scratch[j], gradient[j])
	}
	for _, b := range slices.Backward(a.Conditionals) {
		u := b.standard(scratch)
		centre, spread, _ := b.at(scratch)
		slope := b.Curve[1] + u*(2*b.Curve[2]+u*3*b.Curve[3]) + b.LogSpreadSlope*(scratch[b.Child]-centre)
		gradient[b.Parent] += (gradient[b.Child]*slope + b.LogSpreadSlope) / b.Scale
		gradient[b.Child] *= spread
	}
}

func (a *Transport) nonlinearMarginals() (n int) {
	for _, marginal := range a.Marginals {
		if marginal != marginal.linear() {
			n++
		}
	}
	return n
}

// proposeTransports returns the best map of marginal transforms alone and, if
// conditional ones would help a single normal to fit, the best map with both.
func proposeTransports(points [][]float64, supports []Support) []Transport {
	const enough = 240    // points, to fit maps of so few parameters
	const leastGain = 0.1 // in mean log density, to pay for the time that conditional transforms take
	d, n := len(supports), min(enough, len(points))
	raw, transformed := make([][]float64, d), make([][]float64, d)
	plain, savings := Transport{Marginals: make([]MarginalMap, d)}, make([]float64, d)
	for j, support := range supports {
		raw[j], transformed[j] = make([]float64, n), make([]float64, n)
		for i := range n {
			raw[j][i] = points[i*len(points)/n][j]
		}
		plain.Marginals[j] = chooseMarginal(slices.Clone(raw[j]), support, leastMarginalGain(d))
		savings[j] = -normalFit(plain.Marginals[j].linear(), raw[j], raw[j])
		savings[j] += normalFit(plain.Marginals[j], raw[j], transformed[j])
	}
	if n < enough/2 {
		return []Transport{plain}
	}
	conditioned := Transport{Marginals: plain.Marginals}
	var gain float64
	conditioned.Conditionals, gain = findConditionals(transformed, supports)
	// A transform that suits a coordinate's margin may spoil its relation to another.
	if plain.nonlinearMarginals() > 0 {
		other := Transport{Marginals: slices.Clone(plain.Marginals)}
		var otherGain float64
		other.Conditionals, otherGain = findConditionals(raw, supports)
		for _, b := range other.Conditionals {
			for _, j := range []int{b.Child, b.Parent} {
				other.Marginals[j], otherGain, savings[j] = other.Marginals[j].linear(), otherGain-savings[j], 0
			}
		}
		if otherGain > gain {
			conditioned, gain = other, otherGain
		}
	}
	if !(gain > leastGain && gain < math.Inf(1)) {
		return []Transport{plain}
	}
	return []Transport{plain, conditioned}
}
