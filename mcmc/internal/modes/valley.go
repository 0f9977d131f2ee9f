package modes

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat"
)

const (
	// leastDepth is the least ratio of the lower peak's density to the valley's.
	// Two equal normals reach it at 3.3 standard deviations apart.
	leastDepth = 2
	// significance is the log likelihood ratio that a valley needs, beyond what
	// the choice of its place and of the peak's could gain. It leaves room for
	// many directions, and for some correlation between the draws.
	significance = 10
)

// A valley is a stretch of sorted values with a denser stretch on each side. Each
// stretch is a number of spacings, from the value at an index.
type valley struct {
	start, spacings           int
	left, right, peakSpacings int
	// score is the log likelihood ratio, beyond what it needs to be significant.
	score float64
}

// valleys returns the significant valleys of sorted values, the best first: at
// most one for each size of valley and of peak. It compares spacings, so that it
// needs no bandwidth, and sees a narrow peak beside a wide one.
func valleys(x []float64) (found []valley) {
	n := len(x)
	before, after := make([]int, n), make([]int, n) // the densest stretch that ends by an index, and that starts from it
	for w := leastDraws - 1; 2*w+1 < n; w += w/2 + 1 {
		length := func(i int) float64 { return x[i+w] - x[i] }
		before[w], after[n-1-w] = 0, n-1-w
		for i := w + 1; i < n; i++ {
			if before[i] = before[i-1]; length(i-w) < length(before[i]) {
				before[i] = i - w
			}
			j := n - 1 - i
			if after[j] = after[j+1]; length(j) < length(after[j]) {
				after[j] = j
			}
		}
		for v := 1; v <= 2*w && 2*w+v < n; v *= 3 {
			best, ratio := valley{spacings: v, peakSpacings: w}, 0.0
			for i := w; i+v+w < n; i += 1 + v/8 {
				if floor, peak := x[i+v]-x[i], max(length(before[i]), length(after[i+v])); floor > ratio*peak && ratio < math.Inf(1) {
					best.start, best.left, best.right, ratio = i, before[i], after[i+v], floor/peak
				}
			}
			// Near an end there are few places to choose from, which spares a small mode.
			places := float64(min(best.start+v, n-best.start))
			choices := math.Log(places/float64(w)) + math.Log(places/float64(v))
			best.score = logLikelihoodRatio(float64(w), float64(v), min(ratio, 1e100)) - choices - significance
			if ratio*float64(w) > leastDepth*float64(v) && best.score > 0 {
				found = append(found, best)
			}
		}
	}
	slices.SortStableFunc(found, func(a, b valley) int { return cmp.Compare(b.score, a.score) })
	return found
}

// logLikelihoodRatio compares two Poisson rates with one, for w events in a unit
// length and v events in the given length.
func logLikelihoodRatio(w, v, length float64) float64 {
	pooled := (w + v) / (1 + length)
	return w*math.Log(w/pooled) + v*math.Log(v/length/pooled)
}

// flank is the number of values on each side of a cut that make up its
// surroundings: 3% of the smaller side, or enough to count.
func flank(split, n int) int {
	smaller := min(split, n-split)
	return min(max(2*leastDraws, smaller*3/100), (smaller+1)/2)
}

// cut returns the cut at the valley's lowest point, and the number of values below it.
func (v valley) cut(x []float64) (c cut, split int) {
	// Home in on the sparsest part, by halves, so that no single spacing misleads.
	start := v.start
	for span := v.spacings; span > 1; {
		half, from := span/2, start
		for i := from; i+half <= from+span; i++ {
			if x[i+half]-x[i] > x[start+half]-x[start] {
				start = i
			}
		}
		span = half
	}
	split = start + 1
	q := flank(split, len(x))
	around := x[split-q : split+q]
	length := around[2*q-1] - around[0]
	c = cut{at: x[start]/2 + x[split]/2, from: around[0] + length/4, to: around[2*q-1] - length/4, score: v.score}
	c.at = max(c.at, math.Nextafter(x[start], math.Inf(1)))
	central := sort.SearchFloat64s(around, c.to) - sort.SearchFloat64s(around, c.from)
	// With no valley, half of the values around would be central.
	c.clear = 10*central <= len(around)
	c.empty = c.clear && 4*(x[split]-x[start]) > length
	return c, split
}

// energyRises reports whether the energy is higher on each side of the valley's
// floor than at that side's peak. energies are in the order of the values.
func (v valley) energyRises(energies []float64, split int) bool {
	const (
		leastRise = 0.6 // a ring's edge selects draws near its crest, which lowers the energy by up to ½
		stdErrs   = 4.5 // of the mean of the two sides: a ring offers hundreds of valleys
	)
	n := len(energies)
	q := min(max(flank(split, n), v.spacings/2), split/2, (n-split)/2)
	top := func(peak, from, to int) []float64 {
		reach := max(v.peakSpacings/2, q, (to-from)/10)
		peak += v.peakSpacings / 2
		return energies[max(from, min(peak-reach, to-2)):min(to, max(peak+reach, from+2))]
	}
	left := newRise(top(v.left, 0, split-q), energies[split-q:split])
	right := newRise(top(v.right, split+q, n), energies[split:split+q])
	return min(left.mean, right.mean) > leastRise/2 && left.lowest+right.lowest > leastRise &&
		left.mean+right.mean > max(2*leastRise, stdErrs*math.Sqrt(left.variance+right.variance))
}

// A rise is the change in energy from a peak to a valley's floor.
type rise struct {
	mean, variance float64 // the variance is that of the mean
	// lowest is the change in the lowest decile. Where a winding ridge crosses the
	// floor at full height it is nil, though its far turns may raise the mean.
	lowest float64
}

func newRise(peak, floor []float64) rise {
	decile := func(x []float64) float64 { return slices.Sorted(slices.Values(x))[len(x)/10] }
	low, lowVariance := stat.MeanVariance(peak, nil)
	high, highVariance := stat.MeanVariance(floor, nil)
	return rise{high - low, highVariance/float64(len(floor)) + lowVariance/float64(len(peak)), decile(floor) - decile(peak)}
}
