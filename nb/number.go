package nb

import (
	"math"
	"reflect"
	"strconv"
	"strings"

	"modehop/mcmc"
)

// asNumber returns the value of any integer or floating-point type.
func asNumber(value any) (x float64, ok bool) {
	switch v := reflect.ValueOf(value); {
	case v.CanInt():
		return float64(v.Int()), true
	case v.CanUint():
		return float64(v.Uint()), true
	case v.CanFloat():
		return v.Float(), true
	}
	return 0, false
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// exponent returns the power of ten of x's first digit, once x is rounded to
// so many digits.
func exponent(x float64, digits int) int {
	_, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', digits-1, 64), "e")
	n, _ := strconv.Atoi(power)
	return n
}

func fixed(x float64, decimals int) string {
	text := strconv.FormatFloat(x, 'f', max(decimals, 0), 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// formatFloat writes x to so many significant digits, and its whole part in full.
func formatFloat(x float64, digits int) string {
	switch {
	case math.IsNaN(x):
		return "NaN"
	case math.IsInf(x, 1):
		return "∞"
	case math.IsInf(x, -1):
		return "-∞"
	}
	power := exponent(x, digits)
	if power < -4 || power > 8 {
		return strconv.FormatFloat(x, 'g', digits, 64)
	}
	text := fixed(x, digits-1-power)
	if strings.Contains(text, ".") {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}

// formatEstimate leaves out an error that is nothing, or mere rounding.
func formatEstimate(e mcmc.Estimate) string {
	switch {
	case !finite(e.Value) || e.StdErr <= 1e-14*math.Abs(e.Value):
		return formatFloat(e.Value, 6)
	case math.IsNaN(e.StdErr):
		return formatFloat(e.Value, 4) + " ± ?"
	case !finite(e.StdErr):
		return formatFloat(e.Value, 4) + " ± ∞"
	}
	return e.String()
}

// columnFormat returns a format under which the numbers' decimal points line
// up, if they are near enough in size: the largest gets four digits or more,
// and the smallest three.
func columnFormat(numbers []float64) func(float64) string {
	each := func(x float64) string { return formatFloat(x, 4) }
	lowest, highest := math.MaxInt32, math.MinInt32
	for _, x := range numbers {
		if finite(x) && x != 0 {
			lowest, highest = min(lowest, exponent(x, 4)), max(highest, exponent(x, 4))
		}
	}
	if lowest > highest || highest-lowest > 3 || lowest < -4 || highest > 8 {
		return each
	}
	decimals := 0
	for _, x := range numbers {
		_, fraction, _ := strings.Cut(fixed(x, max(3-highest, 2-lowest)), ".")
		decimals = max(decimals, len(strings.TrimRight(fraction, "0")))
	}
	return func(x float64) string {
		if !finite(x) {
			return each(x)
		}
		return fixed(x, decimals)
	}
}
