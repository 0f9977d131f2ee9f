package mixture

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"modehop/mcmc/mixture/internal/vector"
)

// maxDegreesOfFreedom is where a t distribution has become as good as a normal one.
const maxDegreesOfFreedom = 30

// A student is the t distribution with a whole number of degrees of freedom,
// whose density then needs no exponential. A component's Variance is its squared scale.
type student struct {
	degrees int
	peak    float64
	normals []Component // the same distribution as a scale mixture
}

// newStudent returns nil for 0 degrees of freedom, which stands for the normal distribution.
func newStudent(degrees int) *student {
	if degrees == 0 {
		return nil
	}
	nu := float64(degrees)
	return &student{degrees, math.Exp(logGamma((nu+1)/2)-logGamma(nu/2)) / math.Sqrt(nu*math.Pi), scaleMixture(nu)}
}

// scaleMixture writes a standard t as normals whose precision is Gamma(ν/2, ν/2), by the
// trapezoid rule in the log precision. The density's relative error is under 0.3% as far
// out as the tail probability of 10⁻⁵.
func scaleMixture(nu float64) (normals []Component) {
	const leastWeight = 1e-8
	const stepInDeviations = 1.1 // of the integrand, whose variance is about 2/(ν+1)
	step, total := stepInDeviations*math.Sqrt(2/(nu+2)), 0.0
	for _, direction := range []float64{-1, 1} {
		for u := direction * step / 2; ; u += direction * step {
			weight := math.Exp(nu / 2 * (u + 1 - math.Exp(u)))
			if weight < leastWeight {
				break
			}
			normals, total = append(normals, Component{weight, 0, math.Exp(-u)}), total+weight
		}
	}
	for i := range normals {
		normals[i].Weight /= total
	}
	return normals
}

// shape is the standard density at z over its peak: (1 + z²/ν)^(−(ν+1)/2).
func (t *student) shape(z float64) float64 {
	nu := float64(t.degrees)
	base, power := nu/(nu+z*z), 1.0
	if t.degrees%2 == 0 {
		power = math.Sqrt(base)
	}
	for n := (t.degrees + 1) / 2; n > 0; n /= 2 {
		if n%2 == 1 {
			power *= base
		}
		base *= base
	}
	return power
}

// above is the probability of exceeding z.
func (t *student) above(z float64) float64 {
	nu := float64(t.degrees)
	tail := mathext.RegIncBeta(nu/2, 0.5, nu/(nu+z*z)) / 2
	if z < 0 {
		return 1 - tail
	}
	return tail
}

// meanShape is an interval's likelihood, without its weight, over the density at the mean.
func (t *student) meanShape(v *interval, mean, scale float64) float64 {
	if v.low == v.high {
		return t.shape((v.low - mean) / scale)
	}
	// Three-point Gauss–Legendre is good to 10⁻⁴ where the log density changes by less than this.
	const gentle, node = 1.5, 0.7745966692414834 // √0.6
	nu := float64(t.degrees)
	near, far := v.standardised(mean, scale)
	if (far-near)*(nu+1) < gentle*(math.Sqrt(nu)+max(near, 0)) {
		middle, offset := (near+far)/2, node*(far-near)/2
		return (5*t.shape(middle-offset) + 8*t.shape(middle) + 5*t.shape(middle+offset)) / 18
	}
	return (t.above(near) - t.above(far)) * scale / (t.peak * v.width())
}

// row is intervalData.normalRow for intervals that have no errors.
func (t *student) row(values []float64, intervals []interval, mean, variance float64) (peak float64) {
	scale := math.Sqrt(variance)
	for j := range intervals {
		values[j] = vector.Floor
		if value := t.meanShape(&intervals[j], mean, scale); value > vector.Floor {
			values[j] = value
		}
	}
	return t.peak / scale
}

// logLikelihood is an interval's, without its weight. Where that underflows, the power law of the tail stands in.
func (t *student) logLikelihood(v interval, mean, scale float64) float64 {
	if value := t.meanShape(&v, mean, scale); value > vector.Floor {
		return math.Log(value * t.peak / scale)
	}
	nu := float64(t.degrees)
	near, _ := v.standardised(mean, scale)
	sum := math.Log(t.peak/scale) - (nu+1)*math.Log(math.Hypot(1, near/math.Sqrt(nu)))
	if v.isLimit() {
		sum += math.Log(math.Abs(near) * scale / nu)
	}
	return sum
}
