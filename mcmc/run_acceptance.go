package mcmc

import (
	"math"

	"modehop/mcmc/internal/record"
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

// setAcceptance sets the run's Acceptance and its error.
func (r *Run) setAcceptance(series *record.RateSeries) {
	r.Acceptance, r.detail.AcceptanceError = Rate(series.Total), series.StdErr()
}
