package plotting

import (
	"fmt"
	"math"
	"slices"

	"modehop/mcmc"
)

// Traces draws each named variable of a run in a row of its own: its [Trace],
// and beside it its [Histogram]. With no names it draws the first eight.
func Traces(run *mcmc.Run, names ...string) Chart {
	chosen, note, err := chooseVariables("Traces", []namedRun{{run: run}}, names, false)
	if err != nil {
		return Chart{err: err}
	}
	var panels []Chart
	for i, v := range chosen {
		trace, marginal := Trace(v.draws[0]), histogram(v.draws[0], 50)
		trace.y, marginal.x = v.axis(), v.axis()
		trace.x.label, marginal.x.label, marginal.y.hidden = "", "", true
		if i == len(chosen)-1 {
			trace.x.label, marginal.x.label = "draw", "value"
		}
		panels = append(panels, trace, marginal)
	}
	c := Grid(2, panels...).Title(note)
	c.widths, c.natural = []float64{0.75, 0.25}, [2]int{760, min(50+125*len(chosen), maxSide)}
	return c
}

// Marginals draws a [Histogram] of each named variable of a run. With no names
// it draws the first eight.
func Marginals(run *mcmc.Run, names ...string) Chart {
	return perVariable("Marginals", run, names, func(v variable) Chart {
		c := histogram(v.draws[0], 60)
		c.x, c.y.label = v.axis(), "density"
		return c
	})
}

// Ranks draws a [Rank] chart of each named variable of a run, which compares the
// run's four quarters. With no names it draws the first eight.
func Ranks(run *mcmc.Run, names ...string) Chart {
	return perVariable("Ranks", run, names, func(v variable) Chart {
		return Rank(v.draws[0]).Axes("rank of "+v.name, "quarter of the run")
	})
}

// Autocorrelations draws the [Autocorrelation] of each named variable of a run.
// With no names it draws the first eight.
func Autocorrelations(run *mcmc.Run, names ...string) Chart {
	return perVariable("Autocorrelations", run, names, func(v variable) Chart {
		return Autocorrelation(v.draws[0], 0).Title(v.name)
	})
}

func perVariable(caller string, run *mcmc.Run, names []string, chart func(variable) Chart) Chart {
	chosen, note, err := chooseVariables(caller, []namedRun{{run: run}}, names, false)
	if err != nil {
		return Chart{err: err}
	}
	panels := make([]Chart, len(chosen))
	for i, v := range chosen {
		panels[i] = chart(v)
	}
	c := smallMultiples(panels)
	fill(&c.title, note)
	return c
}

func smallMultiples(panels []Chart) Chart {
	switch len(panels) {
	case 1:
		return panels[0]
	case 2, 4:
		return Grid(2, panels...)
	}
	return Grid(3, panels...)
}

const noRun = "%s needs a run, not nil; check the error from Sample"

// Ladder draws a run's ladder with its [SwapRates]. If the scheme exchanges
// nothing between neighbours, as with tempered transitions, it draws the kernel's
// acceptance rate at each β instead.
func Ladder(run *mcmc.Run) Chart {
	if run == nil {
		return failed(noRun, "Ladder")
	}
	if len(run.Levels) == 0 {
		return failed("Ladder needs a run with at least one level")
	}
	var swaps, moves []float64
	for _, level := range run.Levels {
		swaps, moves = append(swaps, level.Swaps.Value()), append(moves, level.Moves.Value())
	}
	ladder := run.Ladder()
	c := SwapRates(ladder, swaps[:len(swaps)-1])
	if c.err != nil || slices.ContainsFunc(swaps, finite) || !slices.ContainsFunc(moves, finite) {
		return c
	}
	x, at := ladderAxis(ladder)
	c.layers = append(Line(at, moves).Markers().layers, c.layers[1:]...)
	c.x, c.y.label = x, "acceptance rate of local moves"
	return c
}

// ReplicaPaths draws the level of the given replicas at each draw of a run of
// parallel tempering, with the cold level at the bottom. A healthy replica
// travels the whole ladder again and again. With none given it draws two.
// It shows the start of the run; [Chart.XLim] shows more of what the run kept.
func ReplicaPaths(run *mcmc.Run, replicas ...int) Chart {
	if run == nil {
		return failed(noRun, "ReplicaPaths")
	}
	if len(run.Paths) == 0 {
		return failed("the run has no replica paths; they come from a scheme whose states change level, such as ParallelTempering")
	}
	if len(replicas) == 0 {
		replicas = spread(len(run.Paths), 2)
	}
	var c Chart
	for _, r := range replicas {
		if r < 0 || r >= len(run.Paths) {
			return failed("there is no replica %d; the run has 0 to %d", r, len(run.Paths)-1)
		}
		path := Trace(run.Paths[r]).Weight(1.25)
		if len(run.Paths) > 1 {
			path = path.Label(fmt.Sprint("replica ", r))
		}
		c = Overlay(c, path)
	}
	hottest := float64(max(len(run.Levels)-1, 1))
	if shown := math.Max(200, 30*hottest); shown < float64(len(run.Paths[0])) {
		c = c.XLim(0, shown)
	}
	c.natural = [2]int{defaultWidth, 280}
	return c.Axes("draw", "level (0 is cold)").YLim(-0.03*hottest, 1.03*hottest)
}

// Estimates draws each estimate as a point, with a bar of two standard errors
// each way, which is about a 95% interval.
func Estimates[X Number](x []X, estimates []mcmc.Estimate) Chart {
	if len(x) != len(estimates) {
		return failed("Estimates has %d x values but %d estimates", len(x), len(estimates))
	}
	values, errors := make([]float64, len(x)), make([]float64, len(x))
	for i, e := range estimates {
		values[i], errors[i] = e.Value, 2*e.StdErr
	}
	return Points(x, values).Errors(errors)
}
