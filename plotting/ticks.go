package plotting

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"modehop/plotting/internal/typeset"
)

// A ticker marks an axis with as many round numbers as its length has room for.
type ticker struct {
	axis
	horizontal bool
	length     vg.Length
}

func (t ticker) Ticks(lo, hi float64) []plot.Tick {
	var ticks []plot.Tick
	if t.ticks != nil {
		ticks = t.fitted(lo, hi)
	} else {
		spacing := vg.Length(42)
		if t.horizontal {
			spacing = 68
			if t.whole && hi-lo < 30 {
				spacing = 32
			}
		}
		count := max(3, int(t.length/spacing))
		for count < 8 && labelled(t.automatic(lo, hi, count)) < 3 {
			count++
		}
		for ; count >= 1; count-- {
			if ticks = t.automatic(lo, hi, count); !t.crowded(ticks, lo, hi) {
				break
			}
		}
	}
	if t.mute {
		for i := range ticks {
			ticks[i].Label = ""
		}
	}
	return ticks
}

func labelled(ticks []plot.Tick) int {
	return len(slices.DeleteFunc(ticks, plot.Tick.IsMinor))
}

func (t ticker) automatic(lo, hi float64, count int) []plot.Tick {
	switch {
	case t.offset != 0:
		return shifted(linearTicks(lo-t.offset, hi-t.offset, count, t.whole), t.offset, lo, hi)
	case t.circle != nil && !t.log:
		return t.circle.ticks(lo, hi, count)
	case !t.log:
		return linearTicks(lo, hi, count, t.whole)
	}
	if t.zeroAt == 0 {
		return logTicks(lo, hi, count)
	}
	ticks := slices.DeleteFunc(logTicks(lo, hi, count), func(k plot.Tick) bool {
		return math.Log(k.Value/t.zeroAt) < 0.05*math.Log(hi/lo)
	})
	return append([]plot.Tick{{Value: t.zeroAt, Label: "0"}}, ticks...)
}

// shifted moves ticks without changing their labels, and keeps them from lo to hi.
func shifted(ticks []plot.Tick, by, lo, hi float64) []plot.Tick {
	for i := range ticks {
		ticks[i].Value = min(max(ticks[i].Value+by, lo), hi)
	}
	return ticks
}

// fitted returns the given ticks, with their labels wrapped or thinned until
// they do not touch.
func (t ticker) fitted(lo, hi float64) []plot.Tick {
	given := slices.DeleteFunc(slices.Clone(t.ticks), func(k plot.Tick) bool { return !(k.Value >= lo && k.Value <= hi) })
	room := max(t.length/vg.Length(max(len(given), 1))-6, 44)
	if !t.horizontal {
		room = 140
	}
	for i := range given {
		given[i].Label = typeset.Wrap(tickText(), given[i].Label, room, 3)
	}
	for every := 1; every < len(given); every += 1 + every/8 {
		var kept []plot.Tick
		for i := 0; i < len(given); i += every {
			kept = append(kept, given[i])
		}
		if !t.crowded(kept, lo, hi) {
			return kept
		}
	}
	return given[:min(len(given), 1)]
}

func (t ticker) crowded(ticks []plot.Tick, lo, hi float64) bool {
	style := tickText()
	var lastAt, lastSize vg.Length
	for _, k := range ticks {
		if k.IsMinor() {
			continue
		}
		at, size := t.length*vg.Length(t.scale().Normalize(lo, hi, k.Value)), style.Height(k.Label)
		if t.horizontal {
			size = style.Width(k.Label) + 5
		}
		if lastSize > 0 && max(at-lastAt, lastAt-at) < (size+lastSize)/2 {
			return true
		}
		lastAt, lastSize = at, size
	}
	return false
}

// roundStep returns 1, 2 or 5 times a power of ten, near to rough.
func roundStep(rough float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, m := range []float64{1, 2, 5} {
		if rough <= 1.42*m*power {
			return m * power
		}
	}
	return 10 * power
}

