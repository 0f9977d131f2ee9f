package mcmc

import "errors"

// Reweight estimates the mean of f under the target, as [Run.Expect] does, but
// from the draws of every level. Each draw is weighted by the probability that
// a chain in that state is at level 0, which is at most 1 however hot the draw.
//
// The run must be of [SimulatedTempering] or [PerfectTempering], with
// [Options.AllLevels]. The gain over Expect is largest where levels overlap well.
func (r *Run) Reweight(f func(x []float64) float64) (Estimate, error) {
	order := r.detail.Order
	if len(order) == 0 || len(r.detail.Traces) == 0 {
		return unknown, errors.New("mcmc: the run has no draws to reweight: " +
			"use SimulatedTempering or PerfectTempering with Options.AllLevels, and not a view of one level")
	}
	chain := levelChain{Ladder: r.Ladder(), LogWeights: r.LogWeights}
	odds, next := make([]float64, len(r.Levels)), make([]int, len(r.Levels))
	row := make([]float64, len(r.detail.Names))
	weights, series := make([]float64, len(order)), make([]float64, len(order))
	for t, level := range order {
		draws, i := r.detail.Traces[level], next[level]
		next[level]++
		total := chain.conditional(draws.Energy[i], odds)
		if weights[t] = odds[0] / total; weights[t] > 0 { // f need not be defined elsewhere
			for j, column := range draws.Values {
				row[j] = column[i]
			}
			series[t] = weights[t] * f(row)
		}
	}
	total := sum(weights)
	if total == 0 {
		return unknown, errors.New("mcmc: no draw came near the target: run longer, or find better weights")
	}
	// To first order, the ratio's error is that of the mean of these residuals.
	mean := sum(series) / total
	for t := range series {
		series[t] = (series[t] - mean*weights[t]) * float64(len(order)) / total
	}
	return Estimate{Value: mean, StdErr: new(Run).meanOf(series).StdErr}, nil
}
