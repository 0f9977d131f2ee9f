package digits

import (
	"math"
	"slices"
	"strings"
)

// Quantiles writes a few points of one distribution, such as its median and the
// ends of an interval, to three digits of their range. Points that crowd
// together, or against zero as those of a skewed scale do, get more.
func Quantiles(values ...float64) []string {
	sorted := distinct(values)
	texts := make([]string, len(values))
	for i, x := range values {
		if len(sorted) < 2 || !finite(x) {
			texts[i] = Alone(x)
			continue
		}
		low, high := sorted[0], sorted[len(sorted)-1]
		spread := high - low
		nearest := spread
		for _, other := range sorted {
			if other != x {
				nearest = min(nearest, math.Abs(other-x))
			}
		}
		if low > 0 || high < 0 {
			nearest = min(nearest, math.Abs(x))
		}
		if nearest < spread/20 {
			spread = nearest
		}
		texts[i] = BySpread(x, spread)
	}
	return texts
}

// Column returns a format for the numbers of a table's column. The largest gets
// four digits or more, and the smallest three. Numbers that lie close together,
// far from zero, get three digits of their range and two of their usual gap. The
// decimal points line up if the numbers are near enough in size.
func Column(numbers []float64) func(float64) string {
	sorted := distinct(numbers)
	lowest, highest := math.MaxInt32, math.MinInt32
	for _, x := range sorted {
		if x != 0 {
			lowest, highest = min(lowest, Exponent(x, 4)), max(highest, Exponent(x, 4))
		}
	}
	if lowest > highest {
		return func(x float64) string { return Significant(x, 4) }
	}
	last := min(highest-3, lowest-2)
	crowded, isCrowded := lastDigitOfCrowd(sorted)
	if isCrowded {
		last = min(last, crowded)
	}
	if highest-lowest > 3 || lowest < -4 || highest > 8 && (last > 0 || highest > 15) {
		return func(x float64) string {
			if isCrowded {
				return Significant(x, min(max(4, Exponent(x, 4)-crowded+1), most))
			}
			return Significant(x, 4)
		}
	}
	decimals := decimalsUsed(sorted, -max(last, highest-most+1))
	return func(x float64) string {
		if !finite(x) {
			return Significant(x, 4)
		}
		return Fixed(x, decimals)
	}
}

// lastDigitOfCrowd reports whether the middle half of the numbers lies close
// together for its size, and if so the power of ten down to which to write them.
// The outer quarters are left out so that a stray zero among dates does not count.
func lastDigitOfCrowd(sorted []float64) (last int, crowded bool) {
	middle := sorted[len(sorted)/4 : len(sorted)-len(sorted)/4]
	low, high := middle[0], middle[len(middle)-1]
	size := max(math.Abs(low), math.Abs(high))
	if high-low <= 1e-14*size { // one number, but for rounding
		return -4, size >= 1e4 && size < 1e11
	}
	if high-low > size/100 {
		return 0, false
	}
	gaps := make([]float64, len(middle)-1)
	for i := range gaps {
		gaps[i] = middle[i+1] - middle[i]
	}
	slices.Sort(gaps)
	return min(Exponent(high-low, 3)-2, Exponent(gaps[len(gaps)/2], 2)-1), true
}

// Ticks writes the ticks of a linear axis with the fewest digits that place each
// within a hundredth of the step between them.
func Ticks(values []float64) []string {
	sorted := distinct(values)
	texts := make([]string, len(values))
	step := math.Inf(1)
	for i := 1; i < len(sorted); i++ {
		step = min(step, sorted[i]-sorted[i-1])
	}
	if !finite(step) {
		for i, x := range values {
			texts[i] = Alone(x)
		}
		return texts
	}
	last := Exponent(step, 3) - 2
	highest := Exponent(max(-sorted[0], sorted[len(sorted)-1]), most)
	plain := highest >= -4 && (highest < 7 || last <= 0 && highest < 15)
	decimals := decimalsUsed(sorted, -last)
	for i, x := range values {
		switch {
		case !finite(x):
			texts[i] = Alone(x)
		case plain:
			texts[i] = Fixed(x, decimals)
		case math.Abs(x) < step/100:
			texts[i] = "0"
		default:
			texts[i] = scientific(x, min(max(Exponent(x, most)-last+1, 1), most))
		}
	}
	return texts
}

// decimalsUsed is the number of decimals, up to a limit, after which all the
// numbers have only zeros.
func decimalsUsed(numbers []float64, limit int) (decimals int) {
	for _, x := range numbers {
		_, fraction, _ := strings.Cut(Fixed(x, limit), ".")
		decimals = max(decimals, len(strings.TrimRight(fraction, "0")))
	}
	return decimals
}

// distinct returns the different finite values, in order.
func distinct(values []float64) []float64 {
	sorted := slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return !finite(x) })
	slices.Sort(sorted)
	return slices.Compact(sorted)
}
