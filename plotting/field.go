package plotting

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A field is a table of values over a rectangle, drawn as coloured cells.
type field struct {
	x0, x1, y0, y1 float64
	columns, rows  int
	values         []float64 // row by row, from y0
	lo, hi         float64   // the ends of the colour scale
	ramp           []RGB
	bare           bool // no colour bar
}

// shades is the number of colours on a scale: few enough to keep a PNG small.
const shades = 32

// scaled sets the ends of the colour scale, from levels or else from the values.
func (f *field) scaled(levels []float64) *field {
	e := newExtent(axis{})
	if len(levels) < 2 {
		levels = f.values
	}
	for _, v := range levels {
		e.add(v)
	}
	switch f.lo, f.hi = e.lo, e.hi; {
	case e.empty():
		f.lo, f.hi = 0, 1
	case f.hi-f.lo <= 1e-12*math.Abs(f.hi)+1/largest:
		half := max(math.Abs(f.hi)/10, 0.5)
		f.lo, f.hi = f.lo-half, f.hi+half
	}
	if f.ramp == nil {
		f.ramp = depthRamp
	}
	return f
}

// shade returns the index of a value's colour in the palette.
func (f *field) shade(v float64) uint8 {
	if math.IsNaN(v) || math.IsInf(v, 1) {
		return shades
	}
	return uint8(min(max((v-f.lo)/(f.hi-f.lo), 0), 1)*(shades-1) + 0.5)
}

func (f *field) palette(opacity float64) color.Palette {
	var p color.Palette
	for i := range shades {
		p = append(p, faded(along(f.ramp, float64(i)/(shades-1)), opacity))
	}
	return append(p, faded(missing, opacity))
}

func (f *field) key(draw.Canvas, style) {}

func (f *field) extend(x, y *extent) {
	x.addFlush(f.x0)
	x.addFlush(f.x1)
	y.addFlush(f.y0)
	y.addFlush(f.y1)
}

// cellsAlong returns the first and last pixel edge that the field covers along
// an axis, and for each pixel between them the range of cells in it.
func cellsAlong(p *projection, from, to float64, cells int) (start, end vg.Length, spans [][2]int) {
	a, okA := p.at(from)
	b, okB := p.at(to)
	start = snap(max(min(a, b), vg.Length(p.start)))
	end = snap(min(max(a, b), vg.Length(p.start+p.length)))
	if !okA || !okB || a == b {
		return start, end, nil
	}
	cell := func(at vg.Length) int { return min(max(int(float64((at-a)/(b-a))*float64(cells)), 0), cells-1) }
	const pixel = 1.0 / pixelRatio
	reach := vg.Length(0)
	if float64(cells)*pixel > math.Abs(float64(b-a)) {
		reach = pixel / 2
	}
	for at := start + pixel/2; at < end; at += pixel {
		i, j := cell(at-reach), cell(at+reach)
		spans = append(spans, [2]int{min(i, j), max(i, j)})
	}
	return start, end, spans
}

func (f *field) draw(on surface, s style) {
	left, right, columns := cellsAlong(&on.x, f.x0, f.x1, f.columns)
	bottom, top, rows := cellsAlong(&on.y, f.y0, f.y1, f.rows)
	if len(columns) == 0 || len(rows) == 0 {
		return
	}
	fill(&s.opacity, 1)
	img := image.NewPaletted(image.Rect(0, 0, len(columns), len(rows)), f.palette(s.opacity))
	for j, ys := range rows {
		for i, xs := range columns {
			// Of several cells in one pixel, the greatest shows.
			v := math.NaN()
			for y := ys[0]; y <= ys[1]; y++ {
				for _, u := range f.values[y*f.columns+xs[0] : y*f.columns+xs[1]+1] {
					if u > v || math.IsNaN(v) {
						v = u
					}
				}
			}
			img.Pix[(len(rows)-1-j)*img.Stride+i] = f.shade(v)
		}
	}
	on.DrawImage(vg.Rectangle{Min: vg.Point{X: left, Y: bottom}, Max: vg.Point{X: right, Y: top}}, img)
}
