package mcmc

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"text/tabwriter"

	"modehop/mcmc/diag"
)

// A Variable summarises one variable's draws.
type Variable struct {
	Name string
	diag.Summary
	// Err says why there are no diagnostics, such as [diag.ErrConstant].
	Err error
}

// Summary summarises each variable that is not [Model.Auxiliary].
func (r *Run) Summary() []Variable {
	variables := make([]Variable, len(r.detail.Names)-r.detail.Auxiliary)
	for i, name := range r.detail.Names[:len(variables)] {
		variables[i] = r.summarise(name, r.cold().Values[i])
	}
	return variables
}

func (r *Run) summarise(name string, series []float64) Variable {
	v := Variable{Name: name}
	v.Summary, v.Err = diag.Summarise(series)
	if v.Err == nil && r.detail.Blocks != nil {
		v.MCSE = blockError(series, v.Mean, r.detail.Blocks)
		v.BulkESS = math.Min(v.BulkESS, v.SD*v.SD/(v.MCSE*v.MCSE))
	}
	if errors.Is(v.Err, diag.ErrConstant) {
		v.MCSE = 0
	}
	return v
}

// String is the run's summary table and verdict, as plain text.
func (r *Run) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %d draws from %d evaluations; stopped because %s.\n", r.Scheme, r.Len(), r.Evaluations, r.Stop)
	if r.Len() > 0 && len(r.detail.Names) > 0 {
		table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
		_, _ = fmt.Fprintln(table, "\tmean\tsd\t2.5%\t50%\t97.5%\tESS\ttail ESS\tR-hat")
		for _, v := range r.Summary() {
			_, _ = fmt.Fprintf(table, "%s\t%v\t%.4g\t%.4g\t%.4g\t%.4g\t%.0f\t%.0f\t%.3f\n", v.Name,
				Estimate{Value: v.Mean, StdErr: v.MCSE}, v.SD, v.Lower, v.Median, v.Upper, v.BulkESS, v.TailESS, v.RHat)
		}
		_ = table.Flush() // a Builder does not fail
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
