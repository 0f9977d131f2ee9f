package plotting

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg/draw"
)

// Histogram draws the distribution of values, scaled as a density so that an
// exact density can be laid over it. It has about 2√n bins, from 10 to 100, or
// as many as [Chart.Bins] asks for. Whole numbers in a short range get a bar
// each, whose height is their share.
//
// The bins cover the range of [Chart.XLim], if that is narrower than the data's.
// With [Chart.Bins] too they cover exactly that range, so overlaid histograms share them.
// Otherwise a few far outliers are left out of view, and the axis says how many.
func Histogram[T Number](values []T) Chart {
	c := histogram(floats(values), 100)
	c.y.label = "density"
	return c.wholeAxes(integral[T](), false)
}

func histogram(x []float64, mostBins int) Chart {
	return layered("histogram", series, func(v view) ([]shape, error) {
		s := survey(x, v.x)
		if s.n == 0 {
			return []shape{&dots{xy: xy{x: x, y: make([]float64, len(x))}}}, nil
		}
		bins := v.style.bins
		if bins == 0 && s.whole && !v.x.log && s.hi-s.lo <= 200 {
			return []shape{s.shares(x)}, nil
		}
		if limits := v.x.limits; bins > 0 && limits != nil && v.x.shows(limits[0]) && v.x.shows(limits[1]) {
			s.lo, s.hi = min(limits[0], limits[1]), max(limits[0], limits[1])
		}
		fill(&bins, min(max(int(2*math.Sqrt(float64(s.n))), 10), mostBins))
		if s.lo == s.hi {
			bins = 21 // so that the value stands out as a spike in the middle one
		}
		s = s.widened(v.x)
		edges, heights := v.x.spaced(s.lo, s.hi, bins+1), s.count(x, v.x, bins)
		for i := range heights {
			heights[i] /= float64(s.n) * (edges[i+1] - edges[i])
		}
		return s.noted(steps(edges, make([]float64, bins), heights)), nil
	})
}

// A sample summarises the values that an axis can show.
type sample struct {
	n       int
	lo, hi  float64 // the range in view
	whole   bool    // all are whole numbers
	omitted int     // outliers beyond lo and hi
}

func survey(x []float64, a axis) sample {
	s := sample{lo: math.Inf(1), hi: math.Inf(-1), whole: true}
	for _, v := range x {
		if !a.shows(v) {
			continue
		}
		if s.n++; v < s.lo {
			s.lo = v
		}
		if v > s.hi {
			s.hi = v
		}
		s.whole = s.whole && v == math.Trunc(v) && math.Abs(v) < 1e15
	}
	if s.n == 0 {
		return s
	}
	if a.limits != nil {
		s.lo, s.hi = a.narrow(s.lo, s.hi)
	} else if !a.log && (!s.whole || s.hi-s.lo > 200) {
		s.trim(x)
	}
	return s
}

// trim narrows the range when a heavy tail would squeeze all but 1% of the
// values into a tenth of the picture.
func (s *sample) trim(x []float64) {
	if s.n < 500 {
		return
	}
	lo, hi := quantileRange(x, 0.005)
	if lo == hi || s.hi-s.lo < 10*(hi-lo) {
		return
	}
	margin := (hi - lo) / 4
	s.lo, s.hi = max(s.lo, lo-margin), min(s.hi, hi+margin)
	s.omitted = beyond(x, s.lo, s.hi)
}

func beyond(x []float64, lo, hi float64) (count int) {
	for _, v := range x {
		if finite(v) && (v < lo || v > hi) {
			count++
		}
	}
	return count
}

// withOutliers adds to an axis's label the number of values that it leaves out.
func withOutliers(label string, count int) string {
	if count == 0 {
		return label
	}
	return strings.TrimSpace(label + " (" + number(float64(count)) + " out of view)")
}

// noted adds to shapes a remark on the outliers, if there are any.
func (s sample) noted(shapes ...shape) []shape {
	if s.omitted > 0 {
		shapes = append(shapes, &outliers{count: s.omitted})
	}
	return shapes
}

// widened gives some width to a range that has next to none.
func (s sample) widened(a axis) sample {
	lo, hi := a.forward(s.lo), a.forward(s.hi)
	if size := max(math.Abs(lo), math.Abs(hi)); hi-lo <= max(1e-12*size, 1e3/largest) {
		half := size / 20
		if a.log || size < 1e6/largest {
			half = 0.5
		}
		s.lo, s.hi = a.back(lo-half), a.back(hi+half)
	}
	return s
}

// binner returns a function from a value to its bin, or to −1 if it has none.
func (s sample) binner(a axis, bins int) func(float64) int {
	lo := a.forward(s.lo)
	scale := float64(bins) / (a.forward(s.hi) - lo)
	return func(v float64) int {
		if !(v >= s.lo && v <= s.hi) {
			return -1
		}
		return min(max(int((a.forward(v)-lo)*scale), 0), bins-1)
	}
}

func (s sample) count(x []float64, a axis, bins int) []float64 {
	counts, bin := make([]float64, bins), s.binner(a, bins)
	for _, v := range x {
		if i := bin(v); i >= 0 {
			counts[i]++
		}
	}
	return counts
}

// shares draws a bar for each whole number.
func (s sample) shares(x []float64) *boxes {
	s.lo, s.hi = math.Ceil(s.lo)-0.5, math.Floor(s.hi)+0.5
	bars := &boxes{pale: true, outlined: true}
	for i, n := range s.count(x, axis{}, max(int(s.hi-s.lo), 1)) {
		left := s.lo + float64(i)
		bars.list = append(bars.list, box{x0: left, x1: left + 1, y1: n / float64(s.n)})
	}
	return bars
}

// quantileRange estimates the quantiles p and 1−p from at most 20,000 values.
func quantileRange(x []float64, p float64) (lo, hi float64) {
	var some []float64
	for i := 0; i < len(x); i += len(x)/20000 | 1 {
		if finite(x[i]) {
			some = append(some, x[i])
		}
	}
	if len(some) == 0 {
		return 0, 0
	}
	slices.Sort(some)
	k := int(p * float64(len(some)))
	return some[k], some[len(some)-1-k]
}

// outliers stands for values that lie out of view. The axis's label reports them.
type outliers struct{ count int }

func (*outliers) extend(_, _ *extent)    {}
func (*outliers) draw(surface, style)    {}
func (*outliers) key(draw.Canvas, style) {}
