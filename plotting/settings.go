package plotting

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
)

// A style is how a layer looks. Zero values stand for the layer's own defaults.
type style struct {
	label           string
	color           color.Color
	dashes          int // an index into dashPatterns
	markers         bool
	weight, opacity float64
	errors          []float64
	bins            int
	levels          []float64
}

func (c Chart) styled(change func(*style)) Chart {
	return c.each(func(c *Chart) {
		c.layers = slices.Clone(c.layers)
		for i := range c.layers {
			change(&c.layers[i].style)
		}
	})
}

// Label names the chart's layers in the legend. On a heat map, it names the
// colour bar.
func (c Chart) Label(text string) Chart { return c.styled(func(s *style) { s.label = text }) }

// Color gives the chart's layers a colour, such as [Blue] or one from [Heat], in
// place of the theme's next.
func (c Chart) Color(colour color.Color) Chart { return c.styled(func(s *style) { s.color = colour }) }

// Dashed breaks the chart's lines into dashes.
func (c Chart) Dashed() Chart { return c.styled(func(s *style) { s.dashes = 1 }) }

// Markers puts a dot on every point of the chart's lines.
func (c Chart) Markers() Chart { return c.styled(func(s *style) { s.markers = true }) }

// Weight sets the width of lines and the radius of points, in pixels. By default
// these shrink as the number of points grows.
func (c Chart) Weight(pixels float64) Chart {
	if !(pixels > 0 && pixels <= 100) {
		return c.fail("Weight must be above 0 and at most 100 pixels, not %v", pixels)
	}
	return c.styled(func(s *style) { s.weight = pixels })
}

// Opacity makes the chart's layers translucent: near 0 is faint, and 1 is solid.
func (c Chart) Opacity(opacity float64) Chart {
	if !(opacity > 0 && opacity <= 1) {
		return c.fail("Opacity must be above 0 and at most 1, not %v", opacity)
	}
	return c.styled(func(s *style) { s.opacity = opacity })
}

// Errors adds a bar from y−e to y+e to each point of [Points], [Line], [Bars] or [Fit].
func (c Chart) Errors(e []float64) Chart {
	e = floats(e)
	return c.styled(func(s *style) { s.errors = e })
}

const maxBins = 2000

// Bins sets the number of bins of a [Histogram] or [Rank] chart, or the number
// along each side of a [Histogram2D], [HeatMap] or [Contour].
func (c Chart) Bins(n int) Chart {
	if n < 1 || n > maxBins {
		return c.fail("Bins must be from 1 to %d, not %d", maxBins, n)
	}
	return c.styled(func(s *style) { s.bins = n })
}

// Levels sets the values at which a [Contour] is drawn. On a heat map, the least
// and greatest of them are the ends of the colour scale.
func (c Chart) Levels(values ...float64) Chart {
	if len(values) == 0 || slices.ContainsFunc(values, func(v float64) bool { return !finite(v) }) {
		return c.fail("Levels needs one or more finite values, not %v", values)
	}
	values = slices.Sorted(slices.Values(values))
	return c.styled(func(s *style) { s.levels = values })
}

// Title sets the heading.
func (c Chart) Title(text string) Chart {
	c.title = text
	return c
}

// Axes labels the horizontal and the vertical axis.
func (c Chart) Axes(x, y string) Chart {
	return c.each(func(c *Chart) { c.x.label, c.y.label = x, y })
}

// LogX makes the horizontal axis logarithmic. Values of zero or less leave gaps.
func (c Chart) LogX() Chart { return c.each(func(c *Chart) { c.x.log = true }) }

// LogY makes the vertical axis logarithmic. Values of zero or less leave gaps.
func (c Chart) LogY() Chart { return c.each(func(c *Chart) { c.y.log = true }) }

// XLim fixes the values at the left and right ends of the horizontal axis. An
// end that is NaN or infinite follows the data. If left > right, the axis is
// reversed.
func (c Chart) XLim(left, right float64) Chart {
	if left == right {
		return c.fail("XLim needs two different values, not %v twice", left)
	}
	return c.each(func(c *Chart) { c.x.limits = &[2]float64{left, right} })
}

// YLim is like [Chart.XLim], for the vertical axis.
func (c Chart) YLim(bottom, top float64) Chart {
	if bottom == top {
		return c.fail("YLim needs two different values, not %v twice", bottom)
	}
	return c.each(func(c *Chart) { c.y.limits = &[2]float64{bottom, top} })
}

// XTicks marks the horizontal axis at the given values, with their numbers or
// with one label each. With no values, the axis has no ticks.
func (c Chart) XTicks(values []float64, labels ...string) Chart {
	if len(labels) != 0 && len(labels) != len(values) {
		return c.fail("XTicks has %d values but %d labels", len(values), len(labels))
	}
	return c.each(func(c *Chart) { c.x.ticks = namedTicks(values, labels) })
}

// YTicks is like [Chart.XTicks], for the vertical axis.
func (c Chart) YTicks(values []float64, labels ...string) Chart {
	if len(labels) != 0 && len(labels) != len(values) {
		return c.fail("YTicks has %d values but %d labels", len(values), len(labels))
	}
	return c.each(func(c *Chart) { c.y.ticks = namedTicks(values, labels) })
}

// EqualScale gives a unit the same length on both axes, so that circles are round.
func (c Chart) EqualScale() Chart { return c.each(func(c *Chart) { c.equalScale = true }) }

const minSide, maxSide = 60, 4000

// Size sets the width and height in CSS pixels, which are points in a PDF. The
// default for one set of axes is 640 by 340. A grid's size is shared evenly
// among its panels.
func (c Chart) Size(width, height int) Chart {
	if min(width, height) < minSide || max(width, height) > maxSide {
		return c.fail("Size must be from %d to %d pixels each way, not %d by %d", minSide, maxSide, width, height)
	}
	c.width, c.height = width, height
	return c
}

// Alt sets the text that stands for the picture to a reader who cannot see it.
// The default describes the layers, the axes and their ranges.
func (c Chart) Alt(text string) Chart {
	c.alt = text
	return c
}

// Adjust registers a function that is given the underlying gonum plot, complete
// with its ranges and theme, each time that the static picture is drawn. It may
// change anything, and add plotters. In a grid it is called for every panel.
func (c Chart) Adjust(adjust func(*plot.Plot)) Chart {
	if adjust == nil {
		return c.fail("Adjust needs a function, not nil")
	}
	return c.each(func(c *Chart) { c.adjust = append(slices.Clip(c.adjust), adjust) })
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
