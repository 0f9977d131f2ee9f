package plotting

import (
	"math"

	"gonum.org/v1/plot/vg/draw"
)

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
