package model

import (
	"fmt"
	"math"
	"reflect"

	"gonum.org/v1/gonum/stat/distuv"
)

// A Distribution is that of one observation. The types of gonum's distuv are
// distributions.
//
// LogProb is enough to sample and to compare models. Predictions also need
// Quantile(p float64) float64 or CDF(x float64) float64. Residuals use the
// methods Mean and StdDev if there are any, and otherwise quantiles.
type Distribution interface {
	// LogProb is the log of the density or probability, constants included.
	LogProb(x float64) float64
}

// correctedLogProb returns what to call in place of D's LogProb where gonum's is
// wrong, and otherwise nil.
func correctedLogProb[D Distribution]() func(D, float64) float64 {
	for _, f := range []any{logisticLogProb, poissonLogProb, binomialLogProb} {
		if corrected, ok := f.(func(D, float64) float64); ok {
			return corrected
		}
	}
	if reflect.TypeFor[D]().Kind() == reflect.Interface {
		return func(d D, x float64) float64 { return anyLogProb(d, x) }
	}
	return nil
}

func anyLogProb(d Distribution, x float64) float64 {
	switch d := d.(type) {
	case distuv.Logistic:
		return logisticLogProb(d, x)
	case distuv.Poisson:
		return poissonLogProb(d, x)
	case distuv.Binomial:
		return binomialLogProb(d, x)
	}
	return d.LogProb(x)
}

// Gonum's ignores Mu and S.
func logisticLogProb(d distuv.Logistic, x float64) float64 {
	z := math.Abs((x - d.Mu) / d.S)
	return -z - 2*math.Log1p(math.Exp(-z)) - math.Log(d.S)
}

// Gonum's is NaN where a rate has underflowed or overflowed, as exp(x) does
// under a wide prior.
func poissonLogProb(d distuv.Poisson, x float64) float64 {
	switch {
	case d.Lambda == 0 && x == 0:
		return 0
	case math.IsInf(d.Lambda, 1):
		return math.Inf(-1)
	}
	return d.LogProb(x)
}

// Gonum's is NaN where a probability has rounded to 0 or 1.
func binomialLogProb(d distuv.Binomial, x float64) float64 {
	if d.P == 0 && x == 0 || d.P == 1 && x == d.N {
		return 0
	}
	return d.LogProb(x)
}

// quantileOf returns the inverse of d's distribution function.
func quantileOf(d Distribution) (func(p float64) float64, error) {
	switch d := d.(type) {
	case interface{ Quantile(float64) float64 }:
		return d.Quantile, nil
	case interface{ CDF(float64) float64 }:
		return func(p float64) float64 { return invert(d.CDF, p) }, nil
	}
	return nil, fmt.Errorf("model: a %T cannot predict: give it the method Quantile(p float64) float64 or CDF(x float64) float64", d)
}

// invert returns the least x at which cdf reaches p. It searches the whole
// numbers first, since that is where the distribution of a count jumps.
func invert(cdf func(float64) float64, p float64) float64 {
	low, high := -1.0, 1.0
	for ; cdf(high) < p && high < math.MaxFloat64/4; high *= 2 {
		low = high
	}
	for ; cdf(low) >= p && low > -math.MaxFloat64/4; low *= 2 {
		high = low
	}
	if math.IsNaN(cdf(high)) {
		return math.NaN()
	}
	bisect := func(round func(float64) float64) {
		for middle := round((low + high) / 2); low < middle && middle < high; middle = round((low + high) / 2) {
			if cdf(middle) < p {
				low = middle
			} else {
				high = middle
			}
		}
	}
	if bisect(math.Floor); cdf(high-1e-9*max(1, math.Abs(high))) >= p || cdf(low) != cdf((low+high)/2) {
		bisect(func(x float64) float64 { return x })
	}
	return high + 0 // no −0
}

// centreAndSpread returns d's mean and standard deviation. If it has none, they
// are its median and half the width of its central 68%.
func centreAndSpread(d Distribution) (centre, spread float64, err error) {
	if m, ok := d.(interface {
		Mean() float64
		StdDev() float64
	}); ok {
		// The standard deviation of Student's t says little of its bulk, and may not exist.
		if _, heavy := d.(distuv.StudentsT); !heavy && finite(m.Mean()) && finite(m.StdDev()) {
			return m.Mean(), m.StdDev(), nil
		}
	}
	quantile, err := quantileOf(d)
	if err != nil {
		return 0, 0, err
	}
	tail := distuv.UnitNormal.CDF(-1)
	return quantile(0.5), (quantile(1-tail) - quantile(tail)) / 2, nil
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
