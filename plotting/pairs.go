package plotting

import (
	"fmt"
	"slices"
	"strings"

	"modehop/internal/digits"
	"modehop/mcmc"
	"modehop/mcmc/diag"
)

const maxPairs = 16

// Pairs draws a corner plot: the histogram of each column on the diagonal, and
// below it the draws of each pair of columns, shaded by their density. Far
// outliers are left out of view as in a [Histogram].
func Pairs(names []string, columns [][]float64) Chart {
	if len(columns) == 0 || len(names) != len(columns) {
		return failed("Pairs needs one name for each of one or more columns, not %d names and %d columns", len(names), len(columns))
	}
	variables, all := make([]variable, len(names)), group{share: 1}
	for i, column := range columns {
		if len(column) != len(columns[0]) {
			return failed("Pairs has %d values of %q but %d of %q", len(columns[0]), names[0], len(column), names[i])
		}
		all.columns = append(all.columns, floats(column))
		variables[i] = variable{name: names[i], draws: all.columns[i:]}
	}
	return corner(variables, []group{all}, nil)
}

// Corner draws the [Pairs] of the named variables of a run, with a colour for each
// mode, and above each histogram the median and the central 95% interval. With no
// names it draws the first eight that are not fixed. [Chart.Truth] adds true values.
func Corner(run *mcmc.Run, names ...string) Chart {
	runs := []namedRun{{run: run}}
	chosen, note, err := chooseVariables("Corner", runs, names, true)
	if err != nil {
		return Chart{err: err}
	}
	return corner(chosen, byMode(run, columnsOf(chosen, 0)), runs).titled(note)
}

// Corners is like [Corner], with a colour for each of several runs. Up to three
// have their quantiles in the titles.
func Corners(runs map[string]*mcmc.Run, names ...string) Chart {
	named := inOrder(runs)
	chosen, note, err := chooseVariables("Corners", named, names, true)
	if err != nil {
		return Chart{err: err}
	}
	var groups []group
	for i, r := range named {
		groups = append(groups, group{label: r.name, columns: columnsOf(chosen, i), share: 1, overlaps: len(runs) > 1})
	}
	return corner(chosen, groups, named).titled(note)
}

// titled adds to whatever title the chart has.
func (c Chart) titled(note string) Chart { return c.Title(strings.TrimSpace(note + "\n" + c.title)) }

func columnsOf(variables []variable, run int) (columns [][]float64) {
	for _, v := range variables {
		columns = append(columns, v.draws[run])
	}
	return columns
}

// A group is the draws that have one colour in a corner plot: a mode, or a run.
type group struct {
	label    string
	columns  [][]float64 // by variable; nil for one that the group lacks
	share    float64     // the area of its histograms
	overlaps bool        // other groups must show through it
}

// corner takes the runs whose quantiles go in the titles.
func corner(variables []variable, groups []group, runs []namedRun) Chart {
	n := len(variables)
	if n > maxPairs {
		return failed("a corner plot has room for %d parameters, not %d; name those that you want", maxPairs, n)
	}
	axes, names := make([]axis, n), make([]string, n)
	for i, v := range variables {
		axes[i], names[i] = v.cornerAxis(), v.name
	}
	panels := make([]Chart, n*n)
	for row := range n {
		for column := range row + 1 {
			var c Chart
			for k, g := range groups {
				c = Overlay(c, g.panel(column, row, len(groups) > 1).Label(g.label).Color(cycle[k%len(cycle)]))
			}
			if c.x, c.x.mute, c.gridless = axes[column], row < n-1, n > 1; c.x.mute {
				c.x.label = ""
			}
			if column == row {
				c.title, c.y.hidden = variables[row].quantiles(runs), true
			} else if c.y, c.y.mute, c.y.label = axes[row], column > 0, ""; column == 0 {
				c.y.label = names[row]
			}
			panels[row*n+column] = c
		}
	}
	if n == 1 {
		panels[0].y = axis{label: "density"}
		return panels[0]
	}
	c := Grid(n, panels...)
	side := max(min(70+170*n, 760), 70+85*n)
	c.natural, c.gridless = [2]int{side, side}, true
	return c.Alt(describeCorner(variables, groups, runs))
}

