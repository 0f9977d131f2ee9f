package model

import "modehop/mcmc"

// A Mode is the draws in one mode of a posterior.
type Mode[P any] struct {
	*Ensemble[P]
	// Weight is the mode's posterior probability.
	Weight mcmc.Estimate
}

// Modes divides the draws as [mcmc.Run.Modes] does, heaviest first.
func (p *Posterior[P]) Modes() []Mode[P] {
	var modes []Mode[P]
	for _, mode := range p.modes() {
		draws := *p.Ensemble
		draws.rows = mode.Indices
		modes = append(modes, Mode[P]{&draws, mode.Weight})
	}
	return modes
}
