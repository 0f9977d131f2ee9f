// Package record sums up what a run sees (acceptances, swaps, round trips,
// energies and bridges) in memory that does not grow with its length. Every
// standard error comes from the one batch-means estimator, [Sums.StdErr].
package record

import (
	"math"

	"modehop/mcmc/diag"
)

// maxBatches is reached and halved again as the series grows.
const maxBatches = 512

// leastBatches is the fewest from which an autocorrelation time is estimated.
const leastBatches = 8

// Sums holds a series of vectors as the sums of batches of consecutive rows. The
// zero value is empty. evidence.Accumulator saves its exported fields by name.
type Sums struct {
	Rows    int
	Width   int
	Doubled int       // each batch holds 2^Doubled rows; the last may hold fewer
	Batches []float64 // Width sums for each batch

	independent bool // the rows are known to be uncorrelated
}

// Independent returns sums whose rows are independent blocks of a run, such as
// tours or populations, with width values for each block.
func Independent(width int, rows []float64) *Sums {
	return &Sums{Rows: len(rows) / width, Width: width, Batches: rows, independent: true}
}

// Next counts a new row, and returns the sums to which the caller adds it.
func (s *Sums) Next(width int) []float64 {
	s.Width = width
	if s.Rows == maxBatches<<s.Doubled {
		for i := range maxBatches / 2 * width {
			first := i + i/width*width
			s.Batches[i] = s.Batches[first] + s.Batches[first+width]
		}
		s.Batches = s.Batches[:maxBatches/2*width]
		s.Doubled++
	}
	if s.Rows&(1<<s.Doubled-1) == 0 {
		s.Batches = append(s.Batches, make([]float64, width)...)
	}
	s.Rows++
	return s.Batches[len(s.Batches)-width:]
}

// Scale multiplies a column by factor, in every row so far.
func (s *Sums) Scale(column int, factor float64) {
	for i := column; i < len(s.Batches); i += s.Width {
		s.Batches[i] *= factor
	}
}

// Mean is a column's mean.
func (s *Sums) Mean(column int) float64 {
	total := 0.0
	for i := column; i < len(s.Batches); i += s.Width {
		total += s.Batches[i]
	}
	return total / float64(s.Rows)
}

// A Term is a weight on one column's mean.
type Term struct {
	Column int
	Weight float64
}

// StdErr is the standard error of a weighted sum of column means; with
// derivatives as weights, that of any smooth function of them. It allows for
// any correlation that is left between batches, and is NaN for too short a series.
func (s *Sums) StdErr(terms ...Term) float64 {
	series := make([]float64, s.Rows>>s.Doubled)
	if len(series) < 2 || len(series) < leastBatches && !s.independent {
		return math.NaN()
	}
	size, mean, squares := float64(int(1)<<s.Doubled), 0.0, 0.0
	for b := range series {
		for _, t := range terms {
			series[b] += t.Weight * s.Batches[b*s.Width+t.Column] / size
		}
		mean += series[b] / float64(len(series))
	}
	for _, v := range series {
		squares += (v - mean) * (v - mean)
	}
	tau := 1.0
	if !s.independent {
		// The error only warns that the series is short, and the estimate is still the best there is.
		if estimate, _ := diag.Tau(series); estimate > 1 {
			tau = estimate
		}
	}
	return math.Sqrt(squares / float64(len(series)-1) * tau * size / float64(s.Rows))
}
