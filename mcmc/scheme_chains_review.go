package mcmc

import (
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
	canRefit := s.Retunings < mostRetunings && (budget == 0 || 2*e.evaluations() < budget)
	var uncovered, reached []proposal.Point
	if canRefit {
		uncovered = e.manyUncovered(e.auditDraws.Points)
	}
	if uncovered != nil || s.Checked == 0 || enough && run.Len() > 2*s.Checked {
		reached = s.checkResidual(run)
	}
	if canRefit && (uncovered != nil || s.Lacking) {
		s.refit(uncovered, reached)
		return
	}
	shortfalls, _ := e.shortfalls(run)
	stalled := !enough && e.options.Iterations == 0 && run.Iterations > patience*max(e.options.MinESS, 1000)*e.options.Thin
	s.unfit = len(shortfalls) > 0 || len(s.LogWeights) > 1 && s.Jumps.Value() < leastJumpRate || stalled || s.Lacking && s.Retunings == mostRetunings
}

// checkResidual measures the mass that the draws lack where the reference is thin, and returns points from there.
func (s *chainSampler) checkResidual(run *Run) []proposal.Point {
	// With many parameters, a fit to so few points would overlap the residual too little.
	if !s.mayHaveRidges() || s.e.manyParameters() || !(s.bridge().Overlap() > 0) {
		return nil
	}
	residual := s.e.exploreResidual(s.logMass().Value)
	if residual == nil {
		return nil
	}
	s.Checked, s.Missing, s.Lacking = run.Len(), max(0, residual.Missing()), residual.Missing() > residual.Tolerated()
	return residual.Points
}

// mayHaveRidges reports whether modes that are not close to normal hold over a fifth of the mass.
// Even weights are no proof for an explored mode: they are known only where the chains went.
func (s *chainSampler) mayHaveRidges() bool {
	const much = 0.2
	reference, total := s.e.common().proposals.Reference, 0.0
	for k, mass := range reference.Masses(1) {
		if reference[k].Explored || !reference[k].Even {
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

// refit climbs from a few of the uncovered draws, adds to the reference a fit to all
// the draws and to the points reached in the residual, and starts again.
func (s *chainSampler) refit(uncovered, reached []proposal.Point) {
	const climbs = 4
	e := s.e
	var starts []proposal.Point
	for i := 0; i < climbs && uncovered != nil; i++ {
		starts = append(starts, uncovered[(2*i+1)*len(uncovered)/(2*climbs)])
	}
	whole := adapt.Supplement(e.target(), e.search.Reference, e.auditDraws.Points, reached)
	e.searchFrom(starts, e.options.MaxEvaluations/2)
	e.search.Reference = append(e.search.Reference, whole)
	s.Retunings++
	s.start()
}
