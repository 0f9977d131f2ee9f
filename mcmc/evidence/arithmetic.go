package evidence

import "math"

// Add returns the sum of two estimates. Its error is right if they are
// independent, as those from different runs are.
func (e Estimate) Add(other Estimate) Estimate {
	return Estimate{Value: e.Value + other.Value, StdErr: math.Hypot(e.StdErr, other.StdErr)}
}

// Sub returns the difference of two independent estimates. For the log
// evidences of two runs, that is the log of the Bayes factor.
func (e Estimate) Sub(other Estimate) Estimate { return e.Add(other.Scale(-1)) }

// Scale returns the estimate multiplied by an exact number.
func (e Estimate) Scale(factor float64) Estimate {
	return Estimate{Value: factor * e.Value, StdErr: math.Abs(factor) * e.StdErr}
}

// Exp returns the exponential of the estimate, with its error to first order.
// That is accurate while e.StdErr is below about 0.3; beyond that, the error is
// far from symmetric, and the logarithm is the better thing to report.
func (e Estimate) Exp() Estimate {
	value := math.Exp(e.Value)
	if e.StdErr == 0 { // even if the value overflows
		return Estimate{Value: value}
	}
	return Estimate{Value: value, StdErr: value * e.StdErr}
}
