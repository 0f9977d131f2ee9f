package ladder

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
)

// A Curve is a model's mean energy g(β) as a function of the inverse
// temperature. It never rises, for its slope is minus the variance of the energy.
type Curve func(beta float64) float64

// SumOfSquares returns Σ (βᵢ − βᵢ₊₁)(g(βᵢ₊₁) − g(βᵢ)), the total area of the
// rectangles that neighbouring levels span on the curve (Behrens 2008, section
// 5.2). It is the mean of −log r, where r is the acceptance ratio of a tempered
// transition whose kernels draw exactly, so smaller is better.
func SumOfSquares(g Curve, levels []float64) float64 {
	sum := 0.0
	for i := 1; i < len(levels); i++ {
		sum += (levels[i-1] - levels[i]) * (g(levels[i]) - g(levels[i-1]))
	}
	return sum
}

// Interpolate joins anchors, in any order, into a curve that never rises: a
// cubic Hermite spline with each anchor's Mean as its value and minus its
// Variance as its slope (Behrens 2008, section 7.7.1). The curve is NaN outside
// the range of the anchors.
//
// Where a cubic would rise, its slopes are scaled down until it does not
// (Fritsch and Carlson 1980). Neighbouring means that noise has put in the wrong
// order are replaced by their average.
func Interpolate(anchors Anchors) (Curve, error) {
	if len(anchors) < 2 {
		return nil, errors.New("ladder: interpolation needs at least two anchors")
	}
	knots := slices.SortedFunc(slices.Values(anchors), func(a, b Anchor) int { return cmp.Compare(a.Beta, b.Beta) })
	for i, a := range knots {
		if !finite(a.Beta) || !finite(a.Mean) || !finite(a.Variance) || a.Variance < 0 {
			return nil, fmt.Errorf("ladder: the anchor at β = %v has mean %v and variance %v; all must be finite, and the variance not negative", a.Beta, a.Mean, a.Variance)
		}
		if i > 0 && a.Beta == knots[i-1].Beta {
			return nil, fmt.Errorf("ladder: two anchors share β = %v; average them into one", a.Beta)
		}
	}
	poolRises(knots)
	patches := make([]patch, len(knots)-1)
	for i := range patches {
		patches[i] = newPatch(knots[i], knots[i+1])
	}
	hot, cold := knots[0].Beta, knots[len(knots)-1].Beta
	slack := 1e-12 * (cold - hot) // a grid's ends may be off by a rounding error
	return func(beta float64) float64 {
		if !(beta >= hot-slack && beta <= cold+slack) {
			return math.NaN()
		}
		i := sort.Search(len(patches)-1, func(i int) bool { return beta < knots[i+1].Beta })
		return patches[i].at(beta)
	}, nil
}

// poolRises makes the means of knots, sorted by β, non-increasing by pooling
// adjacent violators.
func poolRises(knots Anchors) {
	type block struct{ sum, size float64 }
	var blocks []block
	for _, a := range knots {
		b := block{a.Mean, 1}
		for len(blocks) > 0 {
			last := blocks[len(blocks)-1]
			if last.sum/last.size >= b.sum/b.size {
				break
			}
			b, blocks = block{last.sum + b.sum, last.size + b.size}, blocks[:len(blocks)-1]
		}
		blocks = append(blocks, b)
	}
	for _, b := range blocks {
		for i := range int(b.size) {
			knots[i].Mean = b.sum / b.size
		}
		knots = knots[int(b.size):]
	}
}

// A patch is the cubic between two anchors. Over its width it falls by drop,
// and a and b are its end slopes as multiples of its mean slope.
type patch struct{ beta, width, top, drop, a, b float64 }

func newPatch(hot, cold Anchor) patch {
	p := patch{beta: hot.Beta, width: cold.Beta - hot.Beta, top: hot.Mean, drop: hot.Mean - cold.Mean}
	if p.drop == 0 {
		return p
	}
	p.a, p.b = hot.Variance*p.width/p.drop, cold.Variance*p.width/p.drop
	// The cubic is monotone exactly when a + b − √(ab) ≤ 3.
	if excess := (p.a + p.b - math.Sqrt(p.a*p.b)) / 3; excess > 1 {
		p.a, p.b = p.a/excess, p.b/excess
	}
	return p
}

func (p patch) at(beta float64) float64 {
	t := min(max((beta-p.beta)/p.width, 0), 1)
	return p.top - p.drop*t*(t*(3-2*t)+(1-t)*(p.a*(1-t)-p.b*t))
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
