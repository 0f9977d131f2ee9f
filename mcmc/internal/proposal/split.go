package proposal

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A node is a sample's single normal, and perhaps its two halves.
type node struct {
	fit
	halves []*node
}

// grow makes at most patience cuts in a row that look useless, and has left of them to go.
func grow(points [][]float64, fallback []float64, patience, left int) *node {
	n := &node{fit: fitNormal(points, nil, fallback)}
	// In many dimensions small pieces are slow to find, and too noisy to use.
	const pointsPerDimension = 6
	if d := len(n.Mean); len(points) < 2*leastPoints || d > ManyDimensions && len(points) < pointsPerDimension*d {
		return n
	}
	c := n.bestCut(points)
	// Halving a normal loses 0.19 for each point, and a uniform nothing.
	const looksNormal = -0.13
	if left--; c.gain > looksNormal*n.count {
		left = patience
	}
	if c.values == nil || left < 0 {
		return n
	}
	var low, high [][]float64
	for i, p := range points {
		if c.values[i] < c.at {
			low = append(low, p)
		} else {
			high = append(high, p)
		}
	}
	if min(len(low), len(high)) >= leastPoints {
		n.halves = []*node{grow(low, n.Marginal, patience, left), grow(high, n.Marginal, patience, left)}
	}
	return n
}

// prune returns the leaves of the best subtree, and their penalised log density.
func (n *node) prune(penalty float64) (leaves []fit, score float64) {
	const forChoosingTheCut = 2
	for _, half := range n.halves {
		more, gain := half.prune(penalty)
		leaves, score = append(leaves, more...), score+gain+half.count*math.Log(half.count/n.count)
	}
	if whole := n.gain - penalty*(n.optimism+forChoosingTheCut); leaves == nil || !(score > whole) {
		return []fit{n.fit}, whole
	}
	return leaves, score
}

// A cut divides points by whether their value is below at.
type cut struct {
	values   []float64
	at, gain float64
}

// bestCut tries each coordinate, the long axis, and spheres about the densest point.
func (f *fit) bestCut(points [][]float64) cut {
	best, d := cut{gain: math.Inf(-1)}, len(f.Mean)
	values := make([]float64, len(points))
	consider := func(at, gain float64) {
		if gain > best.gain {
			best = cut{append(best.values[:0], values...), at, gain}
		}
	}
	for j := range d {
		for i, p := range points {
			values[i] = (p[j] - f.Mean[j]) / f.Marginal[j]
		}
		consider(f.threshold(values))
	}
	if f.Root != nil {
		axis := f.longAxis()
		for i, p := range points {
			values[i] = 0
			for j, v := range p {
				values[i] += axis[j] * (v - f.Mean[j])
			}
		}
		consider(f.threshold(values))
	}
	about, offset := f.Normal, make([]float64, d)
	about.Mean = points[0]
	for i, p := range points {
		values[i] = about.distance(p, offset)
	}
	consider(f.radius(values))
	return best
}

// longAxis is the first principal component of the correlations, scaled to give unit variance.
func (f *fit) longAxis() []float64 {
	d := len(f.Mean)
	axis := make([]float64, d)
	for j := range axis {
		axis[j] = math.Sin(float64(1 + j*j)) // any direction that is not special
	}
	for step := 0; ; step++ {
		scaled := slices.Clone(axis)
		for j := range scaled {
			scaled[j] /= f.Marginal[j]
		}
		copy(axis, scaled)
		f.ColourTransposed(axis)
		sd := 0.0
		for _, v := range axis {
			sd = math.Hypot(sd, v)
		}
		if step == 8 {
			for j := range scaled {
				scaled[j] /= sd
			}
			return scaled
		}
		f.Colour(axis)
		for j := range axis {
			axis[j] /= f.Marginal[j] * sd
		}
	}
}

const bins = 40

// sums are a count, a sum and a sum of squares.
type sums [3]float64

// threshold finds the cut of standardised values that two normals fit best
// (Kittler and Illingworth 1986).
func (f *fit) threshold(values []float64) (at, gain float64) {
	low, high := max(floats.Min(values), -4), min(floats.Max(values), 4)
	if !(high > low) {
		return 0, math.Inf(-1)
	}
	var binned [bins]sums
	width, perWidth := (high-low)/bins, bins/(high-low)
	for _, v := range values {
		b := &binned[max(0, min(int((v-low)*perWidth), bins-1))]
		b[0], b[1], b[2] = b[0]+1, b[1]+v, b[2]+v*v
	}
	edge, gain := f.bestEdge(&binned, func(s sums) float64 {
		mean := s[1] / s[0]
		return math.Log(s[0]*s[0]/max(s[2]/s[0]-mean*mean, 1e-12)) / 2
	})
	return low + float64(edge)*width, gain
}

// radius finds the squared distance that best components a narrow normal from a wide
// one about it. It counts only if the gain is clear.
func (f *fit) radius(distances []float64) (at, gain float64) {
	var binned [bins]sums
	_, top := math.Frexp(slices.Max(distances))
	for _, v := range distances {
		_, exponent := math.Frexp(max(v, math.SmallestNonzeroFloat64))
		b := &binned[max(0, min(exponent-top+bins-1, bins-1))]
		b[0], b[2] = b[0]+1, b[2]+v
	}
	edge, gain := f.bestEdge(&binned, func(s sums) float64 {
		return math.Log(s[0]) - float64(len(f.Mean))/2*math.Log(max(s[2]/s[0], 1e-300))
	})
	if gain < overfitPenalty*f.optimism {
		return 0, math.Inf(-1)
	}
	return math.Ldexp(1, top+edge-bins), gain
}

// bestEdge scores each way to divide the bins, given a side's mean log density, weighted by its count.
// A lopsided cut must pay for itself at once, or it would peel off every tail.
func (f *fit) bestEdge(binned *[bins]sums, logDensity func(sums) float64) (edge int, gain float64) {
	var above [bins + 1]sums
	for b := bins - 1; b >= 0; b-- {
		for i, v := range binned[b] {
			above[b][i] = above[b+1][i] + v
		}
	}
	n := above[0][0]
	side := func(s sums) float64 { return s[0] * logDensity(s) }
	whole, gain := side(above[0]), math.Inf(-1)
	var below sums
	for b := 1; b < bins; b++ {
		for i, v := range binned[b-1] {
			below[i] += v
		}
		smaller := min(below[0], above[b][0])
		if smaller < leastPoints || binned[b-1][0] == 0 {
			continue
		}
		if g := side(below) + side(above[b]) - whole; g > gain && (smaller >= n/4 || g > 10) {
			edge, gain = b, g
		}
	}
	return edge, gain
}
