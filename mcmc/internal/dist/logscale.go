package dist

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// A LogScale is the distribution of log x for the gamma family, or of the logit
// of x for the beta family. With small shapes, much of the mass of x rounds to
// the edge of its support, and none of that of its logarithm does.
//
// With G(a) a standard gamma variable, the logarithm is Shift + Power·g, where g
// is log G(A) if B is zero, and otherwise log(G(A)/G(B)).
//
// The methods work with a coordinate t. It is the logarithm itself, except at the
// extreme shapes that a vague prior on a shape gives: there t is rescaled so that
// its spread stays within a few orders of magnitude of 1.
type LogScale struct {
	A, B         float64
	Shift, Power float64
	// Whole, if not zero, says that the logarithm is the logit of x/Whole.
	Whole float64
}

// The spread of g is about 1/shape below smallShape, and above largeShape g is
// normal, but for a skewness of 1/√shape.
const smallShape, largeShape = 1e-3, 1e8

// LogScaleOf returns the log scale of d, if it has one and its settings are valid.
func LogScaleOf(d Dist) (s LogScale, ok bool) {
	switch d := d.(type) {
	case distuv.Gamma:
		s, ok = LogScale{A: d.Alpha, Shift: -math.Log(d.Beta), Power: 1}, true
	case distuv.InverseGamma:
		s, ok = LogScale{A: d.Alpha, Shift: math.Log(d.Beta), Power: -1}, true
	case distuv.ChiSquared:
		s, ok = LogScale{A: d.K / 2, Shift: math.Ln2, Power: 1}, true
	case distuv.Chi:
		s, ok = LogScale{A: d.K / 2, Shift: math.Ln2 / 2, Power: 0.5}, true
	case distuv.F:
		s, ok = LogScale{A: d.D1 / 2, B: d.D2 / 2, Shift: math.Log(d.D2 / d.D1), Power: 1}, d.D2 > 0
	case distuv.Beta:
		s, ok = LogScale{A: d.Alpha, B: d.Beta, Power: 1, Whole: 1}, d.Beta > 0
	case Share:
		s, ok = LogScale{A: d.A, B: d.B, Power: 1, Whole: d.Whole}, d.B > 0 && d.Whole > 0
	}
	return s, ok && s.A > 0 && s.A+s.B+math.Abs(s.Shift) < math.Inf(1)
}

// Needed reports whether more than about a millionth of the mass is out of reach
// on the scale of x: within rounding of Whole, or sixty decades from the rest. So
// it does for shapes too large for the usual formula of the density.
func (s LogScale) Needed() bool {
	return s.A < 0.1 || s.B > 0 && s.B < 0.375 || max(s.A, s.B) > 1e4*largeShape
}

func (s LogScale) leastShape() float64 {
	if s.B == 0 {
		return s.A
	}
	return min(s.A, s.B)
}

// affine returns the map from t to the logarithm, origin + unit·t.
func (s LogScale) affine() (origin, unit float64) {
	if least := s.leastShape(); least <= largeShape {
		return 0, max(1, smallShape/least)
	}
	mean, variance := math.Log(s.A), 1/s.A
	if s.B > 0 {
		mean, variance = mean-math.Log(s.B), variance+1/s.B
	}
	return s.Shift + s.Power*mean, math.Abs(s.Power) * math.Sqrt(variance)
}

// LogProb is the log density of t.
func (s LogScale) LogProb(t float64) float64 {
	if s.leastShape() > largeShape {
		return -t*t/2 - logRoot2Pi
	}
	_, unit := s.affine()
	g, jacobian := (unit*t-s.Shift)/s.Power, math.Log(unit/math.Abs(s.Power))
	if s.B == 0 {
		return s.A*g - math.Exp(g) - logGamma(s.A) + jacobian
	}
	return -s.A*softplus(-g) - s.B*softplus(g) - logBeta(s.A, s.B) + jacobian
}

// logBeta uses Stirling's formula where the difference of two log gammas would cancel.
func logBeta(a, b float64) float64 {
	small, large := min(a, b), max(a, b)
	if large < 1e6 {
		return logGamma(a) + logGamma(b) - logGamma(a+b)
	}
	return logGamma(small) - (large-0.5)*math.Log1p(small/large) - small*math.Log(large+small) + small
}

// Draw returns an exact draw of t.
func (s LogScale) Draw(r *rand.Rand) float64 {
	if s.leastShape() > largeShape {
		return r.NormFloat64()
	}
	g := drawLogGamma(r, s.A)
	if s.B > 0 {
		g -= drawLogGamma(r, s.B)
	}
	_, unit := s.affine()
	return (s.Shift + s.Power*g) / unit
}

// drawLogGamma uses G(a) = G(a+1)·U^(1/a), whose log cannot underflow.
func drawLogGamma(r *rand.Rand, a float64) float64 {
	if a > largeShape {
		return math.Log(a) + r.NormFloat64()/math.Sqrt(a)
	}
	return math.Log(distuv.Gamma{Alpha: a + 1, Beta: 1, Src: r}.Rand()) - r.ExpFloat64()/max(a, Tiny)
}

// Value returns x, kept strictly inside the support so that its log is finite.
func (s LogScale) Value(t float64) float64 {
	origin, unit := s.affine()
	logarithm := origin + unit*t
	if s.Whole == 0 {
		return min(max(math.Exp(logarithm), Tiny), Huge)
	}
	return max(min(s.Whole/(1+math.Exp(-logarithm)), s.Whole*belowOne), Tiny)
}

// Coordinate is the inverse of Value. It is NaN outside the support.
func (s LogScale) Coordinate(x float64) float64 {
	if x < 0 || s.Whole > 0 && x > max(s.Whole, Tiny) {
		return math.NaN()
	}
	logarithm := math.Log(min(max(x, Tiny), Huge))
	if s.Whole > 0 {
		logarithm -= math.Log(max(s.Whole-x, s.Whole*0x1p-53))
	}
	origin, unit := s.affine()
	return (logarithm - origin) / unit
}

// A Share is a Beta(A, B) part of Whole. Make one with [NewShare].
type Share struct{ A, B, Whole, logNorm float64 }

// NewShare returns a share of 1.
func NewShare(a, b float64) Share { return Share{a, b, 1, mathext.Lbeta(a, b)} }

// LogProb is the log density.
func (s Share) LogProb(x float64) float64 {
	if !(x > 0 && x < s.Whole) {
		return math.Inf(-1)
	}
	share := x / s.Whole
	return (s.A-1)*math.Log(share) + (s.B-1)*math.Log1p(-share) - s.logNorm - math.Log(s.Whole)
}

// Quantile is the inverse of the distribution function.
func (s Share) Quantile(p float64) float64 {
	if s.A == 1 {
		return -s.Whole * math.Expm1(math.Log1p(-p)/s.B)
	}
	return s.Whole * mathext.InvRegIncBeta(s.A, s.B, p)
}
