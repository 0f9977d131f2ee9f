package climb

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// mostPairs is the length of the history. A likelihood costs more than a pair
// does, so it is longer than is usual.
const mostPairs = 30

// history is the recent steps, from which L-BFGS estimates the inverse Hessian.
type history struct {
	pairs             []pair
	lastAt, lastSlope []float64
}

// A pair is a step, the fall in the slope over it, and their product.
type pair struct {
	step, fall []float64
	product    float64
}

// remember adds the step to x. If learn is set it also updates the widths from
// that step, by the diagonal formula of Gilbert and Lemaréchal (1989).
func (h *history) remember(x, slope, widths []float64, learn bool) {
	defer func() { h.lastAt, h.lastSlope = x, slope }()
	if h.lastAt == nil {
		return
	}
	p := pair{step: floats.SubTo(make([]float64, len(x)), x, h.lastAt), fall: floats.SubTo(make([]float64, len(x)), h.lastSlope, slope)}
	if p.product = floats.Dot(p.step, p.fall); !(p.product > 0 && p.product < math.Inf(1)) {
		return // the function is not concave along this step
	}
	h.pairs = append(h.pairs[max(0, len(h.pairs)+1-mostPairs):], p)
	if !learn {
		return
	}
	stretch, length := p.weightedFall(widths)/p.product, 0.0
	for i, w := range widths {
		length += p.step[i] * p.step[i] / (w * w)
	}
	for i, w := range widths {
		along := p.step[i] * p.step[i] / (w * w) / length
		if precision := stretch*(1-along)/(w*w) + p.fall[i]*p.fall[i]/p.product; precision > 0 && precision < math.Inf(1) {
			widths[i] = 1 / math.Sqrt(precision)
		}
	}
}

func (p pair) weightedFall(widths []float64) (total float64) {
	for i, w := range widths {
		total += p.fall[i] * w * p.fall[i] * w
	}
	return total
}

// forget reports whether there was anything to forget.
func (h *history) forget() bool {
	had := len(h.pairs) > 0
	*h = history{}
	return had
}

// direction is the quasi-Newton step, by the two-loop recursion from a diagonal of squared widths.
func (h *history) direction(slope, widths []float64) []float64 {
	direction, shares := slices.Clone(slope), make([]float64, len(h.pairs))
	for k, p := range slices.Backward(h.pairs) {
		shares[k] = floats.Dot(p.step, direction) / p.product
		floats.AddScaled(direction, -shares[k], p.fall)
	}
	factor := 1.0
	if n := len(h.pairs); n > 0 {
		factor = h.pairs[n-1].product / h.pairs[n-1].weightedFall(widths)
	}
	for i, w := range widths {
		direction[i] *= factor * w * w
	}
	for k, p := range h.pairs {
		floats.AddScaled(direction, shares[k]-floats.Dot(p.fall, direction)/p.product, p.step)
	}
	return direction
}
