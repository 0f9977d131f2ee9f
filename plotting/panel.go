package plotting

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"modehop/plotting/internal/typeset"
)

// A panel is a chart with its shapes built and its ranges known: one set of
// axes, or a grid of panels.
type panel struct {
	frame
	marks          []mark
	x0, x1, y0, y1 float64
	vacant         bool // no value can be shown
	legend         legend
	colourBar      *mark

	cells   []*panel // nil where a cell is blank
	columns int
}

// A mark is a layer with its shapes built.
type mark struct {
	layer
	shapes []shape
}

func (c Chart) resolve(colours colouring) (*panel, error) {
	if c.err != nil {
		return nil, c.err
	}
	if c.panels != nil {
		return c.resolveGrid(colours)
	}
	if c.blank() {
		return nil, errEmpty
	}
	p := &panel{frame: c.frame}
	layers := slices.Clone(c.layers)
	slices.SortStableFunc(layers, func(a, b layer) int { return depth(a) - depth(b) })
	var slots, filled [backdrop + 1]int
	for _, l := range layers {
		slots[l.role]++
	}
	x, y, omitted := newExtent(c.x), newExtent(c.y), 0
	for _, l := range colours.apply(layers) {
		shapes, err := l.build(view{c.x, c.y, l.style, filled[l.role], slots[l.role]})
		if err != nil {
			return nil, err
		}
		filled[l.role]++
		m := mark{l, shapes}
		for _, s := range shapes {
			s.extend(x, y)
			switch s := s.(type) {
			case *field:
				if !s.bare {
					p.colourBar = &m
				}
			case *outliers:
				omitted += s.count
			}
		}
		p.marks = append(p.marks, m)
		p.legend = p.legend.with(m)
	}
	p.x.label = withOutliers(c.x.label, omitted)
	p.vacant = (x.empty() || y.empty()) && slots[reference] < len(layers)
	var err error
	if p.x0, p.x1, err = x.span("X"); err != nil {
		return nil, err
	}
	p.y0, p.y1, err = y.span("Y")
	return p, err
}

func depth(l layer) int {
	if l.role == backdrop {
		return 0
	}
	return 1
}

func (c Chart) resolveGrid(colours colouring) (*panel, error) {
	p := &panel{frame: c.frame, columns: c.columns, cells: make([]*panel, len(c.panels))}
	var legends []*legend
	for i, inner := range c.panels {
		if inner.blank() {
			continue
		}
		cell, err := inner.resolve(colours)
		if err != nil {
			return nil, fmt.Errorf("%w (in panel %d)", err, i+1)
		}
		if p.cells[i] = cell; len(cell.legend) > 0 {
			legends = append(legends, &cell.legend)
		}
	}
	if len(legends) > 1 && !slices.ContainsFunc(legends, func(l *legend) bool { return !l.same(*legends[0]) }) {
		p.legend = *legends[0]
		for _, l := range legends {
			*l = nil
		}
	}
	return p, nil
}

// plot makes the gonum plot, for axes of about the given size.
func (p *panel) plot(size vg.Point) *plot.Plot {
	out := plot.New()
	out.BackgroundColor = nil
	out.Title.Text, out.Title.TextStyle = p.title, headingText()
	out.Legend.TextStyle, out.TextHandler = noteText(), noteText().Handler
	out.Add(p)
	themeAxis(&out.X, ticker{p.x.withOffset(p.x0, p.x1), true, size.X}, p.x0, p.x1)
	themeAxis(&out.Y, ticker{p.y.withOffset(p.y0, p.y1), false, size.Y}, p.y0, p.y1)
	return out
}

func themeAxis(a *plot.Axis, t ticker, lo, hi float64) {
	a.Min, a.Max, a.Scale, a.Padding = lo, hi, t.scale(), 0
	a.Label.Text, a.Label.TextStyle = t.label, labelText()
	a.LineStyle = draw.LineStyle{Color: Grey, Width: 1}
	a.Tick.LineStyle, a.Tick.Length, a.Tick.Marker = a.LineStyle, 4, t
	look := tickText()
	look.XAlign, look.YAlign = a.Tick.Label.XAlign, a.Tick.Label.YAlign
	a.Tick.Label = look
	if t.hidden {
		a.Width, a.Tick.Marker = 0, plot.ConstantTicks{}
	}
}

// Plot implements plot.Plotter: it draws the grid lines and the marks.
func (p *panel) Plot(c draw.Canvas, from *plot.Plot) {
	on := newSurface(c, from)
	var grid [][]vg.Point
	for _, k := range from.X.Tick.Marker.Ticks(from.X.Min, from.X.Max) {
		if x, ok := on.x.at(k.Value); ok && !k.IsMinor() && p.x.ticks == nil && x > c.Min.X+1 {
			grid = append(grid, []vg.Point{{X: snap(x), Y: c.Min.Y}, {X: snap(x), Y: c.Max.Y}})
		}
	}
	for _, k := range from.Y.Tick.Marker.Ticks(from.Y.Min, from.Y.Max) {
		if y, ok := on.y.at(k.Value); ok && !k.IsMinor() && y > c.Min.Y+1 {
			grid = append(grid, []vg.Point{{X: c.Min.X, Y: snap(y)}, {X: c.Max.X, Y: snap(y)}})
		}
	}
	if p.vacant {
		look := typeset.Style(12, softInk)
		look.XAlign, look.YAlign = text.XCenter, text.YCenter
		c.FillText(look, c.Center(), "no values to show")
	} else if !p.gridless {
		on.stroke(draw.LineStyle{Color: gridLine, Width: 1}, grid...)
	}
	for _, m := range p.marks {
		for _, s := range m.shapes {
			s.draw(on, m.style)
		}
	}
}

// equalise shrinks the area inside the axes until a unit is as long on both.
func (p *panel) equalise(inside vg.Rectangle) vg.Rectangle {
	ratio := vg.Length((p.y.forward(p.y1) - p.y.forward(p.y0)) / (p.x.forward(p.x1) - p.x.forward(p.x0)))
	size := inside.Size()
	width := max(min(size.X, size.Y/ratio), 8)
	height := max(min(size.Y, size.X*ratio), 8)
	inside.Min.X = vg.Length(math.Round(float64(inside.Min.X + (size.X-width)/2)))
	inside.Max.X, inside.Min.Y = snap(inside.Min.X+width), snap(inside.Max.Y-height)
	return inside
}
