package prior

import "math"

// Angle is uniform on a circle, for a phase, a direction or a time of day. Moves
// wrap from Max round to Min, so a mode across that seam is one mode, and the
// parameter's mean, interval and R-hat are circular. Draws lie in [Min, Max).
//
// The zero Angle is from 0 to 2π. The likelihood should have the same period.
type Angle struct{ Min, Max float64 }

// Circle returns the two ends, which are the same point.
func (a Angle) Circle() (low, high float64) {
	if a == (Angle{}) {
		return 0, 2 * math.Pi
	}
	return a.Min, a.Max
}

// period is NaN if the settings are invalid.
func (a Angle) period() float64 {
	if low, high := a.Circle(); positive(high - low) {
		return high - low
	}
	return math.NaN()
}

// Validate reports invalid settings.
func (a Angle) Validate() error {
	return unless(a.period() > 0, a, "a finite Min below a finite Max, or neither for 0 to 2π")
}

// LogProb is the log density.
func (a Angle) LogProb(x float64) float64 {
	if low, high := a.Circle(); a.period() > 0 && (x < low || x > high) {
		return math.Inf(-1)
	}
	return -math.Log(a.period())
}

// Quantile is the inverse of the distribution function, counted from Min.
func (a Angle) Quantile(p float64) float64 { return a.Min + p*a.period() }
