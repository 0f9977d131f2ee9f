package mcmc

import (
	"math"
	"math/rand/v2"
	"slices"
)

// populate draws the first n replicas from the prior, where the likelihood is
// positive. One that fails in so many tries copies one that did not.
func (e *engine) populate(n, tries int) (support Rate) {
	e.distribute(n, func(i int) {
		w := e.replicas[i]
		if w.drawPrior(); math.IsInf(w.energy(), 1) {
			tried, _ := w.redraw(tries - 1)
			w.base().Moves.Proposed += int64(tried)
		}
		w.base().Moves.add(!math.IsInf(w.energy(), 1))
	})
	e.share()
	weights := make([]float64, n)
	for i, w := range e.replicas[:n] {
		moves := w.base().takeMoves()
		support.merge(moves)
		weights[i] = float64(moves.Accepted)
	}
	if support.Accepted == 0 {
		e.replicas[n-1].failZeroEverywhere(int(support.Proposed))
	}
	if support.Accepted < int64(n) {
		resample(e.rand, e.replicas[:n], weights)
	}
	return support
}

// halvingStep is the rise in β that halves the particles' effective number, or most if that is less.
func halvingStep(particles []replica, most float64) float64 {
	enough := func(step float64) bool {
		weights, _ := coolingWeights(particles, step)
		return effectiveSize(weights) >= 0.5*float64(len(particles))
	}
	if enough(most) {
		return most
	}
	low, high := math.Log(math.SmallestNonzeroFloat64), math.Log(most)
	for high-low > 0.02 {
		if middle := (low + high) / 2; enough(math.Exp(middle)) {
			low = middle
		} else {
			high = middle
		}
	}
	return math.Exp(low)
}

// coolingWeights are the particles' weights for a rise in β, over exp(logScale).
func coolingWeights(particles []replica, step float64) (weights []float64, logScale float64) {
	weights = make([]float64, len(particles))
	for i, w := range particles {
		weights[i] = -step * w.energy()
	}
	return weights, exponentiate(weights)
}

// exponentiate turns log weights into weights, over the greatest of them, whose log it returns.
func exponentiate(weights []float64) (logScale float64) {
	logScale = slices.Max(weights)
	for i, w := range weights {
		weights[i] = math.Exp(w - logScale)
	}
	return logScale
}

func effectiveSize(weights []float64) float64 {
	squares := 0.0
	for _, w := range weights {
		squares += w * w
	}
	return sum(weights) * sum(weights) / squares
}

// resample is systematic resampling, in place.
func resample(r *rand.Rand, particles []replica, weights []float64) {
	spacing := sum(weights) / float64(len(weights))
	var spare, copied []replica
	next, reached := spacing*openUniform(r), 0.0
	for i, w := range particles {
		reached += weights[i]
		if next > reached {
			spare = append(spare, w)
			continue
		}
		for next += spacing; next <= reached; next += spacing {
			copied = append(copied, w)
		}
	}
	for i, w := range spare {
		if i < len(copied) { // always, but for rounding
			w.copyFrom(copied[i])
		}
	}
}
