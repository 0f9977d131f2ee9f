package shape

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// A Chart maps the real line onto one coordinate's support, so that skewed,
// bounded or heavy-tailed draws look normal. The zero Chart is the identity.
type Chart struct {
	Kind          uint8
	Origin, Scale float64
}

// With z the chart's coordinate, x is:
const (
	identity    = iota // z
	exponential        // Origin + Scale·exp(z), with Scale ±1
	logistic           // Origin + Scale/(1+exp(−z))
	hyperbolic         // Origin + Scale·sinh(z)
)

// In returns z, and log |dx/dz| there. z is not finite on the support's edge.
func (c Chart) In(x float64) (z, logSlope float64) {
	switch y := x - c.Origin; c.Kind {
	case exponential:
		z = math.Log(y * c.Scale)
		return z, z
	case logistic:
		rest := c.Scale - y
		return math.Log(y / rest), math.Log(y / c.Scale * rest)
	case hyperbolic:
		return math.Asinh(y / c.Scale), math.Log(math.Hypot(y, c.Scale))
	}
	return x, 0
}

// Out returns x, and log |dx/dz| there. x is NaN if it rounds onto the
// support's edge, from which In could not return.
func (c Chart) Out(z float64) (x, logSlope float64) {
	if c.Kind == identity {
		return z, 0
	}
	grown := math.Exp(z)
	switch c.Kind {
	case hyperbolic:
		return c.Origin + c.Scale*(grown-1/grown)/2, math.Log(c.Scale * (grown + 1/grown) / 2)
	case exponential:
		x, logSlope = c.Origin+c.Scale*grown, z
	default:
		rest := 1 / (1 + grown)
		x, logSlope = c.Origin+c.Scale*grown*rest, math.Log(c.Scale*grown*rest*rest)
		if x-c.Origin >= c.Scale {
			x = math.NaN()
		}
	}
	if x == c.Origin {
		x = math.NaN()
	}
	return x, logSlope
}

// Pull turns the slope of a log density in x into that of the log density in z.
func (c Chart) Pull(z, slope float64) float64 {
	switch c.Kind {
	case exponential:
		return slope*c.Scale*math.Exp(z) + 1
	case logistic:
		p := 1 / (1 + math.Exp(-z))
		return slope*c.Scale*p*(1-p) + 1 - 2*p
	case hyperbolic:
		return slope*c.Scale*math.Cosh(z) + math.Tanh(z)
	}
	return slope
}

// A Support bounds one coordinate; ±MaxFloat64 or beyond is no bound.
type Support struct {
	Low, High float64
	// Straight rules out every chart but the identity.
	Straight bool
}

// A chart costs time at every move, so it must gain this much log density.
const worthAChart = 0.06

// chooseChart picks the chart under which a normal fits x best. It sorts x.
func chooseChart(x []float64, support Support) Chart {
	if support.Straight || len(x) < 16 {
		return Chart{}
	}
	slices.Sort(x)
	n := len(x)
	candidates := []Chart{
		{hyperbolic, x[n/2], (x[3*n/4] - x[n/4]) / 2},
		// Much like a logarithm, for a bound at 0 that nobody has declared.
		{hyperbolic, 0, min(math.Abs(x[0]), math.Abs(x[n-1]))},
	}
	below, above := support.Low > -math.MaxFloat64, support.High < math.MaxFloat64
	if below {
		candidates[1] = Chart{exponential, support.Low, 1}
	}
	if above {
		candidates = append(candidates, Chart{exponential, support.High, -1})
	}
	if below && above {
		candidates = append(candidates, Chart{logistic, support.Low, support.High - support.Low})
	}
	z := make([]float64, n)
	best, most := Chart{}, normalFit(Chart{}, x, z)+worthAChart
	for _, c := range candidates {
		if fit := normalFit(c, x, z); fit > most || math.IsNaN(most) {
			best, most = c, fit
		}
	}
	if !(math.Abs(most) < math.Inf(1)) {
		return Chart{}
	}
	return best
}

// normalFit is the mean log density of x under the best normal in the chart, but for a constant.
func normalFit(c Chart, x, z []float64) float64 {
	logSlopes := 0.0
	for i, v := range x {
		var logSlope float64
		z[i], logSlope = c.In(v)
		logSlopes += logSlope
	}
	return -math.Log(stat.StdDev(z, nil)) - logSlopes/float64(len(x))
}