func linearTicks(lo, hi float64, count int, whole bool) []plot.Tick {
	step := roundStep((hi - lo) / float64(count))
	if whole {
		step = max(step, 1)
	}
	size := max(math.Abs(lo), math.Abs(hi))
	place := int(math.Floor(math.Log10(step) + 1e-9))
	var ticks []plot.Tick
	first := math.Ceil(lo/step - 1e-9)
	for i := range 2*count + 2 {
		v := (first + float64(i)) * step
		if !(v <= hi+1e-9*step) {
			break
		}
		label := decimal(v, max(0, -place))
		if size < 1e4 { // these may be years
			label = strings.ReplaceAll(label, ",", "")
		}
		if size >= 2e6 && step >= 1e5 || size < 1e-3 { // scientific notation is shorter
			label = scientific(v, 1+int(math.Log10(size/step)+1))
		}
		ticks = append(ticks, plot.Tick{Value: min(max(v, lo), hi), Label: label})
	}
	return ticks
}

func logTicks(lo, hi float64, count int) []plot.Tick {
	decades := math.Log10(hi) - math.Log10(lo)
	if !(decades >= 0.9) || !finite(decades) {
		return linearTicks(lo, hi, count, false)
	}
	every := int(math.Ceil(decades / (1.3 * float64(count))))
	var ticks []plot.Tick
	for e := int(math.Floor(math.Log10(lo))); e <= int(math.Ceil(math.Log10(hi))); e++ {
		for m := 1; m <= 9; m++ {
			v := float64(m) * math.Pow10(e)
			if v < lo*(1-1e-9) || v > hi*(1+1e-9) {
				continue
			}
			k := plot.Tick{Value: min(max(v, lo), hi)}
			switch {
			case m == 1 && e%every == 0, (m == 2 || m == 5) && decades < min(2.6, 0.55*float64(count)):
				if k.Label = decimal(v, max(0, -e)); lo < 2e-4 || hi > 5e5 {
					k.Label = scientific(v, 1)
				}
			case every > 1 || decades > 7:
				continue
			}
			ticks = append(ticks, k)
		}
	}
	return ticks
}

func namedTicks(values []float64, labels []string) []plot.Tick {
	ticks := make([]plot.Tick, len(values))
	lo, hi := finiteRange(values)
	for i, v := range values {
		if ticks[i].Value = v; len(labels) > 0 {
			ticks[i].Label = labels[i]
		} else {
			ticks[i].Label = precise(v, hi-lo)
		}
	}
	return ticks
}

// number writes v to four significant digits, for people to read.
func number(v float64) string {
	size := math.Abs(v)
	switch {
	case !finite(v):
		return strconv.FormatFloat(v, 'g', -1, 64)
	case size >= 1e7 || size < 1e-4:
		return scientific(v, 4)
	case size >= 1000:
		return decimal(v, 0)
	}
	return strings.Replace(strconv.FormatFloat(v, 'g', 4, 64), "-", "−", 1)
}

// decimal writes v with a true minus sign, and commas between the thousands.
func decimal(v float64, places int) string {
	digits := strconv.FormatFloat(math.Abs(v), 'f', places, 64)
	if strings.Trim(digits, "0.") == "" {
		return "0"
	}
	if whole, _, _ := strings.Cut(digits, "."); len(whole) > 3 {
		for i := len(whole) - 3; i > 0; i -= 3 {
			digits = digits[:i] + "," + digits[i:]
		}
	}
	if v < 0 {
		return "−" + digits
	}
	return digits
}

// scientific writes v as 2.5×10⁻⁶, to at most the given number of digits.
func scientific(v float64, digits int) string {
	if v == 0 {
		return "0"
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', digits-1, 64), "e")
	if strings.Contains(mantissa, ".") {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	mantissa = strings.Replace(mantissa, "-", "−", 1)
	e, _ := strconv.Atoi(exponent)
	power := "10" + typeset.Superscript(strconv.Itoa(e))
	switch {
	case e == 0:
		return mantissa
	case mantissa == "1" || mantissa == "−1":
		return strings.TrimSuffix(mantissa, "1") + power
	}
	return mantissa + "×" + power
}
