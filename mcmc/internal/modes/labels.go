package modes

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Originals gives, for each mode, the first that differs from it only by swapped
// labels, or else its own index. That is so if the energies have one distribution
// in both, and the variables can be paired off, not each with itself, so that each
// pair has too. effective is the number of independent draws that each mode is worth.
func Originals(columns [][]float64, energies []float64, modes [][]int, effective []float64) []int {
	margins, originals := make([]marginals, len(modes)), make([]int, len(modes))
	for k, draws := range modes {
		originals[k] = k
		if len(modes) == 1 || len(columns) < 2 {
			continue
		}
		margins[k] = newMarginals(columns, energies, draws, effective[k])
		for first := range k {
			if originals[first] == first && margins[first].relabels(margins[k]) {
				originals[k] = first
				break
			}
		}
	}
	return originals
}

// marginals are a mode's sorted draws.
type marginals struct {
	variables [][]float64
	energy    []float64
	effective float64
}

func newMarginals(columns [][]float64, energies []float64, draws []int, effective float64) marginals {
	draws = evenly(draws, inspected/4)
	sorted := func(column []float64) []float64 {
		x := make([]float64, len(draws))
		for i, t := range draws {
			x[i] = column[t]
		}
		slices.Sort(x)
		return slices.DeleteFunc(x, math.IsNaN)
	}
	m := marginals{energy: sorted(energies), effective: min(effective, float64(len(draws)))}
	for _, column := range columns {
		m.variables = append(m.variables, sorted(column))
	}
	return m
}

func (m marginals) relabels(other marginals) bool {
	const (
		critical = 2.5 // of the Kolmogorov–Smirnov statistic, which chance passes once in 10⁵ times
		most     = 0.9 // however few the draws, they must overlap
	)
	limit := min(critical*math.Sqrt(1/m.effective+1/other.effective), most)
	alike := func(a, b []float64) bool {
		if len(a) == 0 || len(b) == 0 {
			return len(a) == len(b)
		}
		return a[0] <= b[len(b)-1] && b[0] <= a[len(a)-1] && stat.KolmogorovSmirnov(a, nil, b, nil) < limit
	}
	// Kuhn's algorithm for a matching, which tries each variable with itself first.
	d := len(m.variables)
	partner, tried := slices.Repeat([]int{-1}, d), make([]bool, d)
	var pair func(i int) bool
	pair = func(i int) bool {
		for step := range d {
			if j := (i + step) % d; !tried[j] && alike(m.variables[i], other.variables[j]) {
				if tried[j] = true; partner[j] < 0 || pair(partner[j]) {
					partner[j] = i
					return true
				}
			}
		}
		return false
	}
	for i := range d {
		if clear(tried); !pair(i) {
			return false
		}
	}
	return !slices.IsSorted(partner) && alike(m.energy, other.energy)
}
