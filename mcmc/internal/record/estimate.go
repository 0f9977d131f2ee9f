package record

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// An Estimate is a value and its standard error.
type Estimate struct{ Value, StdErr float64 }

// A Delta builds a smooth function of column means together with its
// derivatives, which give its standard error by the delta method.
type Delta struct {
	Sums  *Sums
	Value float64
	Terms []Term
}

// AddLogMean adds sign times the logarithm of a column's mean.
func (d *Delta) AddLogMean(column int, sign float64) {
	mean := d.Sums.Mean(column)
	d.Value += sign * math.Log(mean)
	d.Terms = append(d.Terms, Term{Column: column, Weight: sign / mean})
}

// AddBridge adds the bridge estimate of log(Z₁/Z₂) (Meng and Wong 1996). For
// unnormalised densities q₁ and q₂ and a bridge q between them, column above
// holds q/q₂ at draws from q₂, and column below holds q/q₁ at as many draws from q₁.
func (d *Delta) AddBridge(above, below int) {
	d.AddLogMean(above, 1)
	d.AddLogMean(below, -1)
}

// Estimate returns the function's value and its error.
func (d *Delta) Estimate() Estimate { return Estimate{d.Value, d.Sums.StdErr(d.Terms...)} }

// Ratio estimates the ratio of two columns' means.
func (s *Sums) Ratio(above, below int) Estimate {
	divisor := s.Mean(below)
	ratio := s.Mean(above) / divisor
	return Estimate{ratio, s.StdErr(Term{Column: below, Weight: -ratio / divisor}, Term{Column: above, Weight: 1 / divisor})}
}

// SeriesMean estimates the mean of a stationary series. Batching brings out slow
// correlations that the noise of single terms would hide.
func SeriesMean(series []float64) Estimate {
	var sums Sums
	for _, v := range series {
		sums.Next(1)[0] += v
	}
	return Estimate{sums.Mean(0), sums.StdErr(Term{Weight: 1})}
}

// BlockError is the standard error of the mean of a series that falls into
// independent blocks of the given lengths. It is NaN for fewer than two blocks.
func BlockError(series []float64, blocks []int) float64 {
	rows, mean := make([]float64, 0, 2*len(blocks)), stat.Mean(series, nil)
	for _, size := range blocks {
		if size > 0 {
			excess := 0.0
			for _, v := range series[:size] {
				excess += v - mean
			}
			rows, series = append(rows, excess, float64(size)), series[size:]
		}
	}
	return Independent(2, rows).Ratio(0, 1).StdErr
}
