package plotting

import (
	"math"
	"slices"
)

// Interactive lets a reader zoom into the chart, pan, and hover over its values,
// wherever [Chart.HTML] is shown with scripts running and ECharts at hand.
// Anywhere else the static picture shows.
//
// The data travel with the page, so they are limited to about 50 kB: 16,000
// values of a trace or 6,000 points. A longer trace keeps the least and greatest
// of each stretch, and a larger cloud keeps an even sample and its outliers.
func (c Chart) Interactive() Chart {
	c.interactive = true
	return c
}

// IsInteractive reports whether [Chart.HTML] holds a script beside the picture.
func (c Chart) IsInteractive() bool { return c.interactive }

// A slider holds a chart for each of its positions.
type slider struct {
	labels []string
	frames []Chart
}

const maxFrames = 200

// Slider is an interactive chart with a slider over the values, which shows
// chart(value) on axes wide enough for them all. Its static picture shows the
// first, middle and last.
func Slider(name string, values []float64, chart func(value float64) Chart) Chart {
	if chart == nil {
		return failed("Slider needs a function, not nil")
	}
	if len(values) == 0 || len(values) > maxFrames {
		return failed("a slider needs from 1 to %d values, not %d", maxFrames, len(values))
	}
	s := &slider{}
	for _, v := range values {
		s.labels, s.frames = append(s.labels, name+" = "+number(v)), append(s.frames, chart(v))
		if err := s.frames[len(s.frames)-1].err; err != nil {
			return Chart{err: err}
		}
	}
	var some []Chart
	for _, i := range spread(len(values), 3) {
		some = append(some, s.frames[i].Title(s.labels[i]))
	}
	columns := len(some)
	if some[0].panels != nil {
		columns = 1
	}
	c := Grid(columns, some...)
	c.slider, c.interactive = s, true
	return c
}

// spread returns at most k indices below n, evenly spaced from first to last.
func spread(n, k int) []int {
	picks := make([]int, min(n, k))
	for i := 1; i < len(picks); i++ {
		picks[i] = i * (n - 1) / (len(picks) - 1)
	}
	return picks
}

// Melt shows how heat flattens a distribution on the range from lo to hi, with a
// slider over the ladder. logDensity need not be normalised: each curve is scaled
// to a peak of 1. The static picture overlays up to five of the levels.
func Melt(logDensity func(x, beta float64) float64, lo, hi float64, ladder []float64) Chart {
	if logDensity == nil || !interval(lo, hi) {
		return failed("Melt needs a function and a finite range with lo < hi; the range is %v to %v", lo, hi)
	}
	level := func(beta float64, shaded bool) Chart {
		return layered("curve", series, func(v view) ([]shape, error) {
			points := sampled(func(x float64) float64 { return logDensity(x, beta) }, v.x, lo, hi)
			relative(points.y)
			shapes := []shape{&curve{xy: points, weight: 1.75}}
			if shaded {
				shapes = append(shapes, &area{points.x, make([]float64, len(points.y)), points.y})
			}
			return shapes, nil
		}).Color(Heat(float64(slices.Index(ladder, beta)) / float64(len(ladder)-1)))
	}
	live := Slider("β", ladder, func(beta float64) Chart { return level(beta, true) })
	if live.err != nil {
		return live
	}
	var c Chart
	for _, i := range spread(len(ladder), 5) {
		c = Overlay(c, level(ladder[i], false).Label(live.slider.labels[i]))
	}
	c.slider, c.interactive = live.slider, true
	return c.Axes("x", "density, relative to its peak")
}

// Melt2D is like [Melt], for a distribution on the rectangle from (x0, y0) to
// (x1, y1). It draws a heat map of the density, darkest at its peak.
func Melt2D(logDensity func(x, y, beta float64) float64, x0, x1, y0, y1 float64, ladder []float64) Chart {
	if logDensity == nil {
		return failed("Melt2D needs a function, not nil")
	}
	return Slider("β", ladder, func(beta float64) Chart {
		f := func(x, y float64) float64 { return logDensity(x, y, beta) }
		return mapped("Melt2D", "heat map", backdrop, f, region{x0, x1, y0, y1}, func(table *field, _ view) []shape {
			relative(table.values)
			table.lo, table.hi, table.bare = 0, 1, true
			return []shape{table}
		})
	}).Bins(140).Axes("x", "y")
}

// relative turns log densities into densities with a peak of 1.
func relative(values []float64) {
	peak := -math.MaxFloat64
	for _, v := range values {
		if finite(v) {
			peak = max(peak, v)
		}
	}
	for i, v := range values {
		values[i] = math.Exp(v - peak)
	}
}
