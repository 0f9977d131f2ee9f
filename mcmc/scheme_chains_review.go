package mcmc

import (
	"math"

	"modehop/mcmc/internal/adapt"
	"modehop/mcmc/internal/proposal"
	"modehop/mcmc/internal/record"
)

// review starts again if the draws have come upon mass that the reference lacks.
func (s *chainSampler) review(run *Run, enough bool) {
	const (
		mostRetunings = 4
		// With fewer jumps accepted, the weights of several modes rest on too little.
		leastJumpRate = 0.005
		// Chains that need more iterations than this for an effective draw are stuck somewhere.
		patience = 50
	)
	e := s.e
	// Early draws say little, and are cheap to discard later.
	if !enough && run.Len() < 32*parallelChains<<s.Retunings {
		return
	}
	budget := e.options.MaxEvaluations
	if s.Retunings < mostRetunings && (budget == 0 || 2*e.evaluations() < budget) {
		if uncovered := e.manyUncovered(e.auditDraws.Points); uncovered != nil || enough && s.unconfirmed() {
			s.refit(uncovered)
			return
		}
	}
	shortfalls, _ := e.shortfalls(run)
	stalled := !enough && e.options.Iterations == 0 && run.Iterations > patience*max(e.options.MinESS, 1000)*e.options.Thin
	s.unfit = len(shortfalls) > 0 || len(s.LogWeights) > 1 && s.Jumps.Value() < leastJumpRate || stalled
}

// unconfirmed reports whether the reference may still be too narrow. Chains enter
// what it covers poorly only slowly, so that the mass looks too small, and grows with each refit.
func (s *chainSampler) unconfirmed() bool {
	now, uneven := s.logMass(), s.muchMassIn(func(m proposal.Mode) bool { return !m.Even })
	return uneven && !s.e.manyParameters() && (s.Retunings == 0 || now.Value-s.Earlier.Value > math.Hypot(now.StdErr, s.Earlier.StdErr))
}

// muchMassIn reports whether the reference's modes of some kind hold over a fifth of its mass.
func (s *chainSampler) muchMassIn(kind func(proposal.Mode) bool) bool {
	const much = 0.2
	reference, total := s.e.common().proposals.Reference, 0.0
	for k, mass := range reference.Masses(1) {
		if kind(reference[k]) {
			total += mass
		}
	}
	return total > much
}

// bridge takes its error from how the chains differ, which allows for each one's autocorrelation.
func (s *chainSampler) bridge() *record.Bridge {
	return &record.Bridge{Sums: *record.Independent(2, s.Direct[:])}
}

// logMass is the log of the posterior's integral, unnormalised.
func (s *chainSampler) logMass() Estimate {
	return Estimate(s.bridge().LogZ(s.e.common().proposals.Reference.LogMass()))
}

// refit climbs from a few of the uncovered draws, adds a fit to all the draws to the reference, and starts again.
func (s *chainSampler) refit(uncovered []proposal.Point) {
	const climbs = 4
	e := s.e
	var starts []proposal.Point
	for i := 0; i < climbs && uncovered != nil; i++ {
		starts = append(starts, uncovered[(2*i+1)*len(uncovered)/(2*climbs)])
	}
	s.Earlier = s.logMass()
	whole := adapt.Supplement(e.target(), e.search.Reference, e.auditDraws.Points)
	e.searchFrom(starts, e.options.MaxEvaluations/2)
	e.search.Reference = append(e.search.Reference, whole)
	s.Retunings++
	s.start()
}
