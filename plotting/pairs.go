package plotting

import (
	"fmt"
	"slices"
)

const maxPairs = 16

// Pairs draws a corner plot: the histogram of each column on the diagonal, and
// below it the draws of each pair of columns, shaded by their density. Far
// outliers are left out of view as in a [Histogram].
func Pairs(names []string, columns [][]float64) Chart {
	n := len(columns)
	if n == 0 || len(names) != n {
		return failed("Pairs needs one name for each of one or more columns, not %d names and %d columns", len(names), n)
	}
	if n > maxPairs {
		return failed("a corner plot has room for %d parameters, not %d; name those that you want", maxPairs, n)
	}
	own, limits, labels := make([][]float64, n), make([][2]float64, n), slices.Clone(names)
	for i, column := range columns {
		if len(column) != len(columns[0]) {
			return failed("Pairs has %d values of %q but %d of %q", len(columns[0]), names[0], len(column), names[i])
		}
		own[i], limits[i] = floats(column), [2]float64{0, 1}
		if s := survey(column, axis{}); s.n > 0 {
			s = s.widened(axis{})
			margin := (s.hi - s.lo) / 30
			if s.whole {
				margin = max(margin, 0.5)
			}
			limits[i] = [2]float64{s.lo - margin, s.hi + margin}
			labels[i] = withOutliers(names[i], beyond(column, s.lo-margin, s.hi+margin))
		}
	}
	if n == 1 {
		return Histogram(own[0]).Axes(names[0], "density")
	}
	panels := make([]Chart, n*n)
	for row := range n {
		for column := range row + 1 {
			var c Chart
			if column == row {
				c = histogram(own[row], 50)
				c.y.hidden = true
			} else {
				c = fixed("points", series, &dots{xy: xy{x: own[column], y: own[row]}})
				c.y.limits, c.y.mute = &limits[row], column > 0
				if column == 0 {
					c.y.label = names[row]
				}
			}
			c.x.limits, c.x.mute, c.gridless = &limits[column], row < n-1, true
			if row == n-1 {
				c.x.label = labels[column]
			}
			panels[row*n+column] = c
		}
	}
	c := Grid(n, panels...)
	side := max(min(70+170*n, 700), 70+85*n)
	c.natural, c.gridless = [2]int{side, side}, true
	return c.Alt(fmt.Sprintf("Corner plot of %q: a histogram of each, and the draws of each pair.", names))
}
