package dist

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// Centred is a scale for a normal variable whose standard deviation has a very
// vague prior. While that deviation is of an ordinary size the coordinate t is the
// value itself, which suits informative data. Beyond that, t keeps the spread that
// it had at the limit, as a non-centred coordinate does, so the funnel between the
// two parameters spans eight decades and not hundreds.
type Centred distuv.Normal

// spread is the standard deviation of t, and NaN if the settings are invalid.
func (c Centred) spread() float64 {
	if !(c.Sigma >= 0) {
		return math.NaN()
	}
	return max(min(c.Sigma, 1e4), 1e-4, 1e-9*math.Abs(c.Mu))
}

// Value returns the value at t.
func (c Centred) Value(t float64) float64 {
	spread := c.spread()
	if spread == c.Sigma {
		return t
	}
	return min(max(c.Mu+(t-c.Mu)/spread*min(c.Sigma, Huge), -Huge), Huge)
}

// Coordinate is the inverse of Value.
func (c Centred) Coordinate(x float64) float64 {
	spread := c.spread()
	if spread == c.Sigma || x == c.Mu {
		return x
	}
	return c.Mu + (x-c.Mu)/min(c.Sigma, Huge)*spread
}

// LogProb is the log density of t.
func (c Centred) LogProb(t float64) float64 {
	spread := c.spread()
	return StandardLogProb((t-c.Mu)/spread) - math.Log(spread)
}

// Draw returns an exact draw of t.
func (c Centred) Draw(r *rand.Rand) float64 { return c.Mu + c.spread()*r.NormFloat64() }
