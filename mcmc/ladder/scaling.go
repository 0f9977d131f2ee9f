package ladder

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// Spacing describes the moves between two neighbouring levels.
type Spacing struct {
	Gap         float64 // the difference in β
	Acceptance  float64 // the share of moves accepted
	SquaredJump float64 // the expected squared jump in β: Gap² × Acceptance
}

// Limit is the law that moves between two close levels obey in high dimension,
// where the energy is normally distributed: Theorems 1 and 2 of Atchadé,
// Roberts and Rosenthal (2011), "Towards optimal scaling of Metropolis-coupled
// Markov chain Monte Carlo".
//
// Like the functions of package math, its methods return NaN outside their
// domain.
type Limit struct {
	// Variance is the variance of the energy at the two levels, the paper's
	// d·I(β). The default is 1, the units of the paper's figures.
	Variance float64
	// Simulated selects simulated tempering with ideal weights (Theorem 2).
	// The default is the swaps of parallel tempering (Theorem 1).
	Simulated bool
}

// unit is the gap across which the acceptance rate is 2Φ(−1). A swap moves two
// states, so its log ratio has twice the variance of a lone state's.
func (l Limit) unit() float64 {
	variance := l.Variance
	if variance == 0 {
		variance = 1
	}
	if l.Simulated {
		return 2 / math.Sqrt(variance)
	}
	return math.Sqrt(2 / variance)
}

// AtGap returns the spacing of two levels whose β differ by gap ≥ 0 (the
// paper's equations 12 and 17).
func (l Limit) AtGap(gap float64) Spacing {
	if gap < 0 {
		return spacingOf(gap, math.NaN())
	}
	return spacingOf(gap, 2*distuv.UnitNormal.CDF(-gap/l.unit()))
}

// AtAcceptance returns the spacing at which a share 0 < rate ≤ 1 of moves is
// accepted (the paper's equations 8 and 16).
func (l Limit) AtAcceptance(rate float64) Spacing {
	if !(rate > 0 && rate <= 1) {
		return spacingOf(math.NaN(), rate)
	}
	return spacingOf(l.unit()*math.Abs(distuv.UnitNormal.Quantile(rate/2)), rate)
}

// Optimum returns the spacing with the largest squared jump. Its acceptance
// rate is 0.234 whatever the variance and the scheme.
func (l Limit) Optimum() Spacing {
	return longestJump(l.AtGap, 4*l.unit())
}

// BetaLaw is the exact swap rate of parallel tempering when β times the energy
// has a gamma distribution, that is, when the heat capacity is constant: the
// incomplete beta function law of Predescu, Predescu and Ciobanu (2004), as
// given in equation 13 of Atchadé, Roberts and Rosenthal (2011).
//
// The rate depends only on the ratio of the two β, so gaps are fractions of the
// colder β. Its methods return NaN outside their domain.
type BetaLaw struct {
	// Shape is the shape of the gamma distribution, C+1 in equation 13: d/2 for
	// a Gaussian in d dimensions, and d/r for the energy Σ|xᵢ|^r. It must be
	// positive.
	Shape float64
}

// AtGap returns the spacing of the levels β = 1 and β = 1−gap, for 0 ≤ gap ≤ 1.
func (l BetaLaw) AtGap(gap float64) Spacing {
	if !(gap >= 0 && gap <= 1 && l.Shape > 0) || math.IsInf(l.Shape, 1) {
		return spacingOf(gap, math.NaN())
	}
	hot := 1 - gap
	// 2·I_x(a, a) = I_{4x(1−x)}(a, 1/2), which stays accurate for a large shape.
	return spacingOf(gap, mathext.RegIncBeta(l.Shape, 0.5, min(1, 4*hot/((1+hot)*(1+hot)))))
}

// Optimum returns the spacing with the largest squared jump from β = 1. Its
// acceptance rate falls to 0.234 as the shape grows.
func (l BetaLaw) Optimum() Spacing {
	return longestJump(l.AtGap, min(1, 4*Limit{Variance: l.Shape}.unit()))
}

func spacingOf(gap, acceptance float64) Spacing {
	return Spacing{Gap: gap, Acceptance: acceptance, SquaredJump: gap * gap * acceptance}
}

// longestJump maximises the squared jump over gaps up to widest, by golden section.
func longestJump(atGap func(float64) Spacing, widest float64) Spacing {
	const steps = 80 // shrinks the bracket below the rounding error of a gap
	low, high := 0.0, widest
	for range steps {
		reach := (high - low) / math.Phi
		if atGap(high-reach).SquaredJump > atGap(low+reach).SquaredJump {
			high = low + reach
		} else {
			low = high - reach
		}
	}
	return atGap((low + high) / 2)
}
