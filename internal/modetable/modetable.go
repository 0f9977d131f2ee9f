// Package modetable lays out a run's modes, for the printed summary and the notebook alike.
package modetable

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"modehop/internal/digits"
	"modehop/mcmc/diag"
	"modehop/mcmc/evidence"
)

const (
	// Listed is the most modes that get a row.
	Listed = 10
	// mostVariables keeps a row within the width of a page.
	mostVariables = 5
)

// A Mode is what the table says of one mode.
type Mode struct {
	Weight   evidence.Estimate
	Original int // the index of the mode that it copies with swapped labels, or its own
	// Variables are needed only for the first Listed modes.
	Variables []Variable
	// Draws is 0 in a run that was cut short in tuning. The table then gives the Peak.
	Draws int
	Peak  []float64
}

// A Variable has the fields of an mcmc.Variable, which summarises its draws.
type Variable = struct {
	Name string
	diag.Summary
	Err error
}

// Variables converts a mode's summary.
func Variables[V ~Variable](summary []V) (variables []Variable) {
	for _, v := range summary {
		variables = append(variables, Variable(v))
	}
	return variables
}

// A Table is text, ready to be aligned.
type Table struct {
	Title, Note string
	Columns     []string
	Rows        [][]string
}

// New returns the table of two or more modes, given heaviest first.
func New(modes []Mode) Table {
	listed := modes[:min(len(modes), Listed)]
	shown := telling(listed)
	t := Table{Title: fmt.Sprintf("%d modes, heaviest first", len(modes)), Columns: []string{"mode", "weight"}}
	for _, j := range shown {
		t.Columns = append(t.Columns, listed[0].Variables[j].Name)
	}
	for k, m := range listed {
		row := []string{fmt.Sprint(k + 1), m.Weight.String()}
		if m.Draws == 0 {
			row[1] = digits.Significant(m.Weight.Value, 2)
		}
		for _, j := range shown {
			row = append(row, describe(listed, k, j))
		}
		t.Rows = append(t.Rows, row)
	}
	contents, choice := "The table gives each variable's median, with its standard deviation in brackets.", "These are the %d of %d that differ most."
	if listed[0].Draws == 0 {
		contents, choice = "There are no draws, so the table gives each mode's peak and a rough weight.", "These are the first %d of %d variables."
	}
	notes := append(swappedLabels(modes), contents)
	if all := len(listed[0].Variables); len(shown) < all {
		notes = append(notes, fmt.Sprintf(choice, len(shown), all))
	}
	if rest := modes[len(listed):]; len(rest) > 0 {
		weight := 0.0
		for _, m := range rest {
			weight += m.Weight.Value
		}
		notes = append(notes, fmt.Sprintf("The weight not listed is %s.", digits.Significant(weight, 2)))
	}
	t.Note = strings.Join(notes, " ")
	return t
}

// describe returns the cell for variable j in mode k.
func describe(modes []Mode, k, j int) string {
	if modes[k].Draws == 0 {
		peaks := make([]float64, len(modes))
		for i, m := range modes {
			peaks[i] = m.Peak[j]
		}
		return digits.Column(peaks)(peaks[k])
	}
	v := modes[k].Variables[j]
	spread := 10 * v.SD // shows two digits of the standard deviation
	return fmt.Sprintf("%s (%s)", digits.BySpread(v.Median, spread), digits.BySpread(v.SD, spread))
}

// telling returns the variables that best tell the modes apart, in their own order.
func telling(modes []Mode) []int {
	apart, order := make([]float64, len(modes[0].Variables)), make([]int, len(modes[0].Variables))
	for j, first := range modes[0].Variables {
		order[j] = j
		for _, m := range modes[1:] {
			if z := math.Abs(m.Variables[j].Median-first.Median) / math.Hypot(m.Variables[j].SD, first.SD); z > apart[j] {
				apart[j] = z
			}
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(apart[b], apart[a]) })
	return slices.Sorted(slices.Values(order[:min(len(order), mostVariables)]))
}

// swappedLabels says which modes are copies of each other.
func swappedLabels(modes []Mode) (sentences []string) {
	copies, distinct := make([][]string, len(modes)), 0
	for k, m := range modes {
		if copies[m.Original] = append(copies[m.Original], fmt.Sprint(k+1)); m.Original == k {
			distinct++
		}
	}
	switch {
	case distinct == 1:
		return []string{"The modes differ only by swapped labels."}
	case distinct < len(modes) && len(modes) > Listed:
		return []string{fmt.Sprintf("Some differ only by swapped labels, which leaves %d that are distinct.", distinct)}
	}
	for _, c := range copies {
		if last := len(c) - 1; last > 0 {
			sentences = append(sentences, fmt.Sprintf("Modes %s and %s differ only by swapped labels.", strings.Join(c[:last], ", "), c[last]))
		}
	}
	return sentences
}
