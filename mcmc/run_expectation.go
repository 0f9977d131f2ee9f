package mcmc

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/stat"

	"modehop/mcmc/diag"
	"modehop/mcmc/internal/record"
)

// Mean estimates a variable's mean under the target. Like [Run.Draws], it
// panics if there is no such variable.
// The mean of an angle is circular.
func (r *Run) Mean(name string) Estimate {
	if _, _, ok := r.Period(name); ok {
		v := r.summarise(name, r.column(name))
		return Estimate{Value: v.Mean, StdErr: v.MCSE}
	}
	return r.meanOf(r.column(name))
}

// Expect estimates the mean of f under the target. f takes one draw's
// variables, in the order of [Run.Names].
func (r *Run) Expect(f func(x []float64) float64) Estimate {
	columns := r.cold().Values
	row, series := make([]float64, len(columns)), make([]float64, r.Len())
	for t := range series {
		for i, column := range columns {
			row[i] = column[t]
		}
		series[t] = f(row)
	}
	return r.meanOf(series)
}

// Probability estimates the probability of an event under the target.
func (r *Run) Probability(event func(x []float64) bool) Estimate {
	return r.Expect(func(x []float64) float64 {
		if event(x) {
			return 1
		}
		return 0
	})
}

// TauAbout estimates a variable's integrated autocorrelation time, in draws,
// about a mean that is known, as [diag.TauAbout] does. If the run is too short to
// measure it, the value is likely to be too small and its error is NaN.
func (r *Run) TauAbout(name string, mean float64) Estimate {
	tau, _ := diag.TauAbout(r.column(name), mean)
	return Estimate{Value: tau, StdErr: diag.TauStdErr(r.column(name), mean)}
}

// meanOf takes one value for each draw.
func (r *Run) meanOf(series []float64) Estimate {
	if len(series) == 0 {
		return unknown
	}
	mean := stat.Mean(series, nil)
	if r.detail.Blocks != nil {
		return Estimate{Value: mean, StdErr: record.BlockError(series, r.detail.Blocks)}
	}
	stdErr, err := diag.MCSE(series)
	if errors.Is(err, diag.ErrConstant) {
		return Estimate{Value: series[0]}
	}
	if errors.Is(err, diag.ErrStuck) { // as is a rare event that only half of the run has seen
		tau, _ := diag.Tau(series)
		stdErr = math.Sqrt(stat.Variance(series, nil) * tau / float64(len(series)))
	}
	return Estimate{Value: mean, StdErr: stdErr}
}

// leastMeanESS is a quick measure of progress, by the energy's draws and the first variables'.
func (r *Run) leastMeanESS() float64 {
	least, cold := float64(r.Len()), r.cold()
	for _, series := range append([][]float64{cold.Energy}, cold.Values[:min(2, len(cold.Values)-r.detail.Auxiliary)]...) {
		if ess, err := diag.MeanESS(series); err == nil {
			least = min(least, ess)
		}
	}
	return least
}

// describeColdLevel is for a scheme that rests only at level 0.
func (r *Run) describeColdLevel() {
	level := &r.Levels[0]
	level.Visits, level.LogRatio = r.Iterations, Estimate{}
	if energies := r.cold().Energy; len(energies) > 0 {
		level.Energy, level.EnergyVariance = r.meanOf(energies), stat.Variance(energies, nil)
	}
}
