package plotting

import (
	"math"
	"slices"

	"modehop/mcmc"
	"modehop/mcmc/model"
)

// Forest sets the runs side by side, in the order of their names, with a panel
// for each named variable. A thick line covers the 50% highest-density region and
// a thin one the 95%, in several pieces if there are several modes. A run that
// lacks the variable has an empty row. With no names it draws the first eight
// that are not fixed in every run.
func Forest(runs map[string]*mcmc.Run, names ...string) Chart {
	named := inOrder(runs)
	chosen, note, err := chooseVariables("Forest", named, names, true)
	if err != nil {
		return Chart{err: err}
	}
	var labels []string
	for _, r := range named {
		labels = append(labels, r.name)
	}
	columns := min(len(chosen), 3)
	if len(chosen) == 4 {
		columns = 2
	}
	var panels []Chart
	for i, v := range chosen {
		c := Overlay(regions(named, v, 0.95).Weight(1.5).Label("95%"), regions(named, v, 0.5).Weight(6).Label("50%")).Color(Blue)
		c.x = v.axis()
		c = withRows(c, labels)
		c.y.mute = i%columns > 0
		panels = append(panels, c)
	}
	c := Grid(columns, panels...).Title(note)
	c.natural = [2]int{min(400+180*columns, fitWidth), min(50+(len(panels)+columns-1)/columns*(60+26*len(named)), maxSide)}
	return c
}

// regions draws a variable's highest-density region in each run's row.
func regions(runs []namedRun, v variable, mass float64) Chart {
	var pieces bars
	for row, r := range runs {
		if v.draws[row] == nil {
			continue
		}
		region, err := model.HDI(r.run, v.name, mass)
		if err != nil {
			return Chart{err: err}
		}
		for _, piece := range region {
			for _, ends := range v.circle.arcs(piece.Lower, piece.Upper) {
				pieces.add(ends[0], ends[1], row)
			}
		}
	}
	return fixed("highest-density regions", series, pieces.shape())
}

// bars gathers horizontal lines, each in a row.
type bars struct{ xy }

func (b *bars) add(from, to float64, row int) {
	b.x, b.y = append(b.x, from, to, math.NaN()), append(b.y, float64(row), float64(row), math.NaN())
}

func (b *bars) shape() shape { return &curve{xy: b.xy, pieces: true, weight: 1.5} }

// withRows names the rows, from the top down.
func withRows(c Chart, labels []string) Chart {
	return c.YTicks(indices(len(labels)), labels...).YLim(float64(len(labels))-0.4, -0.6)
}

// Comparison draws each model's log Bayes factor against the best, and beside it
// its difference in LOO, with bars of two standard errors each way.
func Comparison(comparison model.Comparison) Chart {
	var labels []string
	var factors, differences []mcmc.Estimate
	for _, s := range comparison.Models {
		labels, factors, differences = append(labels, s.Name), append(factors, s.LogBayesFactor), append(differences, s.LOODifference)
	}
	var panels []Chart
	for i, estimates := range [][]mcmc.Estimate{factors, differences} {
		if !slices.ContainsFunc(estimates, func(e mcmc.Estimate) bool { return finite(e.Value) }) {
			continue
		}
		var errors bars
		values := make([]float64, len(estimates))
		for row, e := range estimates {
			values[row] = e.Value
			errors.add(e.Value-2*e.StdErr, e.Value+2*e.StdErr, row)
		}
		points := fixed("estimates with error bars", series, &dots{xy: xy{x: values, y: indices(len(values))}}, errors.shape())
		c := withRows(Overlay(VLine(0), points), labels).Axes([]string{"log Bayes factor", "LOO difference"}[i], "")
		c.y.mute = len(panels) > 0
		panels = append(panels, c)
	}
	if panels == nil {
		return failed("Comparison needs the result of model.Compare, not an empty one")
	}
	c := Grid(len(panels), panels...)
	c.natural = [2]int{400 + 180*len(panels), min(80+30*len(labels), maxSide)}
	return c
}
