package plotting

import (
	"errors"
	"math"
)

var mapSize = [2]int{480, 400}

// HeatMap colours the rectangle from (x0, y0) to (x1, y1) by the value of f,
// darker where it is greater, and grey where it is NaN. It calls f on a grid of
// 200 by 200, or as [Chart.Bins] says, each time that the chart is rendered.
func HeatMap(f func(x, y float64) float64, x0, x1, y0, y1 float64) Chart {
	return mapped("HeatMap", "heat map", backdrop, f, region{x0, x1, y0, y1}, func(table *field, _ view) []shape {
		return []shape{table}
	})
}

// Contour draws the lines along which f is constant, in the rectangle from
// (x0, y0) to (x1, y1): at eight evenly spaced values, or at [Chart.Levels].
// It calls f as [HeatMap] does.
func Contour(f func(x, y float64) float64, x0, x1, y0, y1 float64) Chart {
	return mapped("Contour", "contours", series, f, region{x0, x1, y0, y1}, func(table *field, v view) []shape {
		levels := v.style.levels
		if levels == nil {
			half := (table.hi - table.lo) / 16
			levels = axis{}.spaced(table.lo+half, table.hi-half, 8)
		}
		return []shape{table.contour(v, levels), &region{table.x0, table.x1, table.y0, table.y1}}
	})
}

func mapped(name, kind string, r role, f func(x, y float64) float64, over region, shapes func(*field, view) []shape) Chart {
	if f == nil {
		return failed("%s needs a function, not nil", name)
	}
	if !interval(over.x0, over.x1) || !interval(over.y0, over.y1) {
		return failed("%s needs finite ranges with x0 < x1 and y0 < y1, not x from %v to %v and y from %v to %v",
			name, over.x0, over.x1, over.y0, over.y1)
	}
	c := layered(kind, r, func(v view) ([]shape, error) {
		n := v.style.bins
		fill(&n, 200)
		table := &field{columns: n, rows: n, values: make([]float64, n*n)}
		table.x0, table.x1 = v.x.narrow(over.x0, over.x1)
		table.y0, table.y1 = v.y.narrow(over.y0, over.y1)
		xs, ys := v.x.spaced(table.x0, table.x1, 2*n+1), v.y.spaced(table.y0, table.y1, 2*n+1)
		for i := range table.values {
			table.values[i] = f(xs[2*(i%n)+1], ys[2*(i/n)+1])
		}
		return shapes(table.scaled(v.style.levels), v), nil
	})
	c.natural = mapSize
	return c
}

// Histogram2D counts the points (x[i], y[i]) in a grid of cells, and colours
// each by its count. No occupied cell is left white.
func Histogram2D(x, y []float64) Chart {
	if len(x) != len(y) {
		return failed("Histogram2D has %d x values but %d y values", len(x), len(y))
	}
	x, y = floats(x), floats(y)
	c := layered("two-dimensional histogram", backdrop, func(v view) ([]shape, error) {
		sx, sy := survey(x, v.x), survey(y, v.y)
		if sx.n == 0 || sy.n == 0 {
			return []shape{&dots{xy: xy{x: x, y: y}}}, nil
		}
		n := v.style.bins
		fill(&n, min(max(int(math.Sqrt(float64(len(x)))/2), 12), 70))
		sx, sy = sx.widened(v.x), sy.widened(v.y)
		table := &field{x0: sx.lo, x1: sx.hi, y0: sy.lo, y1: sy.hi, columns: n, rows: n, values: make([]float64, n*n)}
		column, row := sx.binner(v.x, n), sy.binner(v.y, n)
		for k := range x {
			if i, j := column(x[k]), row(y[k]); i >= 0 && j >= 0 {
				table.values[j*n+i]++
			}
		}
		table.scaled(v.style.levels)
		for k, count := range table.values {
			if count > 0 {
				table.values[k] = max(count, table.hi*3/shades)
			}
		}
		sx.omitted = max(sx.omitted, sy.omitted)
		return sx.noted(table), nil
	})
	c.natural = mapSize
	return c
}

// Matrix colours the cells of a table, with row 0 at the top.
func Matrix[T Number](rows [][]T) Chart {
	if len(rows) == 0 || len(rows[0]) == 0 {
		return failed("Matrix needs at least one row and one column")
	}
	var values []float64
	for i, row := range rows {
		if len(row) != len(rows[0]) {
			return failed("Matrix has %d values in row 0 but %d in row %d", len(rows[0]), len(row), i)
		}
		values = append(values, floats(row)...)
	}
	c := tabled("matrix", field{values: values, columns: len(rows[0]), rows: len(rows)})
	c.natural = mapSize
	return c
}

// Lattice draws a lattice of spins, stored row by row with the given width, as
// squares: dark for the greatest value and pale for the least, or for −1 if all
// are ±1, so that a lattice that is all up differs from one that is all down.
func Lattice[T Number](spins []T, width int) Chart {
	if width < 1 || len(spins) == 0 || len(spins)%width != 0 {
		return failed("Lattice cannot set %d spins in full rows of %d", len(spins), width)
	}
	table := field{values: floats(spins), columns: width, rows: len(spins) / width, bare: true, ramp: []RGB{0xE3EEF6, Sky, 0x08306B}}
	c := tabled("lattice", table)
	if s := survey(table.values, axis{}); math.Abs(s.lo) == 1 && math.Abs(s.hi) == 1 {
		c = c.Levels(-1, 1)
	} else if s.lo == 0 && s.hi == 0 {
		c = c.Levels(0, 1)
	}
	c.x.hidden, c.y.hidden, c.equalScale, c.natural = true, true, true, [2]int{280, 280}
	return c
}

func tabled(kind string, table field) Chart {
	table.x0, table.x1, table.y0, table.y1 = -0.5, float64(table.columns)-0.5, -0.5, float64(table.rows)-0.5
	return layered(kind, backdrop, func(v view) ([]shape, error) {
		if v.x.log || v.y.log {
			return nil, errors.New("plotting: a " + kind + " cannot have a logarithmic axis; take the logarithm of its values instead")
		}
		own := table
		return []shape{own.scaled(v.style.levels)}, nil
	}).wholeAxes(true, true).YLim(table.y1, table.y0)
}
