package dist

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// A Score gives a distribution's value as a function of a standard normal
// coordinate z, through its quantile function. That is exact whatever atoms, gaps
// or scale it has, and needs no density.
//
// A probability cannot come closer to 1 than 1e-16, yet data can put a posterior
// further out than that. So an unbounded tail that has a density goes on from
// |z| = TailScore in a straight line, and there z has that density.
type Score struct {
	Dist Dist
	// Tails says that Dist's LogProb is a density in its tails, up to a constant.
	Tails bool
}

// TailScore leaves 3e-7 of the mass in each tail.
const TailScore = 5

// StandardLogProb is the log density of a standard normal variable.
func StandardLogProb(z float64) float64 { return -z*z/2 - logRoot2Pi }

// Value returns the value at z. It is NaN if the settings of Dist are invalid.
func (s Score) Value(z float64) float64 {
	if n, ok := s.Dist.(distuv.Normal); ok {
		if !(n.Sigma >= 0) {
			return math.NaN()
		}
		return min(max(n.Mu+n.Sigma*z, -Huge), Huge)
	}
	if t, ok := s.tail(z); ok {
		return t.from + t.slope*(z-t.score)
	}
	x := s.quantile(z)
	if math.IsInf(x, 0) && math.Abs(z) > 8 {
		return math.NaN() // the probability has rounded to 0 or 1
	}
	x = min(max(x, -Huge), Huge)
	if !HasDensity(s.Dist) {
		return x
	}
	switch logProb := s.Dist.LogProb(x); {
	case finite(logProb):
		return x
	case !math.IsInf(logProb, 1) && s.quantile(-1) > s.quantile(1):
		return math.NaN()
	}
	// x may have rounded onto an edge that the likelihood cannot take.
	for _, inside := range [2]float64{max(math.Nextafter(x, Huge), x+Tiny), min(math.Nextafter(x, -Huge), x-Tiny)} {
		if finite(s.Dist.LogProb(inside)) {
			return inside
		}
	}
	return x
}

// LogProb is the log density of z.
func (s Score) LogProb(z float64) float64 {
	if t, ok := s.tail(z); ok {
		return StandardLogProb(TailScore) + s.Dist.LogProb(t.from+t.slope*(z-t.score)) - t.logProb
	}
	return StandardLogProb(z)
}

// Draw returns an exact draw of z.
func (s Score) Draw(r *rand.Rand) float64 {
	z := r.NormFloat64()
	if t, ok := s.tail(z); ok {
		return t.score + (s.quantile(z)-t.from)/t.slope
	}
	return z
}

// Coordinate returns a z whose value is x, or is the nearest above it if x lies
// in a gap. It is NaN beyond the ends of the support.
func (s Score) Coordinate(x float64) float64 {
	if n, ok := s.Dist.(distuv.Normal); ok {
		if x == n.Mu {
			return 0
		}
		return (x - n.Mu) / n.Sigma
	}
	if low, high := Edges(s.Dist); !(x >= low && x <= high) {
		return math.NaN()
	}
	from, to := Preimage(s.Dist, x)
	z := mathext.NormalQuantile((from + to) / 2)
	if t, ok := s.tail(z); ok {
		return t.score + (x-t.from)/t.slope
	}
	return z
}

// Exhausted reports whether x is as far into an unbounded tail as a z can reach.
func (s Score) Exhausted(x float64) bool {
	if _, exact := s.Dist.(distuv.Normal); exact {
		return false
	}
	low, high := Edges(s.Dist)
	if _, ok := s.tail(8); !ok && math.IsInf(high, 1) && x >= s.quantile(7.8) && s.quantile(7.8) > s.quantile(7) {
		return true
	}
	// Small probabilities are exact, unless the quantile function takes them from 1.
	_, ok := s.tail(-8)
	further := s.quantile(-10)
	return !ok && math.IsInf(low, -1) && x <= s.quantile(-7.8) && s.quantile(-7.8) < s.quantile(-7) &&
		!(finite(further) && further < s.quantile(-9))
}

func (s Score) quantile(z float64) float64 {
	return Quantile(s.Dist, min(max(math.Erfc(-z/math.Sqrt2)/2, Tiny), belowOne))
}

// A tail is the line x = from + slope·(z − score), with the log density at its start.
type tail struct{ score, from, slope, logProb float64 }

// tail returns the line that z is on, if it is on one.
func (s Score) tail(z float64) (t tail, ok bool) {
	if _, exact := s.Dist.(distuv.Normal); exact || !s.Tails || math.Abs(z) <= TailScore {
		return t, false
	}
	if low, high := Edges(s.Dist); z < 0 && finite(low) || z > 0 && finite(high) {
		return t, false
	}
	const step = 0.01
	t.score = math.Copysign(TailScore, z)
	t.from = s.quantile(t.score)
	t.slope = (s.quantile(t.score+step) - s.quantile(t.score-step)) / (2 * step)
	t.logProb = s.Dist.LogProb(t.from)
	return t, t.slope > 0 && math.Abs(t.from)+t.slope < 1e100 && finite(t.logProb)
}

func finite(x float64) bool { return math.Abs(x) < math.Inf(1) }
