package methods

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"modehop/mcmc"
	"modehop/mcmc/diag"
)

// ImportanceTempering estimates the mean of f under the target from the draws of
// every level, as Gramacy, Samworth and King (2010) do; see Behrens (2008, section
// 3.3.5). Each level gives an importance-sampling estimate. They are averaged with
// the shares that make the effective number of draws greatest, which it also returns.
//
// The run needs [mcmc.Options.AllLevels], and f is as for [mcmc.Run.Expect]. Under
// parallel tempering the standard error allows for the correlation between levels.
// Under simulated tempering it is an upper bound, which assumes the worst.
func ImportanceTempering(run *mcmc.Run, f func(x []float64) float64) (mean mcmc.Estimate, shares []float64, err error) {
	if run == nil || f == nil || len(run.Levels) == 0 {
		return mean, nil, errors.New("methods: ImportanceTempering needs a run and a function")
	}
	levels := make([]reweighted, len(run.Levels))
	shares = make([]float64, len(levels))
	for i := range levels {
		view, err := run.AtLevel(i)
		if err != nil {
			return mean, nil, fmt.Errorf("methods: ImportanceTempering needs the draws of every level: %w", err)
		}
		levels[i] = reweight(view, run.Levels[0].Beta-run.Levels[i].Beta, f)
		shares[i] = levels[i].ess
	}
	total := floats.Sum(shares)
	if total == 0 {
		return mean, nil, errors.New("methods: no draw of the run has any weight under the target: run longer")
	}
	floats.Scale(1/total, shares)
	for i, level := range levels {
		mean.Value += shares[i] * level.mean
	}
	// Only schemes that visit one level at a time have weights for their levels.
	mean.StdErr = pooledError(levels, shares, run.LogWeights == nil)
	return mean, shares, nil
}

// reweighted is one level's estimate.
type reweighted struct {
	mean float64
	ess  float64 // (Σw)²/Σw², which ignores autocorrelation
	// To first order, the estimate's error is the mean of the residuals.
	residuals []float64
}

func reweight(run *mcmc.Run, gap float64, f func(x []float64) float64) reweighted {
	weights := run.Energies()
	if len(weights) == 0 || math.IsInf(floats.Min(weights), 1) {
		return reweighted{}
	}
	least := floats.Min(weights)
	for t, h := range weights {
		weights[t] = math.Exp(-gap * (h - least))
	}
	floats.Scale(1/floats.Sum(weights), weights)

	var columns [][]float64
	for _, name := range run.Names() {
		columns = append(columns, run.Draws(name))
	}
	row, values := make([]float64, len(columns)), make([]float64, len(weights))
	for t, w := range weights {
		if w > 0 { // f need not be defined elsewhere
			for j, column := range columns {
				row[j] = column[t]
			}
			values[t] = f(row)
		}
	}
	mean := floats.Dot(weights, values)
	for t, w := range weights {
		values[t] = (values[t] - mean) * w * float64(len(weights))
	}
	return reweighted{mean: mean, ess: 1 / floats.Dot(weights, weights), residuals: values}
}

// pooledError adds the levels' residuals draw by draw if they were made together,
// and otherwise adds their standard errors. It is NaN if a series is too short.
func pooledError(levels []reweighted, shares []float64, together bool) float64 {
	sum, bound := make([]float64, len(levels[0].residuals)), 0.0
	for i, level := range levels {
		switch {
		case shares[i] == 0:
		case together && len(level.residuals) == len(sum):
			floats.AddScaled(sum, shares[i], level.residuals)
		default:
			bound += shares[i] * stdErr(level.residuals)
		}
	}
	return bound + stdErr(sum)
}

func stdErr(residuals []float64) float64 {
	if floats.Norm(residuals, 1) == 0 {
		return 0
	}
	se, err := diag.MCSE(residuals)
	if err != nil {
		return math.NaN()
	}
	return se
}
