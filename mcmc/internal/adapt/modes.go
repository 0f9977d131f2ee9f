package adapt

import (
	"math"
	"slices"

	"modehop/mcmc/internal/proposal"
)

// ForOutliers returns the proposals prepared for a watch for outliers, and
// the log importance weight above which a point is one.
func (p Proposals) ForOutliers() (next Proposals, threshold float64) {
	const (
		// margin is a factor of 55 over the weights that are common.
		margin = 4
		// energyMargin, plus the dimension, spans the energies within a mode. Points
		// above that are not worth an evaluation of the coldest mixture.
		energyMargin = 12
	)
	p.Levels = slices.Clone(p.Levels)
	cold := &p.Levels[0]
	for i := range p.Levels {
		p.Levels[i].LowEnergy = min(p.Levels[i].LowEnergy, cold.LowEnergy+energyMargin+float64(len(cold.Spreads)))
	}
	return p, margin + cold.Misfit
}

// A Jump says how a level proposes from the reference.
type Jump struct {
	// Chance is that of one such proposal in a step.
	Chance float64
	// LogWeights are those of the reference's first modes. The level ignores any others.
	LogWeights []float64
}

// WithReference returns the proposals with each level set to jump among the
// modes of a reference. A level does so often only while its own mixture lacks
// one of them, since a jump needs the density of every mode.
func (p Proposals) WithReference(reference proposal.Reference) Proposals {
	const coldest, rarelyColdest = 1, 0.1
	// A jump costs in proportion to the number of modes, so the warm levels make fewer among many.
	const fewModes = 4
	warm := 0.5 * min(1, fewModes/float64(len(reference)))
	rarely := warm / 50
	p.Reference, p.Levels = reference, slices.Clone(p.Levels)
	for i := range p.Levels {
		l := &p.Levels[i]
		if l.Jump = (Jump{}); l.Beta == 0 || len(reference) == 0 {
			continue
		}
		often, seldom := warm, rarely
		if l.Beta >= 1 {
			often, seldom = coldest, rarelyColdest
		}
		if l.Jump = (Jump{seldom, reference.LogWeights(l.Beta)}); l.Lacks(reference, 0) {
			l.Jump.Chance = often
		}
	}
	return p
}

// Lacks reports whether the level's mixture is far too thin in any mode of the
// reference, from the given one on, that has some weight at this level.
func (l *Level) Lacks(reference proposal.Reference, from int) bool {
	const (
		matters = 3e-4 // of the mass: about the least error that a long run states
		tested  = 5    // points of each mode
	)
	// In log density. A mode widened for a warm level is only a rough guide to it.
	tooThin := 2.0
	if l.Beta < 1 {
		tooThin = 4
	}
	var scratch proposal.Scratch
	for k, mass := range reference.Masses(l.Beta) {
		if k < from || mass < matters {
			continue
		}
		mode, thin := &reference[k], 0
		for n := range tested {
			x := mode.Sample[n*len(mode.Sample)/tested].X
			if !(l.Mixture.LogDensityAt(x, 1, &scratch) > math.Log(mass)+mode.LogDensityAt(x, l.Beta, &scratch)-tooThin) {
				thin++
			}
		}
		if 2*thin > tested {
			return true
		}
	}
	return false
}
