package dist

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

const logRoot2Pi = 0.91893853320467274178

// LogTails returns the logs of P(X ≤ x) and P(X > x), each as exact as d allows
// even where the other rounds to 1.
func LogTails(d Dist, x float64) (lower, upper float64) {
	switch d := d.(type) {
	case distuv.Normal:
		return normalTails((x - d.Mu) / d.Sigma)
	case distuv.LogNormal:
		return normalTails((math.Log(max(x, 0)) - d.Mu) / d.Sigma)
	case distuv.Exponential:
		return logOneMinusExp(-d.Rate * max(x, 0)), -d.Rate * max(x, 0)
	case logistic:
		return -softplus((d.Mu - x) / d.S), -softplus((x - d.Mu) / d.S)
	case distuv.GumbelRight:
		lower = -math.Exp((d.Mu - x) / d.Beta)
		return lower, logOneMinusExp(lower)
	case Truncated:
		return d.logTails(x)
	}
	switch low, high := Edges(d); {
	case x < low || math.IsInf(x, -1):
		return math.Inf(-1), 0
	case x >= high:
		return 0, math.Inf(-1)
	}
	var p float64
	if c, ok := d.(interface{ CDF(float64) float64 }); ok {
		p = c.CDF(x)
	} else {
		p = Search(Tiny, 1, func(p float64) bool { return p == 1 || d.Quantile(p) > x })
	}
	if s, ok := d.(interface{ Survival(float64) float64 }); ok && p > 0.5 {
		return math.Log(p), math.Log(s.Survival(x))
	}
	return math.Log(p), math.Log1p(-p)
}

// Invert returns the quantile whose [LogTails] are given. It goes by the smaller.
func Invert(d Dist, lower, upper float64) float64 {
	switch d := d.(type) {
	case distuv.Normal:
		return d.Mu + d.Sigma*normalScore(lower, upper)
	case distuv.LogNormal:
		return math.Exp(d.Mu + d.Sigma*normalScore(lower, upper))
	}
	_, hasCDF := d.(interface{ CDF(float64) float64 })
	// Down to this tail, a probability near 1 still has nine digits.
	const ordinary = -16
	if !hasCDF || !(min(lower, upper) < ordinary) || math.IsInf(min(lower, upper), -1) {
		return Quantile(d, min(math.Exp(lower), 1))
	}
	low, high := Edges(d)
	return Search(max(low, -Huge), min(high, Huge), func(x float64) bool {
		below, above := LogTails(d, x)
		if lower < upper {
			return below >= lower
		}
		return above <= upper
	})
}

func normalTails(z float64) (lower, upper float64) {
	a := math.Abs(z)
	var small float64
	if a < 35 {
		small = math.Log(math.Erfc(a/math.Sqrt2) / 2)
	} else { // the asymptotic series, where erfc nears underflow
		r := 1 / (a * a)
		small = -a*a/2 - math.Log(a) - logRoot2Pi + math.Log1p(r*(-1+r*(3+r*(-15+r*105))))
	}
	if z < 0 {
		return small, logOneMinusExp(small)
	}
	return logOneMinusExp(small), small
}

func normalScore(lower, upper float64) float64 {
	if upper < lower {
		return -normalScore(upper, lower)
	}
	if math.IsNaN(lower) {
		return lower
	}
	if lower > -700 || math.IsInf(lower, -1) {
		return mathext.NormalQuantile(min(math.Exp(lower), 1))
	}
	z := -math.Sqrt(-2 * lower)
	for range 5 { // Newton's method; the slope of the log tail is −z − 1/z, nearly
		tail, _ := normalTails(z)
		z += (tail - lower) / (z + 1/z)
	}
	return z
}

// logOneMinusExp is log(1 − e^x), for x ≤ 0.
func logOneMinusExp(x float64) float64 {
	if x > -math.Ln2 {
		return math.Log(-math.Expm1(min(x, 0)))
	}
	return math.Log1p(-math.Exp(x))
}

// logSum is log(e^a + e^b).
func logSum(a, b float64) float64 {
	if math.IsInf(min(a, b), -1) {
		return max(a, b)
	}
	return max(a, b) + math.Log1p(math.Exp(-math.Abs(a-b)))
}

// logDifference is log(e^a − e^b), for a ≥ b.
func logDifference(a, b float64) float64 {
	if math.IsInf(b, -1) {
		return a
	}
	return a + logOneMinusExp(b-a)
}

func softplus(x float64) float64 { return logSum(0, x) }
