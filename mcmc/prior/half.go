package prior

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// HalfNormal is the absolute value of a normal variable with mean zero.
type HalfNormal struct {
	// Sigma is the standard deviation of that normal variable.
	Sigma float64
}

// Validate reports invalid settings.
func (h HalfNormal) Validate() error { return unless(positive(h.Sigma), h, "a positive Sigma") }

// LogProb is the log density.
func (h HalfNormal) LogProb(x float64) float64 {
	switch {
	case !positive(h.Sigma):
		return math.NaN()
	case x < 0:
		return math.Inf(-1)
	}
	z := x / h.Sigma
	return -z*z/2 - math.Log(h.Sigma*(math.SqrtPi/math.Sqrt2))
}

// Quantile is the inverse of the distribution function.
func (h HalfNormal) Quantile(p float64) float64 {
	switch {
	case !positive(h.Sigma):
		return math.NaN()
	case p < 0.5:
		return h.Sigma * math.Sqrt2 * math.Erfinv(p)
	}
	return -h.Sigma * mathext.NormalQuantile((1-p)/2)
}

// CDF is the probability of x or less.
func (h HalfNormal) CDF(x float64) float64 { return math.Erf(max(x, 0) / (h.Sigma * math.Sqrt2)) }

// Survival is the probability of more than x.
func (h HalfNormal) Survival(x float64) float64 { return math.Erfc(max(x, 0) / (h.Sigma * math.Sqrt2)) }

// HalfCauchy is the absolute value of a Cauchy variable centred on zero: a weak
// prior for the standard deviation of a hierarchy.
type HalfCauchy struct {
	// Scale is the median.
	Scale float64
}

// Validate reports invalid settings.
func (h HalfCauchy) Validate() error { return unless(positive(h.Scale), h, "a positive Scale") }

// LogProb is the log density.
func (h HalfCauchy) LogProb(x float64) float64 {
	switch {
	case !positive(h.Scale):
		return math.NaN()
	case x < 0:
		return math.Inf(-1)
	}
	z := x / h.Scale
	return -math.Log(math.Pi / 2 * h.Scale * (1 + z*z))
}

// Quantile is the inverse of the distribution function.
func (h HalfCauchy) Quantile(p float64) float64 {
	switch {
	case !positive(h.Scale):
		return math.NaN()
	case p < 0.5:
		return h.Scale * math.Tan(math.Pi/2*p)
	}
	return h.Scale / math.Tan(math.Pi/2*(1-p))
}

// CDF is the probability of x or less.
func (h HalfCauchy) CDF(x float64) float64 { return math.Atan2(max(x, 0), h.Scale) / (math.Pi / 2) }
