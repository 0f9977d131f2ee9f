package mixture

import (
	"fmt"
	"math"

	"modehop/internal/digits"
)

// A family is a kind of single group, skewed or heavy-tailed, that several normal components can imitate.
// Each is written as a fine mixture of normals, so that errors, limits and rounding need no new code.
type family struct {
	parameters int
	normals    func(s singleGroup) []Component
	// advice names the shape and a way to fit it, for data from least to most.
	advice func(s singleGroup, least, most float64) (shape, remedy string)
}

// A singleGroup is a member of a family. Only families of three parameters use its shape.
type singleGroup struct{ median, scale, shape float64 }

// families returns those that suit the data's range and scale.
func (d *dataset) families() []family {
	families := []family{{3, studentNormals, d.studentAdvice}}
	if !d.log && d.sorted[0] > 0 {
		families = append(families, d.powerFamily(0, "log-normal", "Fit again with Spec.Log", "logarithms"),
			d.powerFamily(1.0/3, "gamma-like", "Fit the values' cube roots", "cube roots"))
	}
	return append(families, family{3, func(s singleGroup) []Component { return boxCoxNormals(s, s.shape, 0) }, d.shiftedLogAdvice})
}

// degreesOfFreedom maps the shape to the range that Spec allows. A shape of 0 gives about 4.
func (s singleGroup) degreesOfFreedom() float64 {
	return 1 + (maxDegreesOfFreedom-1)/(1+math.Exp(2-2*s.shape))
}

func studentNormals(s singleGroup) []Component {
	return located(scaleMixture(s.degreesOfFreedom()), Component{1, s.median, s.scale * s.scale})
}

// located returns a standard mixture, moved, scaled and weighted to stand for c.
func located(standard []Component, c Component) []Component {
	normals := make([]Component, len(standard))
	for i, n := range standard {
		normals[i] = Component{c.Weight * n.Weight, c.Mean + math.Sqrt(c.Variance)*n.Mean, c.Variance * n.Variance}
	}
	return normals
}

func (d *dataset) studentAdvice(s singleGroup, _, _ float64) (shape, remedy string) {
	remedy = fmt.Sprintf("Fit again with Spec.DegreesOfFreedom: %.0f, for Student-t components", s.degreesOfFreedom())
	if d.errorVariances == nil && !d.log {
		remedy += ", or if the values have errors of unequal size, give those to FitMeasurements"
	}
	return "heavy-tailed", remedy
}

// powerFamily is normal after the Box–Cox transformation with this power.
func (d *dataset) powerFamily(power float64, shape, remedy, transformed string) family {
	if d.errorVariances != nil {
		remedy = "If each error is a small part of its value, fit the " + transformed + ", with the errors converted to match"
	}
	return family{2,
		func(s singleGroup) []Component { return boxCoxNormals(s, s.scale/math.Abs(s.median), power) },
		func(singleGroup, float64, float64) (string, string) { return "right-skewed (" + shape + ")", remedy }}
}

func (d *dataset) shiftedLogAdvice(s singleGroup, least, most float64) (shape, remedy string) {
	origin := s.median - s.scale/s.shape
	switch {
	case d.log || origin >= least && origin <= most:
		return "skewed", "No one change of scale suits all the data, so fit that range of values on its own, or count these components as one"
	case s.shape > 0 && origin < 0:
		return "right-skewed", fmt.Sprintf("Fit the values plus %s, with Spec.Log", roundedOutside(-origin, -least))
	case s.shape > 0:
		return "right-skewed", fmt.Sprintf("Fit the values minus %s, with Spec.Log", roundedOutside(origin, least))
	}
	return "left-skewed", fmt.Sprintf("Fit %s minus the values, with Spec.Log", roundedOutside(origin, most))
}

// roundedOutside prints origin with enough digits to keep its distance from the data's edge.
func roundedOutside(origin, edge float64) string {
	return digits.BySpread(origin, math.Abs(origin-edge))
}

// boxCoxNormals approximates the distribution of median + scale·((1 + power·skew·z)^(1/power) − 1)/skew
// for a standard normal z; a power of 0 gives the exponential. It splits z into narrow
// normals on a grid, across each of which the map is nearly linear. The density is good to about 1%.
func boxCoxNormals(s singleGroup, skew, power float64) (normals []Component) {
	const width, spacing, halfCount = 0.2, 0.3, 15 // the grid is smooth to 0.03%, and reaches 4.5
	total := 0.0
	for i := -halfCount; i <= halfCount; i++ {
		z, logGrowth := spacing*float64(i), 0.0
		base := 1 + power*skew*z
		switch {
		case base <= 0:
			continue
		case power == 0:
			logGrowth = skew * z
		default:
			logGrowth = math.Log(base) / power
		}
		offset, slope := z, math.Exp(logGrowth)/base
		if skew != 0 {
			offset = math.Expm1(logGrowth) / skew
		}
		offset += slope * skew * (1 - power) / base * width * width / 2 // the map's curvature moves the mean
		weight := math.Exp(-z * z / (2 * (1 - width*width)))
		normals, total = append(normals, Component{weight, offset, math.Pow(slope*width, 2)}), total+weight
	}
	return located(normals, Component{1 / total, s.median, s.scale * s.scale})
}
