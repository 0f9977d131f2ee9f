package plotting

import (
	"math"
	"slices"
)

// A packed column holds numbers as Start + k·Step. Each k is written in Digits
// characters of base 64, where the largest stands for a gap. With no digits, k
// is the index.
type packed struct {
	Start  float64 `json:"start"`
	Step   float64 `json:"step"`
	Digits int     `json:"digits,omitempty"`
	Text   string  `json:"text,omitempty"`
}

const base64Digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"

func (d *xy) size() int { return len(d.y) }

func (e *liveEncoder) pack(points xy, digits int) []packed {
	if len(points.y) <= 50 {
		digits = 6
	}
	y := pack(points.y, e.y, e.y0, e.y1, digits)
	if points.x == nil && !e.x.log {
		return []packed{{Start: points.first, Step: points.step}, y}
	}
	x := make([]float64, len(points.y))
	for i := range x {
		x[i] = points.xAt(i)
	}
	return []packed{pack(x, e.x, e.x0, e.x1, digits), y}
}

// pack encodes values on an axis that runs from lo to hi. Whole numbers stay
// exact. Values far outside the axis are brought nearer, to save the precision
// for those in view.
func pack(values []float64, a axis, lo, hi float64, digits int) packed {
	lo, hi = a.forward(lo), a.forward(hi)
	place := func(v float64) float64 { return min(max(a.forward(v), lo-4*(hi-lo)), hi+4*(hi-lo)) }
	least, greatest, whole := math.Inf(1), math.Inf(-1), true
	for _, v := range values {
		if a.shows(v) {
			v = place(v)
			least, greatest, whole = min(least, v), max(greatest, v), whole && v == math.Trunc(v)
		}
	}
	p := packed{Step: 1, Digits: 1}
	gap := func() int64 { return 1<<(6*p.Digits) - 1 }
	if least <= greatest {
		for p.Start = least; p.Digits < digits && (!whole || greatest-least >= float64(gap())); {
			p.Digits++
		}
		if span := greatest - least; span > 0 && (!whole || span >= float64(gap())) {
			p.Step = max(span/float64(gap()-1), math.SmallestNonzeroFloat64)
		}
	}
	text := make([]byte, 0, len(values)*p.Digits)
	for _, v := range values {
		k := gap()
		if a.shows(v) {
			k = min(int64(math.Round((place(v)-p.Start)/p.Step)), k-1)
		}
		for shift := 6 * (p.Digits - 1); shift >= 0; shift -= 6 {
			text = append(text, base64Digits[k>>shift&63])
		}
	}
	p.Text = string(text)
	return p
}

func (d *xy) pick(indices []int) xy {
	out := xy{x: make([]float64, len(indices)), y: make([]float64, len(indices))}
	for k, i := range indices {
		out.x[k], out.y[k] = d.xAt(i), d.y[i]
	}
	return out
}

// extremes cuts a series into stretches and keeps the least and greatest of
// each, in their order: at most room values in all.
func (e *liveEncoder) extremes(d xy, room int) (kept xy, stretch int) {
	stretch = 2 * ((len(d.y) + room - 3) / (room - 2))
	var picks []int
	for start := 0; start < len(d.y); start += stretch {
		lo, hi := start, start
		for i := start; i < min(start+stretch, len(d.y)); i++ {
			switch v := d.y[i]; {
			case !e.y.shows(v):
			case !e.y.shows(d.y[lo]):
				lo, hi = i, i
			case v < d.y[lo]:
				lo = i
			case v > d.y[hi]:
				hi = i
			}
		}
		picks = append(picks, min(lo, hi), max(lo, hi))
	}
	if kept = d.pick(picks); d.x == nil { // even spacing costs no characters
		kept.x, kept.first, kept.step = nil, d.first, d.step*float64(stretch/2)
	}
	return kept, stretch
}

// unit returns the place of point i in the panel, from 0 to 1 each way.
func (e *liveEncoder) unit() func(d *xy, i int) (x, y float64, ok bool) {
	x0, y0 := e.x.forward(e.x0), e.y.forward(e.y0)
	width, height := e.x.forward(e.x1)-x0, e.y.forward(e.y1)-y0
	return func(d *xy, i int) (float64, float64, bool) {
		x, y := d.xAt(i), d.y[i]
		return (e.x.forward(x) - x0) / width, (e.y.forward(y) - y0) / height, e.x.shows(x) && e.y.shows(y)
	}
}

// thinned keeps at most room points: one from each occupied cell of a coarse
// grid, so that no outlier or small mode is lost, and an even sample of the rest.
func (e *liveEncoder) thinned(d xy, room int) xy {
	if len(d.y) <= room {
		return d
	}
	side, unit := int(math.Sqrt(float64(room)/2)), e.unit()
	occupied := make([]bool, side*side)
	var picks, inView []int
	for i := range d.y {
		x, y, ok := unit(&d, i)
		if !ok || x < 0 || x > 1 || y < 0 || y > 1 {
			continue
		}
		if cell := min(int(y*float64(side)), side-1)*side + min(int(x*float64(side)), side-1); !occupied[cell] {
			occupied[cell], picks = true, append(picks, i)
		} else {
			inView = append(inView, i)
		}
	}
	for _, k := range spread(len(inView), room-len(picks)) {
		picks = append(picks, inView[k])
	}
	slices.Sort(picks)
	return d.pick(picks)
}

// simplified drops the points of a smooth curve that lie on the line between
// their neighbours, to within a tenth of a pixel.
func (e *liveEncoder) simplified(d xy) xy {
	const tolerance, longest = 2.5e-4, 64
	if len(d.y) <= 200 || len(d.y) > 100_000 {
		return d
	}
	unit := e.unit()
	straight := func(from, to int) bool {
		x0, y0, ok0 := unit(&d, from)
		x1, y1, ok1 := unit(&d, to)
		length := math.Hypot(x1-x0, y1-y0)
		for i := from + 1; i < to; i++ {
			x, y, ok := unit(&d, i)
			// The detour catches a spike along the line itself.
			detour := math.Hypot(x-x0, y-y0) + math.Hypot(x1-x, y1-y) - length
			if !ok || !(math.Abs((x-x0)*(y1-y0)-(y-y0)*(x1-x0)) <= tolerance*length && detour <= tolerance) {
				return false
			}
		}
		return ok0 && ok1
	}
	picks := []int{0}
	for i := 2; i < len(d.y); i++ {
		if from := picks[len(picks)-1]; i-from > longest || !straight(from, i) {
			picks = append(picks, i-1)
		}
	}
	return d.pick(append(picks, len(d.y)-1))
}
