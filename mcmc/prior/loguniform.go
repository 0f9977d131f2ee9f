package prior

import "math"

// LogUniform gives equal mass to each decade from Min to Max, for a scale whose
// order of magnitude is unknown. Astronomers call it the Jeffreys prior.
type LogUniform struct{ Min, Max float64 }

func (l LogUniform) valid() bool { return positive(l.Min) && positive(l.Max-l.Min) }

// Validate reports invalid settings.
func (l LogUniform) Validate() error {
	return unless(l.valid(), l, "0 < Min < Max < ∞; ModifiedLogUniform reaches down to 0")
}

// span is log(Max/Min), or NaN if the settings are invalid.
func (l LogUniform) span() float64 {
	if !l.valid() {
		return math.NaN()
	}
	return math.Log(l.Max) - math.Log(l.Min)
}

// LogProb is the log density.
func (l LogUniform) LogProb(x float64) float64 {
	if l.valid() && (x < l.Min || x > l.Max) {
		return math.Inf(-1)
	}
	return -math.Log(x * l.span())
}

// Quantile is the inverse of the distribution function.
func (l LogUniform) Quantile(p float64) float64 {
	switch {
	case p == 0 && l.valid():
		return l.Min
	case p == 1 && l.valid():
		return l.Max
	}
	return min(max(math.Exp(math.Log(l.Min)+p*l.span()), l.Min), l.Max)
}

// CDF is the probability of x or less.
func (l LogUniform) CDF(x float64) float64 {
	return (math.Log(min(max(x, l.Min), l.Max)) - math.Log(l.Min)) / l.span()
}

// ModifiedLogUniform has a density proportional to 1/(x + Knee) from 0 to Max:
// uniform well below the knee, and log-uniform well above it. It suits an
// amplitude that may be zero, with the knee at the noise level.
type ModifiedLogUniform struct{ Knee, Max float64 }

func (m ModifiedLogUniform) valid() bool { return positive(m.Knee) && positive(m.Max) }

// Validate reports invalid settings.
func (m ModifiedLogUniform) Validate() error {
	return unless(m.valid(), m, "a positive Knee and a positive, finite Max")
}

func (m ModifiedLogUniform) span() float64 {
	if !m.valid() {
		return math.NaN()
	}
	return math.Log1p(m.Max / m.Knee)
}

// LogProb is the log density.
func (m ModifiedLogUniform) LogProb(x float64) float64 {
	if m.valid() && (x < 0 || x > m.Max) {
		return math.Inf(-1)
	}
	return -math.Log((x + m.Knee) * m.span())
}

// Quantile is the inverse of the distribution function.
func (m ModifiedLogUniform) Quantile(p float64) float64 {
	if p == 1 && m.valid() {
		return m.Max
	}
	return min(m.Knee*math.Expm1(p*m.span()), m.Max)
}

// CDF is the probability of x or less.
func (m ModifiedLogUniform) CDF(x float64) float64 {
	return math.Log1p(min(max(x, 0), m.Max)/m.Knee) / m.span()
}
