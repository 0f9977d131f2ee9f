package dist

import "math"

// FromQuantile is a distribution known only by its quantile function, which
// must not decrease.
type FromQuantile func(p float64) float64

// HasDensity reports whether d's LogProb is a formula, and not an approximation.
func HasDensity(d Dist) bool {
	_, bare := d.(FromQuantile)
	return !bare
}

// Quantile calls the function.
func (q FromQuantile) Quantile(p float64) float64 { return q(p) }

// LogProb inverts and differentiates the function numerically. Where the
// function is flat, it is the log of the probability of that value.
func (q FromQuantile) LogProb(x float64) float64 {
	from, to := Preimage(q, x)
	if to-from > 1e-9 {
		return math.Log(to - from)
	}
	p := (from + to) / 2
	step := max(1e-5*min(p, 1-p), 0x1p-52*p)
	left, right := max(p-step, Tiny), min(p+step, belowOne)
	below, above := q(left), q(right)
	// Outside the support x is not bracketed, and in a gap the slope does not settle.
	nearer := q(min(p+step/4, right)) - q(max(p-step/4, left))
	if !(below <= x && x <= above) || nearer > 0.9*(above-below) {
		return math.Inf(-1)
	}
	return math.Log((right - left) / (above - below))
}

const belowOne = 1 - 0x1p-53

// Preimage returns the range of probabilities whose quantile is x. It has no
// width unless x is an atom.
func Preimage(d Dist, x float64) (from, to float64) {
	from = Search(Tiny, belowOne, func(p float64) bool { return Quantile(d, p) >= x })
	return from, Search(from, belowOne, func(p float64) bool { return Quantile(d, p) > x })
}
