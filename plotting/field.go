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

// contour returns the segments along which the field, interpolated between the
// centres of its cells, equals each level (marching squares).
func (f *field) contour(v view, levels []float64) *curve {
	var out xy
	place := func(a axis, from, to, cell float64, cells int) float64 {
		return a.back(a.forward(from) + (a.forward(to)-a.forward(from))*(cell+0.5)/float64(cells))
	}
	corners := [5][2]int{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}
	for _, level := range levels {
		var segments [][2][2]float64
		for j := range f.rows - 1 {
			for i := range f.columns - 1 {
				var crossings [][2]float64
				for k := range 4 {
					p, q := corners[k], corners[k+1]
					if k >= 2 { // as the neighbouring cell does, to get the same point exactly
						p, q = q, p
					}
					a, b := f.values[(j+p[1])*f.columns+i+p[0]], f.values[(j+q[1])*f.columns+i+q[0]]
					if (a < level) == (b < level) || math.IsNaN(a) || math.IsNaN(b) {
						continue
					}
					t := (level - a) / (b - a)
					if !finite(a) || !finite(b) {
						t = 0.5
					}
					crossings = append(crossings, [2]float64{
						float64(i+p[0]) + t*float64(q[0]-p[0]), float64(j+p[1]) + t*float64(q[1]-p[1]),
					})
				}
				for k := 0; k+1 < len(crossings); k += 2 {
					segments = append(segments, [2][2]float64{crossings[k], crossings[k+1]})
				}
			}
		}
		for _, line := range join(segments) {
			for _, p := range line {
				out.x = append(out.x, place(v.x, f.x0, f.x1, p[0], f.columns))
				out.y = append(out.y, place(v.y, f.y0, f.y1, p[1], f.rows))
			}
			out.x, out.y = append(out.x, math.NaN()), append(out.y, math.NaN())
		}
	}
	return &curve{xy: out, weight: 1}
}

// join chains segments that share their ends into lines.
func join(segments [][2][2]float64) (lines [][][2]float64) {
	touching := map[[2]float64][]int{}
	for i, s := range segments {
		touching[s[0]] = append(touching[s[0]], i)
		touching[s[1]] = append(touching[s[1]], i)
	}
	used := make([]bool, len(segments))
	follow := func(from [2]float64) {
		line := [][2]float64{from}
		for grown := true; grown; {
			grown = false
			for _, i := range touching[from] {
				if !used[i] {
					if used[i], grown = true, true; segments[i][0] == from {
						from = segments[i][1]
					} else {
						from = segments[i][0]
					}
					line = append(line, from)
					break
				}
			}
		}
		if len(line) > 1 {
			lines = append(lines, line)
		}
	}
	for _, s := range segments { // open lines, from one end
		for _, end := range s {
			if len(touching[end]) == 1 {
				follow(end)
			}
		}
	}
	for _, s := range segments { // loops
		follow(s[0])
	}
	return lines
}

// A region is a rectangle that the axes must cover exactly.
type region struct{ x0, x1, y0, y1 float64 }

func (r *region) extend(x, y *extent) {
	(&field{x0: r.x0, x1: r.x1, y0: r.y0, y1: r.y1}).extend(x, y)
}
func (*region) draw(surface, style)    {}
func (*region) key(draw.Canvas, style) {}
