package targets

import "math"

// gridSigma is the standard deviation of every component of [Grids].
const gridSigma = 0.001

// negligibleLog is how far below the largest term a term's logarithm must lie
// to leave a float64 sum unchanged.
const negligibleLog = 37

// A comb is a row of equally spaced normal components. A square grid of
// components is the product of two combs.
type comb struct {
	centre   float64 // in the units of x
	last     float64 // teeth are numbered −last … last
	spacing  float64 // in units of gridSigma, like all distances below
	perUnit  float64 // 1/spacing
	damping  float64 // exp(−spacing²/2)
	isolated float64 // nearer to a tooth than this, its neighbours are negligible
	remote   float64 // and further than this, beyond the comb's end, likewise
}

func newComb(centre float64, last int, spacing float64) comb {
	s := spacing / gridSigma
	return comb{
		centre: centre, last: float64(last), spacing: s, perUnit: 1 / s,
		damping:  math.Exp(-s * s / 2),
		isolated: s/2 - negligibleLog/s,
		remote:   math.Max(s/2, negligibleLog/s-s/2),
	}
}

// gridCombs holds each grid's combs along x and y, in the order of the quadrants.
var gridCombs = [4][2]comb{
	UpperRight: {newComb(15, 5, 0.0025), newComb(15, 5, 0.0025)},
	UpperLeft:  {newComb(-15, 5, 0.15), newComb(15, 5, 0.15)},
	LowerLeft:  {newComb(-15, 22, 0.0025), newComb(-15, 22, 0.0025)},
	LowerRight: {newComb(15, 22, 0.15), newComb(-15, 22, 0.15)},
}

// nearest returns the tooth nearest to x, and x's signed distance from it.
func (c *comb) nearest(x float64) (tooth, offset float64) {
	u := (x - c.centre) * (1 / gridSigma)
	tooth = math.RoundToEven(u * c.perUnit)
	if tooth > c.last {
		tooth = c.last
	} else if tooth < -c.last {
		tooth = -c.last
	}
	return tooth, u - tooth*c.spacing
}

// relative returns the comb's density over the nearest tooth's alone, and the
// weighted mean position of the teeth, measured from that tooth.
func (c *comb) relative(tooth, offset float64) (sum, shift float64) {
	distance := math.Abs(offset)
	if distance < c.isolated || distance > c.remote {
		return 1, 0
	}
	// Successive teeth's terms differ by a ratio that itself falls by damping²,
	// so one exponential serves the whole comb.
	side := math.Copysign(1, offset)
	decay := c.damping * c.damping
	ahead := math.Exp(c.spacing * (distance - c.spacing/2))
	sumAhead, momentAhead := sumTeeth(ahead, decay, c.last-side*tooth)
	var sumBehind, momentBehind float64
	if decay > 0 {
		sumBehind, momentBehind = sumTeeth(decay/ahead, decay, c.last+side*tooth)
	}
	sum = 1 + sumAhead + sumBehind
	return sum, side * c.spacing * (momentAhead - momentBehind) / sum
}

// sumTeeth adds the terms of the next teeth on one side. A fifth tooth is
// negligible even in the closest comb.
func sumTeeth(ratio, decay, teeth float64) (sum, moment float64) {
	term := 1.0
	for k := 1.0; k <= teeth && k <= 4; k++ {
		term *= ratio
		ratio *= decay
		sum += term
		moment += k * term
	}
	return sum, moment
}

// energy is minus the logarithm of the comb's density.
func (c *comb) energy(x float64) float64 {
	tooth, offset := c.nearest(x)
	sum, _ := c.relative(tooth, offset)
	return offset*offset/2 - math.Log(sum)
}

// gridEnergy returns the energy of one grid alone, and its gradient.
func gridEnergy(grid int, x, y float64) (h, dx, dy float64) {
	across, up := &gridCombs[grid][0], &gridCombs[grid][1]
	i, u := across.nearest(x)
	j, v := up.nearest(y)
	sumX, shiftX := across.relative(i, u)
	sumY, shiftY := up.relative(j, v)
	h = (u*u + v*v) / 2
	if sum := sumX * sumY; sum != 1 {
		h -= math.Log(sum)
	}
	return h, (u - shiftX) * (1 / gridSigma), (v - shiftY) * (1 / gridSigma)
}

// gridsEnergy returns the energy of all four grids, and its gradient.
func gridsEnergy(x, y float64) (h, dx, dy float64) {
	// This near a grid's centre, every other grid is thousands of σ further off.
	const near = 8
	if math.Abs(math.Abs(x)-15) < near && math.Abs(math.Abs(y)-15) < near {
		return gridEnergy(quadrant(x, y), x, y)
	}
	h, dx, dy = gridEnergy(0, x, y)
	for grid := 1; grid < len(gridCombs); grid++ {
		other, otherX, otherY := gridEnergy(grid, x, y)
		switch gap := other - h; {
		case gap < -negligibleLog:
			h, dx, dy = other, otherX, otherY
		case gap < negligibleLog:
			odds := math.Exp(-gap)
			share := odds / (1 + odds)
			h, dx, dy = h-math.Log1p(odds), dx+share*(otherX-dx), dy+share*(otherY-dy)
		}
	}
	return h, dx, dy
}

// The quadrants of the plane, in the order of Neal's (1994) equation 31.
const (
	UpperRight = iota
	UpperLeft
	LowerLeft
	LowerRight
)

func quadrant(x, y float64) int {
	switch {
	case y >= 0 && x >= 0:
		return UpperRight
	case y >= 0:
		return UpperLeft
	case x < 0:
		return LowerLeft
	}
	return LowerRight
}
