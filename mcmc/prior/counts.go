package prior

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// Poisson is the Poisson distribution with mean Lambda. gonum's has no Quantile,
// and so is not a prior.
type Poisson struct{ Lambda float64 }

func (p Poisson) valid() bool { return p.Lambda == 0 || positive(p.Lambda) }

// Validate reports invalid settings.
func (p Poisson) Validate() error { return unless(p.valid(), p, "a finite Lambda of 0 or more") }

// LogProb is the log of the probability of x.
func (p Poisson) LogProb(x float64) float64 {
	switch {
	case !p.valid():
		return math.NaN()
	case x == 0:
		return -p.Lambda
	}
	return distuv.Poisson{Lambda: p.Lambda}.LogProb(x)
}

// CDF is the probability of x or less.
func (p Poisson) CDF(x float64) float64 {
	switch {
	case !p.valid():
		return math.NaN()
	case x < 0:
		return 0
	case math.IsInf(x, 1):
		return 1
	}
	return mathext.GammaIncRegComp(math.Floor(x)+1, p.Lambda)
}

// Quantile is the least count whose CDF reaches prob.
func (p Poisson) Quantile(prob float64) float64 {
	switch {
	case !p.valid():
		return math.NaN()
	case p.Lambda == 0:
		return 0
	}
	return countQuantile(p.CDF, prob, p.Lambda, p.Lambda, math.Inf(1))
}

// Binomial is the number of successes in N trials, each of probability P. gonum's
// has no Quantile, and so is not a prior.
type Binomial struct{ N, P float64 }

func (b Binomial) valid() bool {
	return (b.N == 0 || positive(b.N)) && b.N == math.Floor(b.N) && b.P >= 0 && b.P <= 1
}

// Validate reports invalid settings.
func (b Binomial) Validate() error {
	return unless(b.valid(), b, "a whole N of 0 or more, and a P from 0 to 1")
}

// LogProb is the log of the probability of x.
func (b Binomial) LogProb(x float64) float64 {
	switch certain := b.P == 0 || b.P == 1; {
	case !b.valid():
		return math.NaN()
	case certain && x == b.N*b.P:
		return 0
	case certain:
		return math.Inf(-1)
	}
	return distuv.Binomial{N: b.N, P: b.P}.LogProb(x)
}

// CDF is the probability of x or less.
func (b Binomial) CDF(x float64) float64 {
	if !b.valid() {
		return math.NaN()
	}
	return distuv.Binomial{N: b.N, P: b.P}.CDF(x)
}

// Quantile is the least count whose CDF reaches p.
func (b Binomial) Quantile(p float64) float64 {
	switch {
	case !b.valid():
		return math.NaN()
	case b.P == 0 || b.P == 1:
		return b.N * b.P
	}
	return countQuantile(b.CDF, p, b.N*b.P, b.N*b.P*(1-b.P), b.N)
}

// countQuantile searches the counts from 0 to most, outwards from the normal
// approximation.
func countQuantile(cdf func(float64) float64, p, mean, variance, most float64) float64 {
	switch p {
	case 0:
		return 0
	case 1:
		return most
	}
	guess := min(max(math.Round(mean+math.Sqrt(variance)*mathext.NormalQuantile(p)), 0), most)
	if guess > 1<<50 { // here the approximation is as exact as float64
		return guess
	}
	short, enough := guess-1, guess
	for step := 1.0; cdf(enough) < p; step *= 2 {
		short, enough = enough, min(enough+step, most)
	}
	for step := 1.0; cdf(short) >= p; step *= 2 {
		short, enough = max(short-step, -1), short
	}
	for enough-short > 1 {
		if middle := math.Floor((short + enough) / 2); cdf(middle) < p {
			short = middle
		} else {
			enough = middle
		}
	}
	return enough
}
