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
		// A search that overstated the mass by more than this factor may have dropped a mode as negligible, or stopped too soon.
		mostOverstated = 5
		// Chains that need more iterations than this for an effective draw are stuck somewhere.
		patience = 50
		// The residual is weighed again when the run has grown by this factor, which halves its errors.
		recheck    = 4
		goodMixing = 0.25 // effective draws for each draw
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
	// Draws beyond the reference do no harm if they are in no new mode, and the chains come and go there quickly.
	poorFit := uncovered != nil && (s.climbFrom(uncovered) || run.leastMeanESS() < goodMixing*float64(run.Len()))
	if s.Checked == 0 || enough && run.Len() > recheck*s.Checked {
		reached = s.checkResidual(run)
	}
	if canRefit && (poorFit || s.Lacking || uncovered != nil && s.Checked == 0) {
		s.refit(reached)
		return
	}
	shortfalls, listed := e.shortfalls(run)
	stalled := !enough && e.options.Iterations == 0 && run.Iterations > patience*max(e.options.MinESS, 1000)*e.options.Thin
	s.unfit = len(shortfalls) > 0 || listed > mostOverstated || len(s.LogWeights) > 1 && s.Jumps.Value() < leastJumpRate ||
		stalled || s.Lacking && s.Retunings == mostRetunings
}

// checkResidual measures the mass that the draws lack where the reference is thin, and returns points from there.
func (s *chainSampler) checkResidual(run *Run) []proposal.Point {
	// With many parameters, a fit to so few points would overlap the residual too little.
	if !s.mayHaveRidges() || s.e.manyParameters() || !(s.bridge().Overlap() > 0) {
		return nil
	}
	residual := s.e.exploreResidual(s.logMass().Value, s.e.search.Exploring+s.e.evaluations()-s.Began)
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

// climbFrom climbs from a few of the uncovered draws, and reports whether that found a new mode.
func (s *chainSampler) climbFrom(uncovered []proposal.Point) bool {
	const climbs = 4
	e := s.e
	starts := make([]proposal.Point, climbs)
	for i := range starts {
		starts[i] = uncovered[(2*i+1)*len(uncovered)/(2*climbs)]
	}
	e.searchFrom(starts, e.options.MaxEvaluations/2)
	return len(e.search.Reference) > len(s.LogWeights)
}

// refit adds to the reference a fit to all the draws and to the points reached in the residual, and starts again.
func (s *chainSampler) refit(reached []proposal.Point) {
	e := s.e
	whole := adapt.Supplement(e.target(), e.common().proposals.Reference, e.auditDraws.Points, reached)
	e.search.Reference = append(e.search.Reference, whole)
	s.Retunings++
	s.start()
}
