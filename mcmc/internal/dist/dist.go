// Package dist computes with the distribution of one number: its tails, its
// truncations, and the scales on which float64 can hold all of its mass.
package dist

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// A Dist has the methods of an mcmc.Prior.
type Dist interface {
	LogProb(x float64) float64
	Quantile(p float64) float64
}

// Tiny and Huge stand for the values that underflow and overflow. They leave room
// for a reciprocal, and for a few products with ordinary numbers.
const (
	Tiny = 0x1p-1000
	Huge = 0x1p+1000
)

// Plain returns d as the functions of this package know it: a distribution of
// gonum's by value and not by pointer, and its Logistic with a correct density.
func Plain(d Dist) Dist {
	switch d := d.(type) {
	case distuv.Logistic:
		return logistic{d}
	case *distuv.Logistic:
		return logistic{*d}
	case *distuv.Normal:
		return *d
	case *distuv.Gamma:
		return *d
	case *distuv.InverseGamma:
		return *d
	case *distuv.Beta:
		return *d
	}
	return d
}

// logistic replaces the LogProb of gonum v0.17, which ignores Mu and S.
type logistic struct{ distuv.Logistic }

func (l logistic) LogProb(x float64) float64 {
	z := math.Abs(x-l.Mu) / l.S
	return -z - 2*math.Log1p(math.Exp(-z)) - math.Log(l.S)
}

// Validate returns what d says is wrong with its settings, if it can say.
func Validate(d Dist) error {
	if v, ok := d.(interface{ Validate() error }); ok {
		return v.Validate()
	}
	return nil
}

// Invalid stands for a distribution that could not be made.
type Invalid struct{ Err error }

// LogProb is NaN.
func (Invalid) LogProb(float64) float64 { return math.NaN() }

// Quantile is NaN.
func (Invalid) Quantile(float64) float64 { return math.NaN() }

// Validate returns Err.
func (i Invalid) Validate() error { return i.Err }

// Trusted reports whether d is known to be continuous on one interval, with a
// normalised LogProb that agrees with its Quantile.
func Trusted(d Dist) bool {
	switch d := d.(type) {
	case distuv.Normal, distuv.Uniform, distuv.Exponential, distuv.LogNormal, distuv.Gamma, distuv.InverseGamma,
		distuv.Beta, distuv.StudentsT, distuv.Laplace, distuv.Chi, distuv.ChiSquared, distuv.F, distuv.GumbelRight,
		distuv.Pareto, distuv.Weibull, distuv.Triangle, distuv.NoncentralT, logistic, Share:
		return true
	case Truncated:
		return Trusted(d.base)
	case Least:
		return Trusted(d.base)
	}
	return false
}

// Quantile is d.Quantile, but for the small quantiles of the gamma family, which
// gonum v0.17 rounds to zero long before they underflow.
func Quantile(d Dist, p float64) float64 {
	if s, ok := LogScaleOf(d); ok && s.B == 0 && s.A < 1 {
		lower := p
		if s.Power < 0 {
			lower = 1 - p
		}
		// Near zero, the distribution function of a standard gamma is g^A / Γ(A+1).
		if logG := (math.Log(lower) + logGamma(s.A+1)) / s.A; logG < -20 {
			return math.Exp(s.Shift + s.Power*(logG+math.Exp(logG)/(s.A+1)))
		}
	}
	return d.Quantile(p)
}

// Edges returns the ends of d's support, which are infinite where its quantiles
// at 0 and 1 give none.
func Edges(d Dist) (low, high float64) { return edge(d, 0, math.Inf(-1)), edge(d, 1, math.Inf(1)) }

func edge(d Dist, p, unbounded float64) (x float64) {
	defer func() {
		if recover() != nil { // a quantile function need not be defined at 0 and 1
			x = unbounded
		}
	}()
	x = d.Quantile(p)
	if !(math.Abs(x) < math.MaxFloat64) {
		return unbounded
	}
	if Trusted(d) || x == 0 {
		return x
	}
	if math.Abs(x-d.Quantile(0.5)) > 1e12*(d.Quantile(0.75)-d.Quantile(0.25)) && d.LogProb(2*x) > math.Inf(-1) {
		return unbounded // such as a tangent's large but finite value at π/2
	}
	return x
}

// Search returns the least x in [low, high] at which reached is true, or else
// high. reached must be false up to some point, and true from there on.
func Search(low, high float64, reached func(x float64) bool) float64 {
	// Halving the count of float64 values between the ends takes at most 64 steps.
	from, to := rankOf(low), rankOf(high)
	for from < to {
		if middle := from + (to-from)/2; reached(withRank(middle)) {
			to = middle
		} else {
			from = middle + 1
		}
	}
	return withRank(to) + 0 // no −0
}

const signBit = 1 << 63

// rankOf numbers the float64 values in increasing order.
func rankOf(x float64) uint64 {
	if bits := math.Float64bits(x); bits&signBit == 0 {
		return bits | signBit
	}
	return ^math.Float64bits(x)
}

func withRank(rank uint64) float64 {
	if rank&signBit != 0 {
		return math.Float64frombits(rank &^ signBit)
	}
	return math.Float64frombits(^rank)
}

func logGamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}
