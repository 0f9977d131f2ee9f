// Package digits writes numbers to the precision that their spread calls for,
// however far from zero they lie.
package digits

import (
	"math"
	"strconv"
	"strings"
)

// most is the number of significant digits that tells any two float64 values apart.
const most = 17

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// Exponent returns the power of ten of x's first digit, once x is rounded to n
// significant digits.
func Exponent(x float64, n int) int {
	_, text, _ := strings.Cut(strconv.FormatFloat(x, 'e', n-1, 64), "e")
	power, _ := strconv.Atoi(text) // 0 for NaN and the infinities, which have no exponent
	return power
}

// Fixed writes x with so many decimals, and never as a negative zero.
func Fixed(x float64, decimals int) string {
	text := strconv.FormatFloat(x, 'f', max(decimals, 0), 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// Significant writes x to n significant digits, without trailing zeros. A whole
// part of up to nine digits is written in full.
func Significant(x float64, n int) string {
	switch {
	case math.IsNaN(x):
		return "NaN"
	case math.IsInf(x, 1):
		return "∞"
	case math.IsInf(x, -1):
		return "-∞"
	}
	power := Exponent(x, n)
	if power < -4 || power > 8 {
		return strconv.FormatFloat(x, 'g', n, 64)
	}
	text := Fixed(x, n-1-power)
	if strings.Contains(text, ".") {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}

// Alone writes a number that has no known spread. It gets six significant
// digits, but one of the size of a date or a time stamp keeps four decimals.
func Alone(x float64) string {
	if power := Exponent(x, 6); power >= 4 && power < 15 {
		return Significant(x, min(power+5, 15))
	}
	return Significant(x, 6)
}

// BySpread writes x down to the third significant digit of spread, such as the
// width of an interval or of an axis.
func BySpread(x, spread float64) string {
	if !finite(x) || !finite(spread) || spread == 0 {
		return Alone(x)
	}
	return downTo(x, Exponent(spread, 3)-2)
}

// WithError writes "value ± error", down to the error's second significant digit.
func WithError(value, stdErr float64) string {
	if !finite(value) {
		return strconv.FormatFloat(value, 'g', -1, 64) + " ± " + strconv.FormatFloat(stdErr, 'g', 2, 64)
	}
	if !(stdErr > 0) || !finite(stdErr) {
		return Alone(value) + " ± " + strconv.FormatFloat(stdErr, 'g', -1, 64)
	}
	last := Exponent(stdErr, most) - 1
	if last < -9 || last > 6 || math.Abs(value) >= 1e17 {
		text := "0"
		if n := Exponent(value, most) - last; n >= 0 && value != 0 {
			text = strconv.FormatFloat(value, 'e', min(n, most-1), 64)
		}
		return text + " ± " + strconv.FormatFloat(stdErr, 'e', 1, 64)
	}
	return Fixed(value, -last) + " ± " + Fixed(stdErr, -last)
}

// downTo writes a finite x so that its last digit stands for 10^last.
func downTo(x float64, last int) string {
	power := Exponent(x, most)
	if x != 0 {
		last = max(last, power-most+1)
	}
	tiny := last < -6 && (power < -4 || x == 0)
	huge := power > 8 && last > 0
	switch {
	case !tiny && !huge:
		return Fixed(x, -last)
	case x == 0 || power < last:
		return "0"
	}
	return strconv.FormatFloat(x, 'e', power-last, 64)
}

// scientific writes x with an exponent, to n significant digits without trailing zeros.
func scientific(x float64, n int) string {
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', n-1, 64), "e")
	if strings.Contains(mantissa, ".") {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	return mantissa + "e" + power
}
