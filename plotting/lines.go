package plotting

import (
	"fmt"
	"math"
	"slices"
)

// Line joins the points (x[i], y[i]) in order.
func Line[X, Y Number](x []X, y []Y) Chart {
	if len(x) != len(y) {
		return failed("Line has %d x values but %d y values", len(x), len(y))
	}
	points := xy{x: floats(x), y: floats(y)}
	noisy := len(x) > 2000 && slices.IsSorted(points.x) && rough(points.y)
	return withErrors("line", points, &curve{xy: points, noisy: noisy}).wholeAxes(integral[X](), integral[Y]())
}

// rough reports whether a series keeps changing direction, as a chain does.
func rough(y []float64) bool {
	turns := 0
	for i := 2; i < len(y); i++ {
		if (y[i]-y[i-1])*(y[i-1]-y[i-2]) < 0 {
			turns++
		}
	}
	return turns > len(y)/20
}

// Points draws a dot at each (x[i], y[i]). More than 1500 are counted into
// small cells, darker where there are more; a lone outlier stays visible.
func Points[X, Y Number](x []X, y []Y) Chart {
	if len(x) != len(y) {
		return failed("Points has %d x values but %d y values", len(x), len(y))
	}
	points := xy{x: floats(x), y: floats(y)}
	return withErrors("points", points, &dots{xy: points}).wholeAxes(integral[X](), integral[Y]())
}

// Trace draws a chain's values against their index. Where there are more than
// the picture has pixels, it is pale over the range that the chain sweeps and
// solid where its values lie, so that both the modes and every spike show.
func Trace[T Number](values []T) Chart {
	points := xy{y: floats(values), step: 1}
	c := withErrors("trace", points, &curve{xy: points, noisy: true}).wholeAxes(true, integral[T]())
	c.x.label, c.natural = "iteration", [2]int{defaultWidth, 240}
	return c
}

func integral[T Number]() bool { return T(1)/2 == 0 }

func (c Chart) wholeAxes(x, y bool) Chart {
	c.x.whole, c.y.whole = x, y
	return c
}

func withErrors(kind string, points xy, main shape) Chart {
	return layered(kind, series, func(v view) ([]shape, error) {
		own := main
		if c, ok := main.(*curve); ok && v.slots > 1 && v.slots <= 4 {
			own = &curve{xy: c.xy, noisy: c.noisy, overlaid: true}
		}
		if v.style.errors == nil {
			return []shape{own}, nil
		}
		return []shape{own, &whiskers{xy: points, e: v.style.errors}}, checkErrors(v.style, len(points.y))
	})
}

func checkErrors(s style, points int) error {
	if len(s.errors) != points {
		return fmt.Errorf("plotting: Errors has %d values for %d points", len(s.errors), points)
	}
	return nil
}

// Func draws f from lo to hi, at 2001 points that are evenly spaced on the
// axis. It calls f each time that the chart is rendered.
func Func(f func(x float64) float64, lo, hi float64) Chart {
	if f == nil {
		return failed("Func needs a function, not nil")
	}
	if !interval(lo, hi) {
		return failed("Func needs a finite range with lo < hi, not %v to %v", lo, hi)
	}
	return layered("curve", series, func(v view) ([]shape, error) {
		return []shape{&curve{xy: sampled(f, v.x, lo, hi), weight: 1.75}}, nil
	})
}

// sampled evaluates f across the part of an interval that the axis shows.
func sampled(f func(float64) float64, a axis, lo, hi float64) xy {
	lo, hi = a.narrow(lo, hi)
	if a.log && hi <= 0 {
		return xy{x: []float64{hi}, y: []float64{math.NaN()}}
	}
	points := xy{x: a.spaced(lo, hi, 2001)}
	for _, x := range points.x {
		points.y = append(points.y, f(x))
	}
	return points
}

func interval(lo, hi float64) bool { return lo < hi && lo >= -largest && hi <= largest }

