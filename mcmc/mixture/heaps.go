package mixture

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"modehop/internal/digits"
)

// A heap is a value that is repeated far more often than its neighbours. No continuous
// distribution explains it, and a component that shrinks onto it distorts the others.
type heap struct {
	value, count float64
	limit        limit   // if it is the least or the greatest value, and the others run up to it
	bound        float64 // of the limit: the value, or the edge of its cell
}

const (
	// A heap holds leastHeap values and leastHeapShare of the data, or else largeHeap
	// values. Resampled or duplicated rows make smaller ties by chance.
	leastHeap, largeHeap, leastHeapShare = 5, 10, 0.01
	// heapRatio is how many times the count that its neighbours suggest a heap must hold.
	// A group whose standard deviation is 0.4 of the rounding step stays below it.
	heapRatio = 3
	// falseAlarm is the chance allowed for finding a heap, or a rounding step, that is not there.
	falseAlarm = 1e-4
	// neighbourhood is the number of distinct values on one side that give the local density.
	neighbourhood = 5
	// limitGap is the widest gap, in mean spacings of the next values, that still lets a heap
	// at one end be a limit. A continuous sample leaves a wider one less than once in 100.
	limitGap = 8
)

// findHeaps takes the distinct values, and the step to which they were rounded, or 0.
func findHeaps(all *cells, resolution float64) (heaps []heap) {
	n, steps := floats.Sum(all.counts), preferredSteps(all)
	// Where round numbers are preferred, a value is compared only with others as round.
	asRound := []*cells{all}
	for _, step := range steps {
		asRound = append(asRound, all.multiplesOf(step))
	}
	width := max(all.width, cmp.Or(resolution, latticeStep(all)))
	for i, y := range all.centres {
		count := all.counts[i]
		if count < min(max(leastHeap, leastHeapShare*n), largeHeap) {
			continue
		}
		peers := all
		for j, step := range steps {
			if isMultiple(y, step) {
				peers = asRound[j+1]
			}
		}
		at := nearest(peers.centres, y)
		if count < heapRatio*peers.extrapolated(at) || poissonTail(count, peers.expected(at, max(peers.width, width)))*float64(len(all.centres)) > falseAlarm {
			continue
		}
		h := heap{value: y, count: count, limit: all.limitAt(i)}
		h.bound = y - float64(h.limit)*width/2
		heaps = append(heaps, h)
	}
	if len(all.centres)-len(heaps) < neighbourhood { // the data are discrete, and nothing would be left to fit
		return nil
	}
	return heaps
}

// extrapolated is the greatest count at value i that a normal curve through the neighbours on either side gives.
func (c *cells) extrapolated(i int) (most float64) {
	for _, side := range []int{-1, 1} {
		next, second, beyond := i+side, i+2*side, 0.0
		if next < 0 || next == len(c.centres) {
			continue
		}
		// A value across a gap is not the second neighbour, whose cell is then empty.
		if second >= 0 && second < len(c.centres) && math.Round((c.centres[second]-c.centres[i])/(c.centres[next]-c.centres[i])) <= 2 {
			beyond = c.counts[second]
		}
		most = max(most, c.counts[next]*max(1, math.Cbrt(c.counts[next]/(beyond+1))))
	}
	return most
}

// expected is the count in a cell at value i, from the density on its denser side.
func (c *cells) expected(i int, width float64) (most float64) {
	for _, side := range []int{-1, 1} {
		count := 0.0
		for j := i + side; j >= 0 && j < len(c.centres) && side*(j-i) <= neighbourhood; j += side {
			count += c.counts[j]
			most = max(most, count*width/math.Abs(c.centres[j]-c.centres[i]))
		}
	}
	return most
}

// poissonTail is the chance of count or more events.
func poissonTail(count, mean float64) float64 { return mathext.GammaIncReg(count, mean) }

// limitAt says whether a heap at value i looks like a limit, which the other values run up to.
func (c *cells) limitAt(i int) limit {
	last, spacings := len(c.centres)-1, min(2*neighbourhood, len(c.centres)-2)
	abuts := func(heap, next, further int) bool {
		return math.Abs(c.centres[next]-c.centres[heap])*float64(spacings) < limitGap*math.Abs(c.centres[further]-c.centres[next])
	}
	switch {
	case i == 0 && abuts(0, 1, 1+spacings):
		return atMost
	case i == last && abuts(last, last-1, last-1-spacings):
		return atLeast
	}
	return noLimit
}

// treatHeaps returns the readings with each heap made a limit or left out. The data
// cannot confirm either reading, so every heap is also a concern.
func (d *dataset) treatHeaps(readings []reading, heaps []heap) (kept []reading) {
	for i, r := range readings {
		at := slices.IndexFunc(heaps, func(h heap) bool { return r.limit == noLimit && isSame(r.value, h.value) })
		switch {
		case at < 0:
			kept = append(kept, r)
		case heaps[at].limit == noLimit:
			d.places[i] = setAside
		default:
			kept = append(kept, reading{heaps[at].bound, r.errorVariance, heaps[at].limit})
		}
	}
	const mostNamed = 5
	for _, h := range heaps[:min(len(heaps), mostNamed)] {
		d.concerns = append(d.concerns, h.advice(len(readings)))
	}
	if len(heaps) > mostNamed {
		d.concerns = append(d.concerns, fmt.Sprintf("There are %d more heaps. If the data were rounded, set Spec.Resolution to the coarsest step.", len(heaps)-mostNamed))
	}
	d.inferred = len(heaps) > 0
	return kept
}

func (h heap) advice(n int) string {
	const allDigits = 15 // that were written, so that the value can be searched for
	named := fmt.Sprintf("There is a heap of %.0f values at exactly %s (%.3g%% of the data). ", h.count, digits.Significant(h.value, allDigits), 100*h.count/float64(n))
	const asLimit = "The others run up to it, so it is taken as %s: each stands for a value at or %s it. If that is right, mark them in " +
		"Measurements.%s and call FitMeasurements. If they are a code or a class of their own, fit without them."
	switch h.limit {
	case atMost:
		return named + fmt.Sprintf(asLimit, "a detection limit", "below", "AtMost")
	case atLeast:
		return named + fmt.Sprintf(asLimit, "the top of the instrument's range", "above", "AtLeast")
	default:
		return named + "They are left out, and the groups describe the rest. If they are a code or a class of their own, fit without them. " +
			"If they mean \"below a detection limit\", put the limit in their place, mark them in Measurements.AtMost and call FitMeasurements."
	}
}
