package mcmc

import (
	"math"

	"modehop/mcmc/internal/record"
)

// SquaredJumpInBeta is the sum, over pairs of neighbouring levels, of the
// squared gap in β times the share of moves across it that were accepted. It is
// what Atchadé, Roberts and Rosenthal (2011) maximise. It is NaN if some pair
// was never tried, and has a standard error only under [ParallelTempering].
func (r *Run) SquaredJumpInBeta() Estimate {
	total := 0.0
	for i := 0; i+1 < len(r.Levels); i++ {
		gap := r.Levels[i].Beta - r.Levels[i+1].Beta
		total += gap * gap * r.Levels[i].Swaps.Value()
	}
	return Estimate{Value: total, StdErr: orDefault(r.detail.JumpError, math.NaN())}
}

// SquaredJumpInState estimates the mean squared distance from one kept draw to
// the next, over the named variables, or over all if none is named. Like
// [Run.Draws], it panics if there is no such variable.
func (r *Run) SquaredJumpInState(names ...string) Estimate {
	if len(names) == 0 {
		return r.squaredJump(r.cold().Values)
	}
	columns := make([][]float64, len(names))
	for i, name := range names {
		columns[i] = r.column(name)
	}
	return r.squaredJump(columns)
}

// SquaredJumpInEnergy estimates the mean squared change of the energy from one
// kept draw to the next.
func (r *Run) SquaredJumpInEnergy() Estimate {
	return r.squaredJump([][]float64{r.cold().Energy})
}

func (r *Run) squaredJump(columns [][]float64) Estimate {
	if r.Len() < 2 || len(columns) == 0 {
		return unknown
	}
	jumps := make([]float64, r.Len()-1)
	for _, column := range columns {
		for t := range jumps {
			jumps[t] += math.Pow(column[t+1]-column[t], 2)
		}
	}
	return Estimate(record.SeriesMean(jumps))
}
