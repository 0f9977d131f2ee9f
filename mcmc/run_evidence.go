package mcmc

import (
	"errors"
	"math"

	"modehop/mcmc/evidence"
)

const noReference = "there is no proper reference: give the model a Draw, and use a scheme whose ladder runs from β=1 to β=0"

// Evidence holds every estimate of log Z that a run gives, where Z is the mean
// of exp(−h) under π. Those that its scheme does not give are NaN.
type Evidence struct {
	// Best is the one to report: the most precise, with its error widened if
	// the others contradict it.
	Best Estimate
	// Estimates come from the energies along the ladder.
	evidence.Estimates
	// Direct bridges from the posterior straight to the mixture that
	// [AdaptiveMetropolis] fitted to it, and owes nothing to the ladder.
	Direct Estimate
}

// setEvidence is for a scheme with one estimate of its own.
func (r *Run) setEvidence(best Estimate) {
	r.detail.NoEvidence = ""
	r.detail.Evidence = Evidence{best, evidence.Estimates{
		SteppingStone: unknown, Bridge: unknown, Thermodynamic: unknown, Discretisation: math.NaN()}, unknown}
}

// Evidence returns the estimates of log Z, or an error that says why there are none.
func (r *Run) Evidence() (Evidence, error) {
	if r.detail.NoEvidence != "" || r.Scheme == "" {
		return Evidence{}, errors.New("mcmc: the run has no evidence: " + r.detail.NoEvidence)
	}
	return r.detail.Evidence, nil
}

// LogEvidence is the best estimate of log Z, the log marginal likelihood. It is
// NaN if the run cannot give one, and [Run.Evidence] then says why.
func (r *Run) LogEvidence() Estimate {
	all, err := r.Evidence()
	if err != nil {
		return unknown
	}
	return all.Best
}

// withSupport turns log Z within the likelihood's support into log Z, given how
// many draws from the prior fell there.
func withSupport(logZ Estimate, draws Rate) Estimate {
	share := draws.Value()
	return Estimate{Value: logZ.Value + math.Log(share), StdErr: math.Hypot(logZ.StdErr, math.Sqrt((1-share)/float64(draws.Accepted)))}
}
