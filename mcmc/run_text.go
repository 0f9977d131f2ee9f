package mcmc

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"modehop/internal/digits"
	"modehop/internal/modetable"
)

// String is the run's summary table and verdict, as plain text. If there are
// several modes it begins with them, since a mean may lie in none.
func (r *Run) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %d draws from %d evaluations; stopped because %s.\n", r.Scheme, r.Len(), r.Evaluations, r.Stop)
	heading := ""
	if found := r.Modes(); len(found) > 1 {
		t := modeTable(found)
		text.WriteString(t.Title + ":\n" + aligned(append([][]string{t.Columns}, t.Rows...)) + t.Note + "\n\n")
		heading = "All modes together:\n"
	}
	if r.Len() > 0 && len(r.detail.Names) > 0 {
		rows := [][]string{{"", "mean", "sd", "2.5%", "50%", "97.5%", "ESS", "tail ESS", "R-hat"}}
		for _, v := range r.Summary() {
			rows = append(rows, slices.Concat(
				[]string{v.Name, Estimate{Value: v.Mean, StdErr: v.MCSE}.String(), digits.Significant(v.SD, 3)},
				digits.Quantiles(v.Lower, v.Median, v.Upper),
				[]string{fmt.Sprintf("%.0f", v.BulkESS), fmt.Sprintf("%.0f", v.TailESS), fmt.Sprintf("%.3f", v.RHat)}))
		}
		text.WriteString(heading + aligned(rows))
	}
	if r.detail.Travels && r.Iterations > 0 {
		least, most := 1.0, 0.0
		for _, level := range r.Levels[:len(r.Levels)-1] {
			least, most = min(least, level.Swaps.Value()), max(most, level.Swaps.Value())
		}
		fmt.Fprintf(&text, "%d levels, swap rates %.2f to %.2f, barrier %.1f, %d round trips.\n",
			len(r.Levels), least, most, r.Barrier(), r.RoundTrips)
	}
	if all, err := r.Evidence(); err == nil {
		fmt.Fprintf(&text, "log evidence %v.\n", all.Best)
	}
	return text.String() + r.Verdict().String()
}

func aligned(rows [][]string) string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		_, _ = fmt.Fprintln(table, strings.Join(row, "\t"))
	}
	_ = table.Flush() // a Builder does not fail
	return text.String()
}

func modeTable(found []Mode) modetable.Table {
	rows := make([]modetable.Mode, len(found))
	for k, m := range found {
		rows[k] = modetable.Mode{Weight: m.Weight, Original: m.Original, Draws: m.Run.Len(), Peak: m.Peak}
		if k < modetable.Listed {
			rows[k].Variables = modetable.Variables(m.Run.Summary())
		}
	}
	return modetable.New(rows)
}
