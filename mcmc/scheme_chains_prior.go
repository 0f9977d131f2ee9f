package mcmc

import (
	"math"

	"modehop/mcmc/internal/adapt"
	"modehop/mcmc/internal/proposal"
	"modehop/mcmc/internal/record"
)

// logPriorMass is the log of the integral of exp(LogPrior), which a bridge to the
// reference leaves in the evidence. Unless it is known to be 0, it is found by a
// bridge between draws from the prior and a mixture fitted to them, which needs no likelihood.
func (e *engine) logPriorMass() (logMass Estimate, known bool) {
	const fitted, bridged, enoughOverlap = 2500, 20_000, 200
	if e.model.space.normalised {
		return Estimate{}, true
	}
	if !e.model.hasPrior {
		return unknown, false
	}
	if e.priorMass == nil {
		model, c := e.vectorModel(), e.newSpare()
		c.reseed(e.options.Seed, math.MaxUint64/2)
		draw := func() proposal.Point {
			model.Draw(c.Rand, &c.State)
			c.LogPrior = model.LogPrior(c.State)
			return pointOf(c, c.Rand)
		}
		points := make([]proposal.Point, fitted)
		for i := range points {
			points[i] = draw()
		}
		fit := adapt.ModeOf(e.target(), points)
		var bridge record.Bridge
		var scratch proposal.Scratch
		for range bridged {
			p, proposed := draw(), math.Inf(-1)
			state := p.LogPrior - fit.LogDensityAt(p.X, 1, &scratch)
			if fit.DrawAt(c.Rand, 1, p.X) && c.moveToFree(p.X) {
				proposed = model.LogPrior(c.State) - fit.LogDensityAt(p.X, 1, &scratch)
			}
			var terms record.BridgeTerms
			terms.Add(state-fit.LogMass, proposed-fit.LogMass)
			bridge.Add(terms)
		}
		if logMass = unknown; bridge.Overlap() > enoughOverlap {
			logMass = Estimate(bridge.LogZ(fit.LogMass))
		}
		e.priorMass = &logMass
	}
	return *e.priorMass, !math.IsNaN(e.priorMass.Value)
}
