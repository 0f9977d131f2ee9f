package mcmc

import (
	"errors"
	"math"

	"modehop/mcmc/diag"
	"modehop/mcmc/internal/record"
)

// A Variable summarises one variable's draws.
type Variable struct {
	Name string
	diag.Summary
	// Err says why there are no diagnostics, such as [diag.ErrConstant].
	Err error
}

// Summary summarises each variable that is not [Model.Auxiliary]. That of an
// angle is circular, as [diag.SummariseCircular] describes.
func (r *Run) Summary() []Variable {
	variables := make([]Variable, len(r.detail.Names)-r.detail.Auxiliary)
	for i, name := range r.detail.Names[:len(variables)] {
		variables[i] = r.summarise(name, r.cold().Values[i])
	}
	return variables
}

func (r *Run) summarise(name string, series []float64) Variable {
	v := Variable{Name: name}
	if low, high, ok := r.Period(name); ok {
		v.Summary, v.Err = diag.SummariseCircular(low, high, series)
		series = diag.Unwrap(series, low, high)
	} else {
		v.Summary, v.Err = diag.Summarise(series)
	}
	if v.Err == nil && r.detail.Blocks != nil {
		v.MCSE = record.BlockError(series, r.detail.Blocks)
		v.BulkESS = math.Min(v.BulkESS, v.SD*v.SD/(v.MCSE*v.MCSE))
	}
	if errors.Is(v.Err, diag.ErrConstant) {
		v.MCSE = 0
	}
	return v
}
