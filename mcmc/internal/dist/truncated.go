package dist

import (
	"fmt"
	"math"
)

// Truncated is a distribution cut to an interval. Make one with [Truncate].
type Truncated struct {
	base      Dist
	low, high float64
	// The logs of the base's mass below low, above high, and between them.
	below, above, mass float64
}

// Truncate returns d, given that it lies in [low, high].
func Truncate(d Dist, low, high float64) Dist {
	d = Plain(d)
	if err := Validate(d); err != nil {
		return Invalid{err}
	}
	if !(low < high) {
		return Invalid{fmt.Errorf("the prior is truncated to [%v, %v]: give the lower end first, and ±Inf for an open end", low, high)}
	}
	t := Truncated{base: d, low: low, high: high}
	var fromLow, toHigh float64
	t.below, fromLow = LogTails(d, math.Nextafter(low, math.Inf(-1)))
	toHigh, t.above = LogTails(d, high)
	t.mass = between(t.below, fromLow, toHigh, t.above)
	if !(t.mass > math.Inf(-1)) {
		return Invalid{fmt.Errorf("the prior %s has no mass in [%v, %v] that can be computed: check its settings, or widen the interval",
			Describe(d), low, high)}
	}
	if !HasDensity(d) {
		return FromQuantile(t.Quantile)
	}
	return t
}

// between is the log of the mass between two points, from the LogTails of each.
func between(lowerA, upperA, lowerB, upperB float64) float64 {
	if upperA < lowerA {
		return logDifference(upperA, upperB)
	}
	return logDifference(lowerB, lowerA)
}

// LogProb is the log density.
func (t Truncated) LogProb(x float64) float64 {
	if x < t.low || x > t.high {
		return math.Inf(-1)
	}
	return t.base.LogProb(x) - t.mass
}

// Quantile is the inverse of the distribution function.
func (t Truncated) Quantile(p float64) float64 {
	if p == 0 || p == 1 {
		low, high := Edges(t.base)
		if p == 0 {
			return max(low, t.low)
		}
		return min(high, t.high)
	}
	x := Invert(t.base, logSum(t.below, t.mass+math.Log(p)), logSum(t.above, t.mass+math.Log1p(-p)))
	return min(max(x, t.low), t.high)
}

// CDF is the distribution function.
func (t Truncated) CDF(x float64) float64 {
	lower, _ := t.logTails(x)
	return math.Exp(lower)
}

func (t Truncated) logTails(x float64) (lower, upper float64) {
	switch {
	case x < t.low:
		return math.Inf(-1), 0
	case x >= t.high:
		return 0, math.Inf(-1)
	}
	lower, upper = LogTails(t.base, x)
	return min(0, between(t.below, logSum(t.mass, t.above), lower, upper)-t.mass),
		min(0, between(lower, upper, logSum(t.mass, t.below), t.above)-t.mass)
}

func (t Truncated) String() string {
	return fmt.Sprintf("%s on [%v, %v]", Describe(t.base), t.low, t.high)
}

// Least is the smallest of several independent draws that all exceed a floor. A
// chain of them gives the order statistics of a sample. Make one with [LeastOf].
type Least struct {
	base  Dist
	count float64
	floor float64
	// The LogTails of the base at the floor.
	below, above float64
}

// LeastOf returns the distribution of the least of n draws from a continuous d,
// given that all are above floor.
func LeastOf(d Dist, n int, floor float64) Dist {
	l := Least{base: d, count: float64(n), floor: floor}
	l.below, l.above = LogTails(d, floor)
	if !HasDensity(d) {
		return FromQuantile(l.Quantile)
	}
	return l
}

// LogProb is the log density.
func (l Least) LogProb(x float64) float64 {
	if x < l.floor {
		return math.Inf(-1)
	}
	logProb := l.base.LogProb(x) - l.above
	if l.count > 1 {
		_, upper := LogTails(l.base, x)
		logProb += math.Log(l.count) + (l.count-1)*(upper-l.above)
	}
	return logProb
}

// Quantile is the inverse of the distribution function.
func (l Least) Quantile(p float64) float64 {
	each := math.Log1p(-p) / l.count // the log of the chance that one draw is beyond the quantile
	return max(l.floor, Invert(l.base, logSum(l.below, l.above+logOneMinusExp(each)), l.above+each))
}

func (l Least) String() string { return "ordered " + Describe(l.base) }
