package plotting

import (
	"cmp"
	"math"
	"strings"

	"modehop/internal/digits"
)

// withOffset returns the axis as the static picture shows it from lo to hi. If
// that range is narrow and far from zero, as one of Julian dates is, whole labels
// would leave room for one tick. A round number then moves from the ticks into
// the axis's label.
func (a axis) withOffset(lo, hi float64) axis {
	span, size := hi-lo, min(math.Abs(lo), math.Abs(hi))
	if a.ticks != nil || a.hidden || a.zeroAt != 0 || !(size > 1e4*span) {
		return a
	}
	place := int(math.Ceil(math.Log10(span))) + 1
	if size >= 1 && span >= 1e-4 {
		place = max(place, 0)
	}
	unit := math.Pow10(place)
	a.offset = math.Copysign(math.Floor(size/unit)*unit, lo)
	if a.mute {
		return a
	}
	text, sign := decimal(math.Abs(a.offset), max(-place, 0)), " − "
	if size < 1e-3 || size >= 1e12 {
		text = scientific(math.Abs(a.offset), digits.Exponent(size, 15)-place+1)
	}
	if lo < 0 {
		sign = " + "
	}
	a.label = cmp.Or(a.label, "value") + sign + text
	return a
}

// precise writes v as number does, or with more digits if it takes those to tell
// values apart that differ by spread.
func precise(v, spread float64) string {
	if spread = math.Abs(spread); !(spread > 0) || math.Abs(v) < 20*spread {
		return number(v)
	}
	return typographic(digits.BySpread(v, spread))
}

// typographic gives a number a true minus sign.
func typographic(text string) string { return strings.ReplaceAll(text, "-", "−") }
