package proposal

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// A MarginalMap maps the real line onto one coordinate's support, so that skewed,
// bounded or heavy-tailed draws look normal. The zero MarginalMap is the identity.
type MarginalMap struct {
	Kind          uint8
	Origin, Scale float64
}

// With z the transformed coordinate, x is:
const (
	identity    = iota // z
	exponential        // Origin + Scale·exp(z), with Scale ±1
	logistic           // Origin + Scale/(1+exp(−z))
	hyperbolic         // Origin + Scale·sinh(z)
	circular           // z, on the turn from Origin to Origin + Scale of a coordinate whose period is Scale
)

// in returns z, and |dx/dz| there, which is not positive on the support's edge.
func (c *MarginalMap) in(x float64) (z, slope float64) {
	switch y := x - c.Origin; c.Kind {
	case exponential:
		return math.Log(y * c.Scale), y * c.Scale
	case logistic:
		rest := c.Scale - y
		return math.Log(y / rest), y / c.Scale * rest
	case circular:
		return x - c.Scale*math.Floor(y/c.Scale), 1
	case hyperbolic:
		y /= c.Scale
		root := math.Sqrt(y*y + 1)
		return math.Copysign(math.Log(math.Abs(y)+root), y), c.Scale * root
	}
	return x, 1
}

// out returns x, and |dx/dz| there. x is NaN if it rounds onto the support's
// edge, from which in could not return.
func (c *MarginalMap) out(z float64) (x, slope float64) {
	if c.Kind == circular {
		if z < c.Origin || z >= c.Origin+c.Scale {
			z = math.NaN()
		}
		return z, 1
	}
	grown := math.Exp(z)
	switch c.Kind {
	case hyperbolic:
		return c.Origin + c.Scale*(grown-1/grown)/2, c.Scale * (grown + 1/grown) / 2
	case exponential:
		x, slope = c.Origin+c.Scale*grown, grown
	default:
		rest := 1 / (1 + grown)
		x, slope = c.Origin+c.Scale*grown*rest, c.Scale*grown*rest*rest
		if x-c.Origin >= c.Scale {
			x = math.NaN()
		}
	}
	if x == c.Origin {
		x = math.NaN()
	}
	return x, slope
}

// A product takes one logarithm for many factors. Start it at {1, 0}.
type product struct{ value, log float64 }

func (p *product) times(factor float64) {
	if value := p.value * factor; value > 1e-300 && value < 1e300 {
		p.value = value
	} else {
		p.log += math.Log(factor)
	}
}

func (p *product) total() float64 {
	if p.value == 1 {
		return p.log
	}
	return p.log + math.Log(p.value)
}

// pull turns the slope of a log density in x into that of the log density in z.
func (c *MarginalMap) pull(z, slope float64) float64 {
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
	// Whole says that the coordinate stands for a whole number. It is given no
	// marginal or conditional transform.
	Whole bool
	// Atoms says that a discrete value follows from the coordinate, which is not itself whole.
	Atoms bool
	// Periodic says that High is the same point as Low.
	Periodic bool
}

// leastMarginalGain is the log density that one of d marginal transforms must gain, since it costs
// time at every move. Small losses add up over many coordinates.
func leastMarginalGain(d int) float64 { return max(0.02, 0.1/float64(d)) }

// chooseMarginal picks the transform under which a normal fits x best. It sorts x.
func chooseMarginal(x []float64, support Support, worthwhile float64) MarginalMap {
	// Under any other map, two proposals a period apart would wrap onto one state.
	if support.Periodic {
		slices.Sort(x)
		return MarginalMap{circular, widestGap(x, support), support.High - support.Low}
	}
	if support.Whole || len(x) < 16 {
		return MarginalMap{}
	}
	slices.Sort(x)
	n := len(x)
	candidates := []MarginalMap{
		{hyperbolic, x[n/2], (x[3*n/4] - x[n/4]) / 2},
		// Much like a logarithm, for a bound at 0 that nobody has declared.
		{hyperbolic, 0, min(math.Abs(x[0]), math.Abs(x[n-1]))},
	}
	below, above := support.BoundedBelow(), support.BoundedAbove()
	if below {
		candidates[1] = MarginalMap{exponential, support.Low, 1}
	}
	if above {
		candidates = append(candidates, MarginalMap{exponential, support.High, -1})
	}
	if below && above {
		candidates = append(candidates, MarginalMap{logistic, support.Low, support.High - support.Low})
	}
	// The threshold of the log-normal that has the sample's skew. The hyperbolic sine
	// acts as its logarithm, but leaves what lies beyond the threshold within reach.
	low, median, high := x[n/16], x[n/2], x[n-1-n/16]
	if reach := (median - low) * (high - median) / (low + high - 2*median); math.Abs(reach) < 5*(high-low) && reach != 0 {
		candidates = append(candidates, MarginalMap{hyperbolic, median - reach, math.Abs(reach) / 6})
	}
	z := make([]float64, n)
	best, most := MarginalMap{}, normalFit(MarginalMap{}, x, z)+worthwhile
	for _, c := range candidates {
		if fit := normalFit(c, x, z); fit > most || math.IsNaN(most) {
			best, most = c, fit
		}
	}
	if !(math.Abs(most) < math.Inf(1)) {
		return MarginalMap{}
	}
	return best
}

// linear returns the identity, or for a periodic coordinate the map itself.
func (c MarginalMap) linear() MarginalMap {
	if c.Kind == circular {
		return c
	}
	return MarginalMap{}
}

// normalFit is the mean log density of x under the best normal in the transformed coordinate, but for a constant.
func normalFit(c MarginalMap, x, z []float64) float64 {
	slopes := product{value: 1}
	for i, v := range x {
		var slope float64
		z[i], slope = c.in(v)
		slopes.times(slope)
	}
	return -math.Log(stat.StdDev(z, nil)) - slopes.total()/float64(len(x))
}

// widestGap returns the middle of the widest gap among sorted values of a periodic coordinate.
func widestGap(x []float64, support Support) float64 {
	before, gap, middle := x[len(x)-1]-(support.High-support.Low), 0.0, support.Low
	for _, v := range x {
		if v-before > gap {
			gap, middle = v-before, (v+before)/2
		}
		before = v
	}
	return middle
}