// cornerAxis has the limits that all of a variable's panels share.
func (v variable) cornerAxis() axis {
	a, all := v.axis(), slices.Concat(v.draws...)
	a.limits = &[2]float64{0, 1}
	if s := survey(all, axis{}); s.n > 0 {
		s = s.widened(axis{})
		margin := (s.hi - s.lo) / 30
		if s.whole {
			margin = max(margin, 0.5)
		}
		a.limits = &[2]float64{s.lo - margin, s.hi + margin}
		a.label = withOutliers(v.name, beyond(all, s.lo-margin, s.hi+margin))
	}
	return a
}

// panel draws variable j against variable i, or the histogram if they are the same.
func (g group) panel(i, j int, oneOfSeveral bool) Chart {
	x, y := g.columns[i], g.columns[j]
	switch {
	case x == nil || y == nil:
		return fixed("points", series, &dots{}) // so that every panel has the same legend
	case i == j && oneOfSeveral:
		return g.histogram(x)
	case i == j:
		return histogram(x, 50)
	case g.overlaps:
		some := spread(len(x), 1000)
		return fixed("points", series, &dots{xy: xy{x: picked(x, some), y: picked(y, some)}}).Weight(1.25).Opacity(0.45)
	case oneOfSeveral:
		return fixed("points", series, &dots{xy: xy{x: x, y: y}}).Weight(1)
	}
	return fixed("points", series, &dots{xy: xy{x: x, y: y}})
}

// histogram has the same bins for every group, and an area of the group's share.
func (g group) histogram(x []float64) Chart {
	return layered("histogram", series, func(v view) ([]shape, error) {
		s := sample{whole: survey(x, v.x).whole}
		s.lo, s.hi = v.x.narrow(v.x.bounds())
		if !interval(s.lo, s.hi) {
			s = survey(x, v.x)
		}
		s, bins := s.binned(40)
		edges, heights := v.x.spaced(s.lo, s.hi, bins+1), s.count(x, v.x, bins)
		for i := range heights {
			heights[i] *= g.share / float64(len(x)) / (edges[i+1] - edges[i])
		}
		return []shape{steps(edges, make([]float64, bins), heights)}, nil
	})
}

// quantiles has a line for each run: the median and the central 95% interval.
func (v variable) quantiles(runs []namedRun) string {
	const mostLines = 3
	if len(runs) > mostLines {
		return ""
	}
	var lines []string
	for i, r := range runs {
		if x := v.draws[i]; len(x) > 0 {
			if low, high, periodic := r.run.Period(v.name); periodic {
				x = diag.Unwrap(x, low, high) // as in the run's summary
			}
			q := digits.Quantiles(diag.Quantile(x, 0.025), diag.Quantile(x, 0.5), diag.Quantile(x, 0.975))
			lines = append(lines, strings.TrimPrefix(r.name+": ", ": ")+typographic(fmt.Sprintf("%s [%s, %s]", q[1], q[0], q[2])))
		}
	}
	return strings.Join(lines, "\n")
}

func describeCorner(variables []variable, groups []group, runs []namedRun) string {
	var names, labels, quantiles []string
	for _, v := range variables {
		if names = append(names, v.name); v.quantiles(runs) != "" {
			quantiles = append(quantiles, v.name+" "+strings.ReplaceAll(v.quantiles(runs), "\n", ", "))
		}
	}
	text := fmt.Sprintf("Corner plot of %q: a histogram of each, and the draws of each pair.", names)
	for _, g := range groups {
		labels = append(labels, g.label)
	}
	if len(groups) > 1 {
		text += " The colours are " + strings.Join(labels, ", ") + "."
	}
	if quantiles != nil {
		text += " Medians and 95% intervals: " + strings.Join(quantiles, "; ") + "."
	}
	return text
}
