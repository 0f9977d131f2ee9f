package mixture

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
)

// rounding says how the values were rounded, where their least gap does not.
type rounding struct {
	step    float64 // of all the values; 0 leaves it to the least gap
	unit    float64 // the finest step, if there are coarser ones
	digits  int     // the significant digits that were kept, if that makes the steps unequal
	coarser []roundedShare
}

// A roundedShare is the part of the values that was rounded to a coarser step than the rest.
type roundedShare struct{ step, share float64 }

func findRounding(distinct *cells) rounding {
	unit := decimalUnit(distinct)
	if digits := keptDigits(distinct, unit); digits > 0 {
		return rounding{unit: unit, digits: digits}
	}
	if step := latticeStep(distinct); step > 0 {
		return rounding{step: step, unit: step, coarser: estimateShares(distinct, step, preferredAbove(distinct, step))}
	}
	return rounding{unit: unit, coarser: estimateShares(distinct, unit, preferredAbove(distinct, unit))}
}

// isUneven is true if the values stand for intervals of more than one width.
func (r rounding) isUneven() bool { return r.digits > 0 || r.coarser != nil }

func preferredSteps(distinct *cells) []float64 {
	return preferredAbove(distinct, decimalUnit(distinct))
}

// intervals returns those that could have given a reading whose finest cell has the given width. Their
// weights are the chances of each step, if the density is level across them, and so sum to one.
func (r rounding) intervals(of reading, width float64) []interval {
	around := func(width, weight float64) interval {
		return interval{of.value - width/2, of.value + width/2, of.errorVariance, weight}
	}
	switch of.limit {
	case atMost:
		return []interval{{math.Inf(-1), of.value, of.errorVariance, 1}}
	case atLeast:
		return []interval{{of.value, math.Inf(1), of.errorVariance, 1}}
	case noLimit:
	}
	if r.digits > 0 {
		// The step changes at a power of ten, so each end takes it from its own side.
		below, above := max(r.unit, lastDigit(of.value-r.unit/2, r.digits)), max(r.unit, lastDigit(of.value+r.unit/2, r.digits))
		return []interval{{of.value - below/2, of.value + above/2, of.errorVariance, 1}}
	}
	finest := 1.0
	for _, c := range r.coarser {
		finest -= c.share
	}
	intervals := []interval{around(width, max(finest*r.unit, leastPositive))}
	total := intervals[0].weight
	for _, c := range r.coarser {
		if isMultiple(of.value, c.step) {
			intervals, total = append(intervals, around(c.step, c.share*c.step)), total+c.share*c.step
		}
	}
	for i := range intervals {
		intervals[i].weight /= total
	}
	return intervals
}

func (r rounding) String() string {
	var parts []string
	for _, c := range r.coarser {
		parts = append(parts, fmt.Sprintf("about %.0f%% of the values were rounded to steps of %.3g", 100*c.share, c.step))
	}
	return strings.Join(parts, ", and ")
}

// lastDigit is the step at y of numbers with so many significant digits.
func lastDigit(y float64, digits int) float64 {
	return math.Pow10(int(math.Floor(math.Log10(math.Abs(y)))) + 1 - digits)
}

// keptDigits returns the number of significant digits to which tied data were rounded, or 0 if they all have one step.
func keptDigits(c *cells, unit float64) int {
	if floats.Max(c.counts) == 1 {
		return 0
	}
nextCount:
	for digits := 1; digits < significantDigits; digits++ {
		chance := 1.0 // that values in steps of unit would all end in so many zeros
		for _, y := range c.centres {
			if y == 0 {
				continue
			}
			step := lastDigit(y, digits)
			if !isMultiple(y, step) {
				continue nextCount
			}
			chance *= min(1, unit/step)
		}
		if chance < falseAlarm {
			return digits
		}
		break
	}
	return 0
}

// significantDigits is the most that are looked at. Beyond it, floating point blurs what is a multiple.
const significantDigits = 9

func isMultiple(y, step float64) bool { return math.Abs(y/step-math.Round(y/step)) < 1e-6 }

