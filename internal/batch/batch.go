// Package batch summarises a long series of vectors in bounded memory, keeping
// enough to give a standard error that respects their correlations.
package batch

import (
	"math"

	"modehop/mcmc/diag"
)

// maxBatches is reached and halved again as the series grows.
const maxBatches = 512

// Sums holds the sums of consecutive rows. The zero value is empty. Its fields
// are part of the format of saved runs.
type Sums struct {
	Rows    int
	Width   int
	Doubled int       // each batch holds 2^Doubled rows; the last may hold fewer
	Batches []float64 // Width sums for each batch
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
// derivatives as weights, that of any smooth function of them. It is NaN for
// too short a series.
func (s *Sums) StdErr(terms ...Term) float64 {
	series := make([]float64, s.Rows>>s.Doubled)
	if len(series) < 8 {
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
	// An estimate of τ comes with a warning when the series is short for it.
	tau, _ := diag.Tau(series)
	if !(tau > 1) {
		tau = 1
	}
	return math.Sqrt(squares / float64(len(series)-1) * tau * size / float64(s.Rows))
}
