package plotting

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// xy is a list of points. If x is nil, the points stand at first, first+step, ...
type xy struct {
	x, y        []float64
	first, step float64
}

func (d *xy) xAt(i int) float64 {
	if d.x == nil {
		return d.first + d.step*float64(i)
	}
	return d.x[i]
}

func (d *xy) extend(x, y *extent) {
	for i, v := range d.y {
		at := d.xAt(i)
		if x.add(at); x.within(at) && x.shows(at) {
			y.add(v)
		}
	}
}

// A curve joins points in order, with a gap at each that cannot be shown.
type curve struct {
	xy
	noisy    bool    // a chain's draws, rather than a smooth function
	overlaid bool    // it is one of a few, which should show through each other
	pieces   bool    // its stretches are level, and each must show however short it is
	weight   float64 // the default; 0 chooses by the number of points
}

func (c *curve) pen(s style) draw.LineStyle {
	switch n := len(c.y); {
	case c.weight > 0:
		return s.pen(c.weight)
	case n > 2000 || c.noisy && n > 150:
		return s.pen(1)
	}
	return s.pen(1.75)
}

func (c *curve) key(canvas draw.Canvas, s style) {
	pen := s.pen(2)
	pen.Color = s.color
	if lineKey(canvas, pen); s.markers {
		dotKey(canvas, s)
	}
}

func (c *curve) draw(on surface, s style) {
	if width := float64(on.Size().X); c.noisy && s.dashes == 0 && float64(len(c.y)) > 1.5*width {
		if visible := c.visible(on); float64(visible) > 1.5*width {
			c.drawColumns(on, s, float64(visible)/width)
			return
		}
	}
	if len(c.y) > maxSegments && !slices.IsSorted(c.x) {
		(&dots{xy: c.xy}).drawCloud(on, s)
		return
	}
	lines := c.trace(on)
	vertices := 0
	var lone vg.Path
	for i, line := range lines {
		if first, last := line[0], line[len(line)-1]; c.pieces && math.Abs(float64(last.X-first.X)) < 3 {
			line = []vg.Point{first.Sub(vg.Point{X: 1.5}), first.Add(vg.Point{X: 1.5})}
			lines[i] = line
		}
		if vertices += len(line); len(line) == 1 && on.holds(line[0]) {
			addDisc(&lone, line[0], c.pen(s).Width+0.5)
		}
	}
	if vertices > maxVertices {
		drawTangle(on, lines, s)
		return
	}
	on.stroke(c.pen(s), lines...)
	fillPath(on.Canvas, s.paint(1), lone)
	if s.markers {
		s.weight = 0
		(&dots{xy: c.xy}).draw(on, s)
	}
}

func (c *curve) visible(on surface) int {
	n := 0
	for i := range c.y {
		if f := on.x.fraction(c.xAt(i)); f >= 0 && f <= 1 {
			n++
		}
	}
	return n
}

// trace returns the curve's unbroken stretches. Of successive points in one
// column of pixels it keeps the first, least, greatest and last, which draw the
// same picture (Jugel et al. 2014, "M4").
func (c *curve) trace(on surface) [][]vg.Point {
	var (
		lines  [][]vg.Point
		line   []vg.Point
		kept   [4]vg.Point
		column = math.NaN()
		rising bool // the greatest came after the least
	)
	flush := func() {
		if math.IsNaN(column) {
			return
		}
		if !rising {
			kept[1], kept[2] = kept[2], kept[1]
		}
		for _, p := range kept {
			if len(line) == 0 || p != line[len(line)-1] {
				line = append(line, p)
			}
		}
	}
	end := func() {
		if flush(); len(line) > 0 {
			lines = append(lines, line)
		}
		line, column = nil, math.NaN()
	}
	for i, y := range c.y {
		p, ok := on.point(c.xAt(i), y)
		if !ok {
			end()
			continue
		}
		switch at := math.Floor(float64(p.X) * pixelRatio); {
		case at != column:
			flush()
			column, kept = at, [4]vg.Point{p, p, p, p}
		case p.Y < kept[1].Y:
			kept[1], rising = p, false
		case p.Y > kept[2].Y:
			kept[2], rising = p, true
		}
		kept[3] = p
	}
	end()
	return lines
}

// dots are separate points.
type dots struct {
	xy
	tips []string // shown on hovering, in place of the numbers
}

func (d *dots) key(c draw.Canvas, s style) { dotKey(c, s) }

func (d *dots) radius(s style) float64 {
	fill(&s.weight, min(max(9/math.Pow(float64(len(d.y)), 0.28), 1.25), 3.5))
	return s.weight
}

func (d *dots) draw(on surface, s style) {
	if len(d.y) > maxDots {
		d.drawCloud(on, s)
		return
	}
	var path vg.Path
	r := vg.Length(d.radius(s))
	for i, y := range d.y {
		if p, ok := on.point(d.xAt(i), y); ok && on.holds(p) {
			addDisc(&path, p, r)
		}
	}
	fillPath(on.Canvas, s.paint(1), path)
}

// whiskers are error bars.
type whiskers struct {
	xy
	e     []float64
	inked bool // drawn in ink, to stand out on a bar
	pale  bool
}

func (w *whiskers) paint(s style) color.Color {
	if w.inked {
		s.color = ink
	}
	if w.pale {
		return s.paint(0.4)
	}
	return s.paint(1)
}

func (w *whiskers) key(draw.Canvas, style) {}

func (w *whiskers) extend(x, y *extent) {
	for i, v := range w.y {
		if x.within(w.xAt(i)) {
			y.add(v - w.e[i])
			y.add(v + w.e[i])
		}
	}
}

func (w *whiskers) draw(on surface, s style) {
	s.color, s.opacity = w.paint(s), 0
	var lines [][]vg.Point
	for i, v := range w.y {
		p, ok := on.point(w.xAt(i), v)
		if !ok || !finite(w.e[i]) || !on.ContainsX(p.X) {
			continue
		}
		x := snap(p.X)
		var stem []vg.Point
		for _, end := range []float64{v - w.e[i], v + w.e[i]} {
			y, _ := on.y.clamped(end)
			stem = append(stem, vg.Point{X: x, Y: snap(y)})
			if y > on.Min.Y && y < on.Max.Y && len(w.y) <= 100 {
				lines = append(lines, []vg.Point{{X: x - 3, Y: snap(y)}, {X: x + 3, Y: snap(y)}})
			}
		}
		lines = append(lines, stem)
	}
	if len(lines) > maxVertices/2 {
		drawTangle(on, lines, s)
		return
	}
	on.stroke(draw.LineStyle{Color: s.paint(1), Width: 1}, lines...)
}
