package plotting

import (
	"fmt"
	"math"

	"gonum.org/v1/plot"
)

// An axis holds the settings of one direction of a chart.
type axis struct {
	label  string
	log    bool
	limits *[2]float64
	ticks  []plot.Tick // nil for automatic ones
	whole  bool        // ticks fall on whole numbers only
	mute   bool        // ticks have no labels
	hidden bool
	zeroAt float64 // where a logarithmic axis shows zero, if anywhere
	offset float64 // left out of the ticks' labels

	variable string  // of a run, if that is what the axis shows
	circle   *circle // nil unless that variable is periodic
}

func (a axis) merge(b axis) axis {
	fill(&a.label, b.label)
	fill(&a.log, b.log)
	fill(&a.limits, b.limits)
	fill(&a.whole, b.whole)
	fill(&a.mute, b.mute)
	fill(&a.hidden, b.hidden)
	fill(&a.zeroAt, b.zeroAt)
	fill(&a.variable, b.variable)
	fill(&a.circle, b.circle)
	if a.ticks == nil {
		a.ticks = b.ticks
	}
	return a
}

// largest bounds the values that are drawn, so that differences cannot overflow.
const largest = 1e300

// shows reports whether v has a place on the axis.
func (a axis) shows(v float64) bool { return math.Abs(v) <= largest && (!a.log || v > 0) }

// forward maps a value to the scale on which the axis is even, and back undoes it.
func (a axis) forward(v float64) float64 {
	if a.log {
		return math.Log10(v)
	}
	return v
}

func (a axis) back(v float64) float64 {
	if a.log {
		return math.Pow(10, v)
	}
	return v
}

// bounds returns the user's limits in rising order, infinite where there is none.
func (a axis) bounds() (lo, hi float64) {
	lo, hi = math.Inf(-1), math.Inf(1)
	if a.limits == nil {
		return lo, hi
	}
	first, second := a.limits[0], a.limits[1]
	if a.reversed() {
		first, second = second, first
	}
	if a.shows(first) {
		lo = first
	}
	if a.shows(second) {
		hi = second
	}
	return lo, hi
}

func (a axis) reversed() bool { return a.limits != nil && a.limits[0] > a.limits[1] }

// spaced returns n values from lo to hi that look evenly spaced on the axis.
func (a axis) spaced(lo, hi float64, n int) []float64 {
	values := make([]float64, n)
	from, to := a.forward(lo), a.forward(hi)
	for i := range values {
		values[i] = a.back(from + (to-from)*float64(i)/float64(max(n-1, 1)))
	}
	values[0], values[n-1] = lo, hi
	return values
}

// An extent gathers the range of the data along an axis.
type extent struct {
	axis
	lo, hi           float64
	from, to         float64 // the user's limits
	flushLo, flushHi float64 // ends that need no margin
	rejected         bool    // a finite value had no logarithm
}

func newExtent(a axis) *extent {
	e := &extent{axis: a, lo: math.Inf(1), hi: math.Inf(-1), flushLo: math.Inf(1), flushHi: math.Inf(-1)}
	e.from, e.to = a.bounds()
	return e
}

func (e *extent) add(v float64) {
	if !e.shows(v) {
		e.rejected = e.rejected || e.log && v <= 0 && finite(v)
		return
	}
	if v < e.lo {
		e.lo = v
	}
	if v > e.hi {
		e.hi = v
	}
}

// addFlush adds a value at which the axis may end exactly, such as a bar's foot.
func (e *extent) addFlush(v float64) {
	if e.add(v); e.shows(v) {
		e.flushLo, e.flushHi = min(e.flushLo, v), max(e.flushHi, v)
	}
}

func (e *extent) within(v float64) bool { return v >= e.from && v <= e.to }

func (e *extent) empty() bool { return e.lo > e.hi }

// span returns the ends of the axis, in rising order and distinct.
func (e *extent) span(name string) (lo, hi float64, err error) {
	if e.empty() && e.rejected {
		return 0, 0, fmt.Errorf("plotting: no %s value is above zero, so none fits a logarithmic axis; leave out Log%s", name, name)
	}
	lo, hi = 0, 1
	if !e.empty() {
		lo, hi = e.forward(e.lo), e.forward(e.hi)
	}
	fixedLo, fixedHi := finite(e.from), finite(e.to)
	if fixedLo {
		lo = e.forward(e.from)
		hi = max(hi, lo)
	}
	if fixedHi {
		hi = e.forward(e.to)
		lo = min(lo, hi)
	}
	below, above := 0.04*(hi-lo), 0.04*(hi-lo)
	if e.lo == e.flushLo {
		below = 0
	}
	if e.hi == e.flushHi {
		above = 0
	}
	if size := max(math.Abs(lo), math.Abs(hi)); hi-lo <= max(1e-13*size, 1/largest) {
		below = size / 10
		if e.log || size < 1e3/largest {
			below = 1
		}
		above = below
		fixedHi = fixedHi && !fixedLo
	}
	if !fixedLo {
		lo -= below
	}
	if !fixedHi {
		hi += above
	}
	if e.log {
		lo, hi = max(lo, -323), min(hi, 308)
	}
	return e.back(lo), e.back(hi), nil
}

// logScale is gonum's without the panic: zero lies infinitely far below.
type logScale struct{}

func (logScale) Normalize(lo, hi, v float64) float64 {
	return (math.Log(max(v, 0)) - math.Log(lo)) / (math.Log(hi) - math.Log(lo))
}

func (a axis) scale() plot.Normalizer {
	var scale plot.Normalizer = plot.LinearScale{}
	if a.log {
		scale = logScale{}
	}
	if a.reversed() {
		return plot.InvertedScale{Normalizer: scale}
	}
	return scale
}
