package targets

import (
	"math"
	"math/rand/v2"
	"slices"

	"modehop/mcmc"
)

// ThirteenModes is the equal mixture of 13 round normal distributions in the
// plane of Tjelmeland and Hegstad (2001), as in Behrens (2008, section 4.4.1).
// Each has standard deviation 0.01. Mode 1 is at the origin, modes 2 to 5 are at
// (±0.1, ±0.1), and modes 6 to 13 are at the corners and midpoints of the square
// through (±1, ±1).
//
// π is flat and h = −log p, so Z = 1 at β = 1. The mean is (0, 0), and the mean
// of the mode's number is 7.
type ThirteenModes struct{}

const thirteenVariance = 0.01 * 0.01

var (
	thirteenX = [13]float64{0, 0.1, -0.1, 0.1, -0.1, 1, 1, 1, 0, 0, -1, -1, -1}
	thirteenY = [13]float64{0, 0.1, 0.1, -0.1, -0.1, 1, 0, -1, 1, -1, 1, 0, -1}

	thirteenLogScale = math.Log(13 * 2 * math.Pi * thirteenVariance)
)

// Model returns the model, with its gradient. It starts from an exact draw, and
// records "x", "y" and "mode", the number of the nearest mode.
func (t ThirteenModes) Model() mcmc.Model[[]float64] {
	return mcmc.Model[[]float64]{
		Energy: func(p []float64) float64 {
			var weights [13]float64
			nearest, total := thirteenWeights(p, &weights)
			energy := thirteenLogScale + thirteenEnergy(p, nearest)
			if total > 1 {
				energy -= math.Log(total)
			}
			return energy
		},
		Gradient: func(p []float64, beta float64, grad []float64) {
			mean, _ := thirteenMoments(p)
			grad[0], grad[1] = beta*(mean[0]-p[0])/thirteenVariance, beta*(mean[1]-p[1])/thirteenVariance
		},
		Start: func(r *rand.Rand, p *[]float64) {
			k, sd := r.IntN(13), math.Sqrt(thirteenVariance)
			*p = append((*p)[:0], thirteenX[k]+sd*r.NormFloat64(), thirteenY[k]+sd*r.NormFloat64())
		},
		Names: []string{"x", "y", "mode"},
		Record: func(p, out []float64) {
			var weights [13]float64
			nearest, _ := thirteenWeights(p, &weights)
			out[0], out[1], out[2] = p[0], p[1], float64(nearest+1)
		},
	}
}

// Centres returns the coordinates of the modes; mode k is at x[k−1], y[k−1].
func (ThirteenModes) Centres() (x, y []float64) {
	return slices.Clone(thirteenX[:]), slices.Clone(thirteenY[:])
}

// Hessian writes the second derivatives of log p_β at p, for [mcmc.ModeJump].
func (ThirteenModes) Hessian(p []float64, beta float64, hess []float64) {
	_, covariance := thirteenMoments(p)
	for i, identity := range [4]float64{1, 0, 0, 1} {
		hess[i] = beta * (covariance[i]/thirteenVariance - identity) / thirteenVariance
	}
}

func thirteenEnergy(p []float64, k int) float64 {
	dx, dy := p[0]-thirteenX[k], p[1]-thirteenY[k]
	return (dx*dx + dy*dy) * (0.5 / thirteenVariance)
}

// thirteenWeights writes each component's density at p relative to that of the
// nearest, so that nothing underflows however far away p is, and sums them.
func thirteenWeights(p []float64, weights *[13]float64) (nearest int, total float64) {
	least := math.Inf(1)
	for k := range weights {
		weights[k] = thirteenEnergy(p, k)
		least = min(least, weights[k])
	}
	const negligible = 40 // e⁻⁴⁰ is lost when added to 1
	for k := range weights {
		switch gap := weights[k] - least; {
		case !(gap < negligible):
			weights[k] = 0
			continue
		case gap == 0:
			nearest, weights[k] = k, 1
		default:
			weights[k] = math.Exp(-gap)
		}
		total += weights[k]
	}
	return nearest, total
}

// thirteenMoments returns the mean and covariance of the centre that p came from.
func thirteenMoments(p []float64) (mean [2]float64, covariance [4]float64) {
	var weights [13]float64
	_, total := thirteenWeights(p, &weights)
	for k, w := range weights {
		mean[0] += w / total * thirteenX[k]
		mean[1] += w / total * thirteenY[k]
	}
	for k, w := range weights {
		dx, dy := thirteenX[k]-mean[0], thirteenY[k]-mean[1]
		for i, product := range [4]float64{dx * dx, dx * dy, dx * dy, dy * dy} {
			covariance[i] += w / total * product
		}
	}
	return mean, covariance
}
