package plotting

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A shape is something to draw, in the data's coordinates.
type shape interface {
	extend(x, y *extent)
	draw(surface, style)
	// key draws the shape's sample in the legend.
	key(draw.Canvas, style)
}

// A surface is the area inside the axes. One unit on it is one CSS pixel.
type surface struct {
	draw.Canvas
	x, y projection
}

func newSurface(c draw.Canvas, p *plot.Plot) surface {
	c.Min, c.Max = vg.Point{X: snap(c.Min.X), Y: snap(c.Min.Y)}, vg.Point{X: snap(c.Max.X), Y: snap(c.Max.Y)}
	return surface{c, project(p.X, c.Min.X, c.Max.X), project(p.Y, c.Min.Y, c.Max.Y)}
}

// A projection maps the values on an axis to positions.
type projection struct {
	scale         plot.Normalizer // nil if linear or logarithmic, which are done inline for speed
	log           bool
	lo, hi        float64
	start, length float64
}

func project(a plot.Axis, start, end vg.Length) projection {
	p := projection{lo: a.Min, hi: a.Max, start: float64(start), length: float64(end - start)}
	switch a.Scale.(type) {
	case plot.LinearScale:
	case logScale:
		p.log, p.lo, p.hi = true, math.Log(a.Min), math.Log(a.Max)
	default:
		p.scale = a.Scale
	}
	return p
}

// fraction returns how far along the axis v lies.
func (p *projection) fraction(v float64) float64 {
	if p.log {
		v = math.Log(max(v, 0))
	}
	if p.scale == nil {
		return (v - p.lo) / (p.hi - p.lo)
	}
	return p.scale.Normalize(p.lo, p.hi, v)
}

// at returns the position of v, and whether it has one. Positions far outside
// the axes are brought near enough for clipping to stay accurate.
func (p *projection) at(v float64) (vg.Length, bool) {
	const far = 1e6
	f := p.fraction(v)
	if !(f >= -far && f <= far) {
		if !(math.Abs(v) <= largest) || math.IsNaN(f) || (p.log || p.scale != nil) && !finite(f) {
			return 0, false
		}
		f = math.Copysign(far, f)
	}
	return vg.Length(p.start + f*p.length), true
}

// clamped returns the position of v or of the nearer end of the axis.
func (p *projection) clamped(v float64) (vg.Length, bool) {
	return vg.Length(p.start + min(max(p.fraction(v), 0), 1)*p.length), finite(v)
}

func (s *surface) point(x, y float64) (vg.Point, bool) {
	px, okX := s.x.at(x)
	py, okY := s.y.at(y)
	return vg.Point{X: px, Y: py}, okX && okY
}

func (s *surface) holds(p vg.Point) bool {
	const slack = 0.01
	return p.X >= s.Min.X-slack && p.X <= s.Max.X+slack && p.Y >= s.Min.Y-slack && p.Y <= s.Max.Y+slack
}

// stroke draws lines, clipped to the axes, as one path.
func (s *surface) stroke(pen draw.LineStyle, lines ...[]vg.Point) {
	var path vg.Path
	for _, line := range s.ClipLinesXY(lines...) {
		for i, p := range line {
			if i == 0 {
				path.Move(p)
			} else {
				path.Line(p)
			}
		}
	}
	if len(path) > 0 {
		s.SetLineStyle(pen)
		s.Stroke(path)
	}
}

func fillPath(c draw.Canvas, colour color.Color, path vg.Path) {
	if len(path) > 0 {
		c.SetColor(colour)
		c.Fill(path)
	}
}

// snap moves a position to the edge of a pixel of the PNG, so that straight
// edges are sharp and compress well.
func snap(v vg.Length) vg.Length {
	return vg.Length(math.Round(float64(v)*pixelRatio) / pixelRatio)
}

func addRectangle(path *vg.Path, x0, y0, x1, y1 vg.Length) {
	path.Move(vg.Point{X: x0, Y: y0})
	path.Line(vg.Point{X: x1, Y: y0})
	path.Line(vg.Point{X: x1, Y: y1})
	path.Line(vg.Point{X: x0, Y: y1})
	path.Close()
}

func addDisc(path *vg.Path, centre vg.Point, r vg.Length) {
	x, y, k := snap(centre.X), snap(centre.Y), 0.5523*r
	path.Move(vg.Point{X: x + r, Y: y})
	path.CubeTo(vg.Point{X: x + r, Y: y + k}, vg.Point{X: x + k, Y: y + r}, vg.Point{X: x, Y: y + r})
	path.CubeTo(vg.Point{X: x - k, Y: y + r}, vg.Point{X: x - r, Y: y + k}, vg.Point{X: x - r, Y: y})
	path.CubeTo(vg.Point{X: x - r, Y: y - k}, vg.Point{X: x - k, Y: y - r}, vg.Point{X: x, Y: y - r})
	path.CubeTo(vg.Point{X: x + k, Y: y - r}, vg.Point{X: x + r, Y: y - k}, vg.Point{X: x + r, Y: y})
	path.Close()
}

// paint returns the style's colour at its opacity, or at the given default.
func (s style) paint(opacity float64) color.NRGBA {
	fill(&s.opacity, opacity)
	return faded(s.color, s.opacity)
}

// pen returns the style's line at its weight, or at the given default.
func (s style) pen(weight float64) draw.LineStyle {
	fill(&s.weight, weight)
	return draw.LineStyle{Color: s.paint(1), Width: vg.Length(s.weight), Dashes: dashPatterns[s.dashes]}
}

func lineKey(c draw.Canvas, pen draw.LineStyle) {
	y := snap(c.Center().Y)
	c.StrokeLine2(pen, c.Min.X, y, c.Max.X, y)
}

func dotKey(c draw.Canvas, s style) {
	var path vg.Path
	addDisc(&path, c.Center(), 3.5)
	fillPath(c, s.color, path)
}

func swatchKey(c draw.Canvas, colour color.Color) {
	var path vg.Path
	y := snap(c.Center().Y)
	addRectangle(&path, snap(c.Min.X+3), y-5, snap(c.Max.X-3), y+5)
	fillPath(c, colour, path)
}
