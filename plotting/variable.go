package plotting

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"modehop/internal/digits"
	"modehop/mcmc"
)

// A namedRun is one of the runs in a chart. A lone run has no name.
type namedRun struct {
	name string
	run  *mcmc.Run
}

func inOrder(runs map[string]*mcmc.Run) (named []namedRun) {
	for _, name := range slices.Sorted(maps.Keys(runs)) {
		named = append(named, namedRun{name, runs[name]})
	}
	return named
}

// A variable is one name's draws in each run, or nil where a run lacks it.
type variable struct {
	name   string
	draws  [][]float64
	circle *circle // if it is periodic; the draws are then turned to suit
}

func (v variable) axis() axis { return axis{label: v.name, variable: v.name, circle: v.circle} }

// fixed reports whether the variable has one value within each run.
func (v variable) fixed() bool {
	return !slices.ContainsFunc(v.draws, func(x []float64) bool { return len(x) > 0 && slices.Min(x) != slices.Max(x) })
}

const mostVariables = 8

// chooseVariables returns the named variables. With no names it returns the first
// few, without the fixed ones if so asked, and a note of what it has left out.
func chooseVariables(caller string, runs []namedRun, names []string, skipFixed bool) (chosen []variable, note string, err error) {
	all, err := allNames(caller, runs)
	if err != nil {
		return nil, "", err
	}
	for _, name := range names {
		if !slices.Contains(all, name) {
			return nil, "", fmt.Errorf("plotting: the run has no variable %q; it has %q", name, all)
		}
		chosen = append(chosen, variableOf(runs, name))
	}
	if len(names) > 0 {
		return chosen, "", nil
	}
	var notes, fixed []string
	for _, name := range all {
		if len(chosen) == mostVariables {
			notes = append(notes, fmt.Sprintf("The first %d of %d variables", len(chosen)+len(fixed), len(all)))
			break
		}
		if v := variableOf(runs, name); !skipFixed || !v.fixed() || runs[0].run.Len() < 2 {
			chosen = append(chosen, v)
		} else if fixed = append(fixed, name); len(runs) == 1 {
			fixed[len(fixed)-1] += " = " + typographic(digits.Alone(v.draws[0][0]))
		}
	}
	if chosen == nil { // a chain that never moved should be seen
		return chooseVariables(caller, runs, nil, false)
	}
	if fixed != nil {
		notes = append(notes, "Constant, and not drawn: "+strings.Join(fixed, ", "))
	}
	return chosen, strings.Join(notes, ". "), nil
}

func allNames(caller string, runs []namedRun) (all []string, err error) {
	if len(runs) == 0 {
		return nil, fmt.Errorf("plotting: %s needs at least one run", caller)
	}
	for _, r := range runs {
		if r.run == nil {
			return nil, fmt.Errorf("plotting: "+noRun, caller)
		}
		for _, name := range r.run.Names() {
			if !slices.Contains(all, name) {
				all = append(all, name)
			}
		}
	}
	if all == nil {
		return nil, fmt.Errorf("plotting: %s needs a run that recorded variables; give the model Names and Record", caller)
	}
	return all, nil
}

func variableOf(runs []namedRun, name string) variable {
	v := variable{name: name, draws: make([][]float64, len(runs))}
	for i, r := range runs {
		if slices.Contains(r.run.Names(), name) {
			v.draws[i] = append([]float64{}, r.run.Draws(name)...)
		}
	}
	v.circle = circleOf(runs, v)
	for i := range v.draws {
		v.draws[i] = v.circle.turned(v.draws[i])
	}
	return v
}

// Truth marks the true value of each named variable, such as the one that data
// were simulated with. It suits [Corner], [Corners], [Marginals], [Traces],
// [Forest] and [PriorPosterior]. Names that the chart does not show are ignored,
// but it must show one of them.
func (c Chart) Truth(values map[string]float64) Chart {
	marked := false
	c = c.each(func(c *Chart) {
		if c.blank() {
			return
		}
		var lines []shape
		for i, a := range []*axis{&c.x, &c.y} {
			if value, ok := values[a.variable]; ok && a.variable != "" {
				at := a.circle.turned([]float64{value})
				lines, marked = append(lines, &rules{at: at, vertical: i == 0}), true
				a.limits = a.reaching(at[0])
			}
		}
		if lines == nil { // so that every panel has the same legend, which is then drawn once
			lines = []shape{&rules{}}
		}
		c.layers = slices.Concat(c.layers, fixed("reference line", reference, lines...).Label("true value").Color(ink).layers)
	})
	if !marked {
		return c.fail("Truth was given %q, but the chart shows no variable with any such name", slices.Sorted(maps.Keys(values)))
	}
	return c
}

// reaching returns the limits, widened if need be, so that a true value far from
// the draws is not hidden.
func (a axis) reaching(value float64) *[2]float64 {
	if a.limits == nil || a.reversed() || a.log || !finite(value) || value >= a.limits[0] && value <= a.limits[1] {
		return a.limits
	}
	margin := (max(a.limits[1], value) - min(a.limits[0], value)) / 30
	return &[2]float64{min(a.limits[0], value-margin), max(a.limits[1], value+margin)}
}
