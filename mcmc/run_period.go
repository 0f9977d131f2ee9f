package mcmc

import "slices"

// Period reports whether a variable is an angle, as one with a prior.Angle is, and
// if so the ends of its circle. Its draws lie in [low, high); diag.Unwrap joins a
// mode across that seam.
func (r *Run) Period(name string) (low, high float64, ok bool) {
	circles := r.detail.Model.Circles
	if i := slices.Index(r.detail.Names, name); i >= 0 && i < len(circles) && circles[i].Low < circles[i].High {
		return circles[i].Low, circles[i].High, true
	}
	return 0, 0, false
}

// period is [Run.Period] for variable i. The width is 0 unless it is an angle.
func (r *Run) period(i int) (low, width float64) {
	low, high, _ := r.Period(r.detail.Names[i])
	return low, high - low
}
