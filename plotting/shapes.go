package plotting

import (
	"math"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A box is a rectangle from its foot y0 to its head y1.
type box struct {
	x0, x1, y0, y1 float64
	tip            string // shown on hovering, in place of the numbers
}

// boxes are solid bars, or the pale shading of a step function.
type boxes struct {
	list           []box
	pale, outlined bool
}

func (b *boxes) opacity() float64 {
	if b.pale {
		return 0.35
	}
	return 0.85
}

func (b *boxes) key(c draw.Canvas, s style) { swatchKey(c, s.paint(min(1, b.opacity()+0.15))) }

func (b *boxes) extend(x, y *extent) {
	for _, r := range b.list {
		x.add(r.x0)
		x.add(r.x1)
		if !finite(r.y1) || max(r.x0, r.x1) < x.from || min(r.x0, r.x1) > x.to {
			continue
		}
		if y.add(r.y1); r.y0 != 0 {
			y.add(r.y0)
		} else if !y.log {
			y.addFlush(0)
		} else if r.y1 > 0 {
			y.add(r.y1 / 2) // so that the shortest bar has some height
		}
	}
}

func (b *boxes) draw(on surface, s style) {
	var (
		path    vg.Path
		outline [][]vg.Point
		last    vg.Rectangle
	)
	for _, r := range b.list {
		x0, ok0 := on.x.clamped(r.x0)
		x1, ok1 := on.x.clamped(r.x1)
		y0, ok2 := on.y.clamped(r.y0)
		y1, ok3 := on.y.clamped(r.y1)
		if !ok0 || !ok1 || !ok2 || !ok3 || x0 == x1 {
			continue
		}
		x0, x1, y0, y1 = snap(x0), snap(x1), snap(y0), snap(y1)
		if x0 == x1 { // too thin to see, unless it is given a pixel
			if x1 += 1.0 / pixelRatio; last.Min.X == x0 && y0 >= last.Min.Y && y1 <= last.Max.Y {
				continue
			}
		}
		left, right := min(x0, x1), max(x0, x1)
		if !b.pale && right-left > 3 {
			right -= 0.5
			left += 0.5
		}
		addRectangle(&path, left, min(y0, y1), right, max(y0, y1))
		if n := len(outline); n > 0 && last.Max.X == x0 {
			outline[n-1] = append(outline[n-1], vg.Point{X: x0, Y: y1}, vg.Point{X: x1, Y: y1})
		} else {
			outline = append(outline, []vg.Point{{X: x0, Y: y0}, {X: x0, Y: y1}, {X: x1, Y: y1}})
		}
		last = vg.Rectangle{Min: vg.Point{X: x0, Y: y0}, Max: vg.Point{X: x1, Y: y1}}
	}
	fillPath(on.Canvas, s.paint(b.opacity()), path)
	if n := len(outline); b.outlined && n > 0 {
		outline[n-1] = append(outline[n-1], vg.Point{X: last.Max.X, Y: last.Min.Y})
		s.opacity = 1
		on.stroke(s.pen(1), outline...)
	}
}

// An area is the shading between two curves.
type area struct{ x, lower, upper []float64 }

const areaOpacity = 0.22

func (a *area) key(c draw.Canvas, s style) { swatchKey(c, s.paint(areaOpacity)) }

func (a *area) extend(x, y *extent) {
	for i, at := range a.x {
		if x.add(at); !x.within(at) || !finite(a.upper[i]) {
			continue
		}
		if y.add(a.upper[i]); a.lower[i] == 0 {
			y.addFlush(0)
		} else {
			y.add(a.lower[i])
		}
	}
}

func (a *area) draw(on surface, s style) {
	var upper, lower []vg.Point
	var path vg.Path
	column := 0 // where the current column of pixels starts
	flush := func() {
		slices.Reverse(lower)
		for i, p := range on.ClipPolygonXY(append(upper, lower...)) {
			if i == 0 {
				path.Move(p)
			} else {
				path.Line(p)
			}
		}
		upper, lower = nil, nil
	}
	for i, at := range a.x {
		hi, ok := on.point(at, max(a.lower[i], a.upper[i]))
		if !ok || !finite(a.lower[i]) || !finite(a.upper[i]) {
			flush()
			continue
		}
		lo, ok := on.point(at, min(a.lower[i], a.upper[i]))
		if !ok { // zero on a logarithmic axis
			lo.Y, _ = on.y.clamped(0)
		}
		if len(upper) == 0 || math.Abs(float64(hi.X-upper[column].X)) >= 1.0/pixelRatio {
			column = len(upper)
		}
		// A column keeps its first point, its widest reach and its last, so steps stay square.
		if n := len(upper) - 1; n == column+2 {
			upper[n-1].Y, lower[n-1].Y = max(upper[n-1].Y, upper[n].Y), min(lower[n-1].Y, lower[n].Y)
			upper, lower = upper[:n], lower[:n]
		}
		upper, lower = append(upper, hi), append(lower, lo)
	}
	flush()
	fillPath(on.Canvas, s.paint(areaOpacity), path)
}

// rules are lines across the whole chart.
type rules struct {
	at       []float64
	vertical bool
	inked    bool // dashed and in ink, whatever the style of the layer
}

func (r *rules) key(c draw.Canvas, s style) { lineKey(c, s.pen(1)) }

func (r *rules) extend(x, y *extent) {
	if r.vertical {
		y = x
	}
	for _, v := range r.at {
		y.add(v)
	}
}

func (r *rules) draw(on surface, s style) {
	if r.inked {
		s = style{color: ink, dashes: 1}
	}
	var lines [][]vg.Point
	for _, v := range r.at {
		if x, ok := on.x.at(v); ok && r.vertical {
			lines = append(lines, []vg.Point{{X: snap(x), Y: on.Min.Y}, {X: snap(x), Y: on.Max.Y}})
		}
		if y, ok := on.y.at(v); ok && !r.vertical {
			lines = append(lines, []vg.Point{{X: on.Min.X, Y: snap(y)}, {X: on.Max.X, Y: snap(y)}})
		}
	}
	on.stroke(s.pen(1), lines...)
}

// A note is text beside a point.
type note struct {
	x, y float64
	text string
}

func (n *note) key(draw.Canvas, style) {}

func (n *note) extend(x, y *extent) {
	x.add(n.x)
	y.add(n.y)
}

func (n *note) draw(on surface, s style) {
	p, ok := on.point(n.x, n.y)
	if !ok || !on.holds(p) {
		return
	}
	const gap = 5
	look := noteText()
	look.Color = s.paint(1)
	if p.X += gap; p.X+look.Width(n.text) > on.Max.X {
		p.X, look.XAlign = p.X-2*gap, text.XRight
	}
	if p.Y += gap - 1; p.Y+look.Height(n.text) > on.Max.Y+gap {
		p.Y, look.YAlign = p.Y-gap-1, text.YTop
	}
	behind := look.Rectangle(n.text).Add(p.Add(vg.Point{Y: 1}))
	fillPath(on.Canvas, faded(paper, 0.75), behind.Path())
	on.FillText(look, p, n.text)
}
