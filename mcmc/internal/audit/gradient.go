package audit

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A Function is a log density with a gradient that is to be checked.
type Function struct {
	// Coordinates are those along which it is continuous.
	Coordinates []int
	// Admit sets any values of x that follow from the others, and reports whether
	// the function may be evaluated there.
	Admit func(x []float64) bool
	// Values evaluates a batch of points, and gives NaN for one that fails.
	Values func(points [][]float64) []float64
	// Gradient returns nil if it fails.
	Gradient func(x []float64) []float64
}

// A WrongSlope is a coordinate of a gradient that disagrees with finite differences.
type WrongSlope struct {
	Coordinate      int
	At              []float64
	Given, Measured float64
}

// CheckGradient compares the gradient with central differences at a few draws. It
// tries all the coordinates at once, along a random direction, and halves the set
// only if that fails. So it costs 4 evaluations a draw, and about 4·log₂ of the
// number of coordinates to name a wrong one.
func CheckGradient(f Function, draws Draws) (WrongSlope, bool) {
	r := rand.New(rand.NewPCG(4, 4))
	for _, t := range draws.Spaced(4) {
		c := slopeCheck{Function: f, x: draws.At(t), steps: make([]float64, len(draws.Values))}
		if !f.Admit(c.x) {
			continue
		}
		if c.gradient = f.Gradient(slices.Clone(c.x)); c.gradient == nil {
			continue
		}
		var moving []int
		for _, i := range f.Coordinates {
			c.steps[i] = 1e-3 * spread(draws, i) * math.Copysign(0.5+r.Float64()/2, r.NormFloat64())
			if _, _, ok := c.pair([]int{i}, 1); ok && c.steps[i] != 0 {
				moving = append(moving, i)
			}
		}
		if wrong, found := c.find(moving); found {
			return wrong, true
		}
	}
	return WrongSlope{}, false
}

// spread is the interquartile range of some of a variable's draws.
func spread(draws Draws, i int) float64 {
	var values []float64
	for _, t := range draws.Spaced(64) {
		values = append(values, draws.Values[i][t])
	}
	slices.Sort(values)
	return values[len(values)*3/4] - values[len(values)/4]
}

type slopeCheck struct {
	Function
	x, gradient, steps []float64
}

// pair returns the points on either side of x, along the given coordinates.
func (c *slopeCheck) pair(coordinates []int, size float64) (ahead, behind []float64, ok bool) {
	ahead, behind = slices.Clone(c.x), slices.Clone(c.x)
	for _, i := range coordinates {
		ahead[i] += size * c.steps[i]
		behind[i] -= size * c.steps[i]
	}
	ok = c.Admit(ahead) && c.Admit(behind)
	for _, i := range coordinates { // not across the seam of an angle
		ok = ok && math.Abs(ahead[i]-behind[i]) <= 4*size*math.Abs(c.steps[i])
	}
	return ahead, behind, ok
}

// A comparison holds the change of the function over a step, as the gradient
// predicts it and as measured.
type comparison struct {
	predicted, measured float64
	// typical is the root mean square of the coordinates' parts in predicted.
	typical float64
	// doubt is the error of the measurement, and NaN if there was none.
	doubt float64
}

func (c comparison) fails(tolerance float64) bool {
	return !math.IsNaN(c.doubt) && !(math.Abs(c.predicted-c.measured) <= tolerance*c.typical+c.doubt)
}

// compare takes two sizes of step, which differ at a kink or where there is noise.
func (c *slopeCheck) compare(coordinates []int) comparison {
	const shorter = 8
	ahead, behind, ok := c.pair(coordinates, 1)
	nearAhead, nearBehind, nearOK := c.pair(coordinates, 1.0/shorter)
	if !ok || !nearOK {
		return comparison{doubt: math.NaN()}
	}
	v := c.Values([][]float64{ahead, behind, nearAhead, nearBehind})
	result := comparison{measured: v[2] - v[3]}
	result.doubt = 10*math.Abs((v[0]-v[1])/shorter-result.measured) + 1e-12*(1+math.Abs(v[0]))
	for i, slope := range c.gradient {
		if change := nearAhead[i] - nearBehind[i]; change != 0 {
			result.predicted += slope * change
			result.typical += slope * change * slope * change
		}
	}
	result.typical = math.Sqrt(result.typical / float64(len(coordinates)))
	return result
}

func (c *slopeCheck) find(coordinates []int) (WrongSlope, bool) {
	if len(coordinates) == 1 {
		i, result := coordinates[0], c.compare(coordinates)
		step := c.steps[i] / 4 // the shorter step, on both sides
		return WrongSlope{i, c.x, result.predicted / step, result.measured / step}, result.fails(0.01)
	}
	if len(coordinates) == 0 || !c.compare(coordinates).fails(0.005) {
		return WrongSlope{}, false
	}
	if wrong, found := c.find(coordinates[:len(coordinates)/2]); found {
		return wrong, true
	}
	return c.find(coordinates[len(coordinates)/2:])
}
