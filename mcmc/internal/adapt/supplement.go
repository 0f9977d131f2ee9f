package adapt

import (
	"math"
	"slices"

	"modehop/mcmc/internal/proposal"
)

// ModeOf fits a mode to draws from the posterior, which it reorders.
func ModeOf(target Target, draws []proposal.Point) proposal.Mode {
	return fitLevel(target, 1, draws, false).mode()
}

func (l Level) mode() proposal.Mode {
	return proposal.Mode{Mixture: l.Mixture, LogMass: l.LogNorm, Energy: l.LowEnergy, Sample: l.Sample}
}

// Supplement fits one more part of a reference to draws from the whole posterior, and to any
// points from its [Residual]. Its mass is set by how much of the later ones it explains better than the reference does.
func Supplement(target Target, reference proposal.Reference, draws, residual []proposal.Point) proposal.Mode {
	const leastShare, mostShare, iterations = 0.1, 0.75, 20
	m, n := len(draws)*5/6, len(residual)*5/6
	mode, total := fitLevel(target, 1, slices.Concat(draws[:m], residual[:n]), true).mode(), reference.LogMass()
	var scratch proposal.Scratch
	var ratios []float64 // of the reference's density to the new part's
	for _, p := range slices.Concat(draws[m:], residual[n:]) {
		ratios = append(ratios, math.Exp(reference.LogMassDensity(p.X, &scratch)-total-mode.LogDensityAt(p.X, 1, &scratch)))
	}
	share := 0.5
	for range iterations { // of expectation–maximisation
		sum := 0.0
		for _, ratio := range ratios {
			if own := share / (share + (1-share)*ratio); own > 0 {
				sum += own
			}
		}
		share = max(leastShare, min(sum/float64(len(ratios)), mostShare))
	}
	mode.LogMass, mode.Adjoins = total+math.Log(share/(1-share)), true
	return mode
}
