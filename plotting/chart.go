package plotting

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/plot"
)

// A Chart is a picture that is ready to be shown or saved: layers on one set of
// axes, or a grid of other charts. It holds a copy of its data and never
// changes, so it may be reused and shared between goroutines.
//
// The zero Chart adds nothing to an [Overlay], and is a blank cell in a [Grid].
type Chart struct {
	layers []layer
	frame

	panels  []Chart
	columns int

	alt           string
	width, height int // set by Size
	interactive   bool
	slider        *slider
	err           error
}

// A frame is what surrounds the layers.
type frame struct {
	title      string
	x, y       axis
	equalScale bool
	gridless   bool
	widths     []float64 // each column's share of a grid; nil if they are equal
	natural    [2]int    // the size that suits this kind of chart, if not the usual one
	adjust     []func(*plot.Plot)
}

// A layer is one series. Its shapes are built only when the chart is rendered,
// since bins and sample points depend on axes that are set later.
type layer struct {
	kind  string // what the alternative text calls it
	role  role
	build func(view) ([]shape, error)
	style
}

// A role says how a layer is coloured and placed among the others.
type role int

const (
	series     role = iota // takes the theme's next colour
	barSeries              // a series that stands beside others of its role
	reference              // a grey rule
	annotation             // text in ink
	backdrop               // an image under the other layers
)

// A view is what a layer may know of its surroundings.
type view struct {
	x, y        axis
	style       style
	slot, slots int // the layer's place among those of its role
}

// Number is the type of the values that charts accept.
type Number interface {
	~float64 | ~float32 | ~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

func floats[T Number](values []T) []float64 {
	out := make([]float64, len(values))
	for i, v := range values {
		out[i] = float64(v)
	}
	return out
}

func layered(kind string, r role, build func(view) ([]shape, error)) Chart {
	return Chart{layers: []layer{{kind: kind, role: r, build: build}}}
}

// fixed makes a chart of shapes that do not depend on the view.
func fixed(kind string, r role, shapes ...shape) Chart {
	return layered(kind, r, func(view) ([]shape, error) { return shapes, nil })
}

func failed(format string, args ...any) Chart { return Chart{}.fail(format, args...) }

// fail records an error, unless there is an earlier one.
func (c Chart) fail(format string, args ...any) Chart {
	if c.err == nil {
		c.err = fmt.Errorf("plotting: "+format, args...)
	}
	return c
}

var errEmpty = errors.New("plotting: the chart is empty; make one with a function such as Line or Histogram")

// Overlay draws charts on one set of axes, each over those before it. A title,
// label or limit comes from the first chart that has one. Layers take the
// theme's colours in turn, and those with the same label share a colour and an
// entry in the legend.
func Overlay(charts ...Chart) Chart {
	var out Chart
	for _, c := range charts {
		if c.panels != nil || c.slider != nil {
			out = out.fail("Overlay cannot take a grid or a slider; overlay the charts inside it")
		}
		out.layers = append(out.layers, c.layers...)
		out.adjust = append(out.adjust, c.adjust...)
		out.x, out.y = out.x.merge(c.x), out.y.merge(c.y)
		out.equalScale = out.equalScale || c.equalScale
		out.interactive = out.interactive || c.interactive
		fill(&out.gridless, c.gridless)
		fill(&out.title, c.title)
		fill(&out.natural, c.natural)
		fill(&out.alt, c.alt)
		fill(&out.width, c.width)
		fill(&out.height, c.height)
		fill(&out.err, c.err)
	}
	return out
}

// fill sets a value that is still zero.
func fill[T comparable](to *T, from T) {
	var zero T
	if *to == zero {
		*to = from
	}
}

// Grid sets charts in rows of the given number of columns, with their axes
// aligned. A grid may hold grids. Its title is a heading over all the panels,
// and its other settings, such as [Chart.Axes] and [Chart.XLim], apply to each.
// When the panels have the same legend, it is drawn once. A [Slider] in a grid
// shows only its static picture; put the grid in the slider instead.
func Grid(columns int, charts ...Chart) Chart {
	if columns < 1 {
		return failed("Grid needs at least 1 column, not %d", columns)
	}
	if len(charts) == 0 {
		return failed("Grid needs at least one chart")
	}
	out := Chart{panels: slices.Clone(charts), columns: min(columns, len(charts))}
	for i, c := range charts {
		if c.err != nil {
			fill(&out.err, fmt.Errorf("%w (in panel %d)", c.err, i+1))
		}
		out.interactive = out.interactive || c.interactive && c.slider == nil
	}
	return out
}

// each applies change to every set of axes in a copy of the chart.
func (c Chart) each(change func(*Chart)) Chart {
	if c.slider != nil {
		s := *c.slider
		s.frames = eachOf(s.frames, change)
		c.slider = &s
	}
	if c.panels != nil {
		c.panels = eachOf(c.panels, change)
	} else {
		change(&c)
	}
	return c
}

func eachOf(charts []Chart, change func(*Chart)) []Chart {
	out := make([]Chart, len(charts))
	for i, c := range charts {
		out[i] = c.each(change)
	}
	return out
}

func (c Chart) blank() bool { return len(c.layers) == 0 && c.panels == nil }
