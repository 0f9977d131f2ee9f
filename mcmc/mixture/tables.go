package mixture

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"

	"modehop/mcmc/diag"
)

// Tables passes each table of the result to add. They are what nb.Show displays:
// the probable values of K, the groups for the most probable, and the notes.
func (r *Result) Tables(add func(title string, columns []string, rows [][]any)) {
	if r.minK < r.maxK && r.Run.Len() > 0 {
		const rare = 0.002
		var rows [][]any
		for k, visits := range r.visits() {
			if float64(visits) >= rare*float64(r.Run.Len()) {
				rows = append(rows, []any{k, r.ProbabilityOfK(k)})
			}
		}
		add("The number of components", []string{"K", "probability"}, rows)
	}
	if groups, err := r.Groups(r.MostProbableK()); err == nil {
		var rows [][]any
		for g, group := range groups {
			rows = append(rows, []any{g + 1, medianAndInterval(group.Weight), medianAndInterval(group.Mean), medianAndInterval(group.SD)})
		}
		mean, spread := "mean", "sd"
		if r.data.student != nil {
			mean, spread = "centre", "scale"
		}
		if r.data.log {
			mean, spread = mean+" of log", spread+" of log"
		}
		add(fmt.Sprintf("The groups if K = %d: medians and 95%% credible intervals", len(groups)), []string{"group", "weight", mean, spread}, rows)
	}
	summary := fmt.Sprintf("%d values, %d draws.", len(r.data.y), r.Run.Len())
	if z := r.LogEvidence(); !math.IsNaN(z.Value) {
		summary += fmt.Sprintf(" Log evidence %v.", z)
	}
	rows := [][]any{{summary}}
	for _, note := range r.Notes {
		rows = append(rows, []any{note})
	}
	add("", nil, rows)
}

// medianAndInterval shows two digits of a variable's spread, however far from zero it lies.
func medianAndInterval(s diag.Summary) string {
	format := func(x float64) string { return strconv.FormatFloat(x, 'g', 6, 64) }
	if spread := s.Upper - s.Lower; spread > 1e-12*math.Abs(s.Median) {
		last := math.Floor(math.Log10(spread)) - 1
		format = func(x float64) string {
			if math.Abs(x) < math.Pow(10, last)/2 {
				x = 0 // not −0.00
			}
			if last >= -8 && last <= 6 {
				return strconv.FormatFloat(x, 'f', max(0, -int(last)), 64)
			}
			return strconv.FormatFloat(x, 'e', int(math.Log10(max(math.Abs(x), spread))-last), 64)
		}
	}
	return fmt.Sprintf("%s (%s to %s)", format(s.Median), format(s.Lower), format(s.Upper))
}

// String is the result's tables and verdict, as plain text.
func (r *Result) String() string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	r.Tables(func(title string, columns []string, rows [][]any) {
		if title != "" {
			fmt.Fprintf(table, "%s\n%s\n", title, strings.Join(columns, "\t"))
		}
		for _, row := range rows {
			fmt.Fprintf(table, strings.Repeat("%v\t", len(row)-1)+"%v\n", row...)
		}
		fmt.Fprintln(table)
	})
	_ = table.Flush() // a Builder does not fail
	return text.String() + r.Verdict().String()
}
