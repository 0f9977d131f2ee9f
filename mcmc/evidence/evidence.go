// Package evidence estimates normalising constants from the energies of draws
// along a ladder.
//
// For p_β(x) ∝ π(x)·exp(−β·h(x)) with π a proper distribution, the evidence is
// Z = ∫ π(x)·exp(−h(x)) dx. Each estimator adds up log Z from the steps between
// neighbouring levels. Its standard error comes from the series of those sums,
// so it respects both autocorrelation and the correlation between levels.
package evidence

import (
	"errors"
	"fmt"

	"modehop/internal/digits"
)

// ErrNoReference says that there is no known normalising constant to start from.
var ErrNoReference = errors.New("the evidence needs a ladder from β=1 to β=0, and a proper prior there")

// An Estimate is a Monte Carlo estimate.
type Estimate struct {
	Value  float64
	StdErr float64
}

// String gives the value to the digits that its error supports.
func (e Estimate) String() string { return digits.WithError(e.Value, e.StdErr) }

// Estimates are three estimates of log Z from the same draws.
type Estimates struct {
	// SteppingStone reweights each level to the next colder (Xie et al. 2011).
	SteppingStone Estimate
	// Bridge reweights both levels of a step to the β between them (Meng and
	// Wong 1996). It is usually the most precise.
	Bridge Estimate
	// Thermodynamic integrates the mean energy over β, by the trapezium rule
	// corrected with the variance (Friel, Hurn and Wyse 2014).
	Thermodynamic Estimate
	// Discretisation is the size of that correction: an estimate, usually a
	// generous one, of the error in Thermodynamic that more draws do not remove.
	Discretisation float64
}

// FromEnergies estimates log Z from energies[level], the energies of draws at
// β = ladder[level]. The ladder falls from 1 to 0. The levels have equally many
// draws, in the order in which they were made.
func FromEnergies(ladder []float64, energies [][]float64) (Estimates, error) {
	if len(energies) != len(ladder) {
		return Estimates{}, fmt.Errorf("evidence: %d series of energies for %d levels: give one for each", len(energies), len(ladder))
	}
	a, err := NewAccumulator(ladder)
	if err != nil {
		return Estimates{}, err
	}
	for level, series := range energies {
		if len(series) != len(energies[0]) {
			return Estimates{}, fmt.Errorf("evidence: level %d has %d energies and level 0 has %d: give equally many",
				level, len(series), len(energies[0]))
		}
	}
	row := make([]float64, len(ladder))
	for t := range energies[0] {
		for level := range row {
			row[level] = energies[level][t]
		}
		if err := a.Add(row); err != nil {
			return Estimates{}, err
		}
	}
	return a.Estimates()
}
