package mcmc

import (
	"math"

	"modehop/internal/batch"
)

// AcceptanceRate is the share of [Run.Acceptance] that was accepted. Its
// standard error allows for acceptances that come in streaks, which can make it
// many times the binomial one. The error is NaN for a run of a few iterations,
// and under a scheme that does not measure it.
func (r *Run) AcceptanceRate() Estimate {
	if r.detail.AcceptanceError == 0 {
		return Estimate{Value: r.Acceptance.Value(), StdErr: math.NaN()}
	}
	return Estimate{Value: r.Acceptance.Value(), StdErr: r.detail.AcceptanceError}
}

// A rateSeries is a Rate that remembers its course in time. It is part of the
// file format.
type rateSeries struct {
	Total Rate
	Sums  batch.Sums // proposed, accepted
}

// add takes one iteration's counts.
func (s *rateSeries) add(r Rate) {
	s.Total.merge(r)
	sums := s.Sums.Next(2)
	sums[0] += float64(r.Proposed)
	sums[1] += float64(r.Accepted)
}

// describe sets the run's Acceptance and its error.
func (s *rateSeries) describe(run *Run) {
	run.Acceptance = s.Total
	if s.Total.Proposed == 0 {
		return
	}
	proposed := s.Sums.Mean(0)
	ratio := s.Sums.StdErr(batch.Term{Column: 0, Weight: -s.Total.Value() / proposed}, batch.Term{Column: 1, Weight: 1 / proposed})
	// A rate of exactly 0 or 1 is still uncertain by about one count.
	run.detail.AcceptanceError = max(ratio, 1/float64(s.Total.Proposed))
}