// narrow returns the part of an interval that the axis shows. If the axis is
// logarithmic and the interval reaches zero, that is its top four decades.
func (a axis) narrow(lo, hi float64) (float64, float64) {
	if from, to := a.bounds(); max(lo, from) < min(hi, to) {
		lo, hi = max(lo, from), min(hi, to)
	}
	if a.log && lo <= 0 && hi > 0 {
		lo = hi / 1e4
	}
	return lo, hi
}

// Band shades the area between two curves, such as a credible interval.
func Band[X Number](x []X, lower, upper []float64) Chart {
	if len(lower) != len(x) || len(upper) != len(x) {
		return failed("Band has %d x values but %d lower and %d upper ones", len(x), len(lower), len(upper))
	}
	return fixed("band", series, &area{floats(x), floats(lower), floats(upper)})
}

// Steps shades the area under a step function, which has heights[i] between
// edges[i] and edges[i+1]. The edges may rise or fall.
func Steps(edges, heights []float64) Chart {
	if len(edges) != len(heights)+1 {
		return failed("Steps needs one more edge than heights, not %d edges and %d heights", len(edges), len(heights))
	}
	return fixed("steps", series, steps(edges, make([]float64, len(heights)), heights))
}

// StepBand shades the area between two step functions, which have the values
// lower[i] and upper[i] between edges[i] and edges[i+1].
func StepBand(edges, lower, upper []float64) Chart {
	if len(lower) != len(upper) || len(edges) != len(upper)+1 {
		return failed("StepBand needs one more edge than values, not %d edges, %d lower and %d upper values",
			len(edges), len(lower), len(upper))
	}
	shading := steps(edges, lower, upper)
	shading.outlined = false
	var frames xy
	for _, b := range shading.list {
		frames.x = append(frames.x, b.x0, b.x1, b.x1, b.x0, b.x0, math.NaN())
		frames.y = append(frames.y, b.y0, b.y0, b.y1, b.y1, b.y0, math.NaN())
	}
	shading.pale = true
	return fixed("band of steps", series, shading, &curve{xy: frames, weight: 1})
}

func steps(edges, lower, upper []float64) *boxes {
	b := &boxes{list: make([]box, len(upper)), outlined: true, pale: true}
	for i := range upper {
		b.list[i] = box{x0: edges[i], x1: edges[i+1], y0: lower[i], y1: upper[i]}
	}
	return b
}

// HLine draws a dashed horizontal reference line at each value.
func HLine(y ...float64) Chart { return fixed("reference line", reference, &rules{at: floats(y)}) }

// VLine draws a dashed vertical reference line at each value.
func VLine(x ...float64) Chart {
	return fixed("reference line", reference, &rules{at: floats(x), vertical: true})
}

// Text writes beside the point (x, y): above and to the right, if there is room.
func Text(x, y float64, text string) Chart {
	return fixed("note", annotation, &note{x, y, text})
}

// Bars draws a bar for each name, at x = 0, 1, 2, ... Overlaid bars stand side
// by side, and should have the same names.
func Bars[T Number](names []string, values []T) Chart {
	if len(names) != len(values) {
		return failed("Bars has %d names but %d values", len(names), len(values))
	}
	heights := floats(values)
	c := layered("bars", barSeries, func(v view) ([]shape, error) {
		width := 0.76 / float64(v.slots)
		bars, tops := &boxes{}, xy{y: heights, first: (float64(v.slot)+0.5)*width - 0.38, step: 1}
		for i, h := range heights {
			bars.list = append(bars.list, box{x0: tops.xAt(i) - width/2, x1: tops.xAt(i) + width/2, y1: h})
		}
		if v.style.errors == nil {
			return []shape{bars}, nil
		}
		return []shape{bars, &whiskers{xy: tops, e: v.style.errors, inked: true}}, checkErrors(v.style, len(heights))
	})
	c.x.ticks = namedTicks(indices(len(names)), names)
	return c.wholeAxes(true, integral[T]())
}

func indices(n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = float64(i)
	}
	return values
}