// roundSteps returns …0.5, 1, 5, 10, 50…, from the last significant digit up to the values' range.
// These are the steps that people round to, and each is a multiple of the one before.
func roundSteps(c *cells) (steps []float64) {
	least, most := c.centres[0], c.centres[len(c.centres)-1]
	for power := int(math.Ceil(math.Log10(max(-least, most)))) - significantDigits; math.Pow10(power) <= most-least; power++ {
		steps = append(steps, math.Pow10(power), 5*math.Pow10(power))
	}
	return steps
}

// decimalUnit is the coarsest step that divides every value: the least gap, or else a round step.
// If none does, it is the last significant digit.
func decimalUnit(c *cells) float64 {
	divides := func(step float64) bool {
		return !slices.ContainsFunc(c.centres, func(y float64) bool { return !isMultiple(y, step) })
	}
	steps := roundSteps(c)
	if len(steps) == 0 {
		return c.width
	}
	unit := steps[0]
	for _, step := range steps {
		if divides(step) {
			unit = step
		}
	}
	if gap := unit * math.Round(c.width/unit); gap > unit && divides(gap) {
		return gap
	}
	return unit
}

// preferredAbove returns the round steps, coarser than unit, whose multiples are too common for chance.
func preferredAbove(c *cells, unit float64) (preferred []float64) {
	steps := roundSteps(c)
	for i := 0; i+1 < len(steps); i++ {
		if step := steps[i]; step > 1.5*unit && isMultiple(step/unit, 1) && c.prefers(step, steps[i+1], unit) {
			preferred, unit = append(preferred, step), step
		}
	}
	return preferred
}

// prefers tests whether, among the multiples of unit, those of step are too common. Multiples of
// the next step are left out, since they would be common anyway if that step were preferred.
func (c *cells) prefers(step, next, unit float64) bool {
	const leastMultiples = 3 // fewer could be heaps
	const leastExcess = 1.3  // a smaller preference does no harm, however significant
	const unevenAbove = 3    // standard errors
	// A value counts as on a multiple, or by its distance from the nearest, in steps.
	var on, fullest, multiples, off, offsets, others float64
	for i, y := range c.centres {
		count, multiple := c.counts[i], step*math.Round(y/step)
		if isMultiple(multiple, next) {
			continue
		}
		if isMultiple(y, step) {
			on, fullest, multiples = on+count, max(fullest, count), multiples+1
			continue
		}
		if isMultiple(y, unit) {
			off += count
		}
		offsets, others = offsets+count*math.Abs(y-multiple)/step, others+count
	}
	if multiples < leastMultiples {
		return false
	}
	on -= fullest * (1 - 1/multiples) // one heap is no preference
	chance := unit / step
	if on < leastExcess*chance*(on+off) || mathext.RegIncBeta(on, off+1, chance) > falseAlarm {
		return false
	}
	// Narrow groups at round numbers also fill the multiples, but they crowd the other values close to them.
	// Values that are spread evenly lie a quarter of a step away, or more, with a variance of 1/48.
	return others == 0 || offsets/others > 0.25-unevenAbove/math.Sqrt(48*others)
}

func (c *cells) multiplesOf(step float64) *cells {
	multiples := &cells{width: step}
	for i, y := range c.centres {
		if isMultiple(y, step) {
			multiples.centres, multiples.counts = append(multiples.centres, y), append(multiples.counts, c.counts[i])
		}
	}
	return multiples
}

// estimateShares finds the share that was rounded to each step from the excess of its multiples.
func estimateShares(c *cells, unit float64, steps []float64) (shares []roundedShare) {
	n, finerMultiples := floats.Sum(c.counts), 1.0
	atLeast := []float64{1} // the share rounded to each step or a coarser one
	for i, step := range steps {
		multiples, chance := floats.Sum(c.multiplesOf(step).counts)/n, unit/step
		atLeast = append(atLeast, min(max((multiples-chance*finerMultiples)/(1-chance), 0), atLeast[i]))
		unit, finerMultiples = step, multiples
	}
	atLeast = append(atLeast, 0)
	for i, step := range steps {
		if share := atLeast[i+1] - atLeast[i+2]; share > 0 {
			shares = append(shares, roundedShare{step, share})
		}
	}
	return shares
}
