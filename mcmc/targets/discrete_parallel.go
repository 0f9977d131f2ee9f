package targets

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

// maxJointStates keeps a dense matrix of parallel tempering to about 50 MB.
const maxJointStates = 2500

// ParallelMatrix returns the exact transition matrix of one iteration of parallel
// tempering: a step of the target's kernel at every level, and then a proposal to
// swap the states of level and level+1. It comes in two parts, which add up to it,
// for the swap accepted and rejected.
//
// The sites of all levels are the digits of a state's index, in base len(Energies)
// with level 0 first. There may be at most 2500 states.
func (d Discrete) ParallelMatrix(ladder []float64, level int) (accepted, rejected *mat.Dense, err error) {
	sites := len(d.Energies)
	if math.Pow(float64(sites), float64(len(ladder))) > maxJointStates {
		return nil, nil, fmt.Errorf("targets: %d sites on %d levels make over %d states; use fewer of either", sites, len(ladder), maxJointStates)
	}
	single, err := d.TransitionMatrix(ladder)
	if err != nil {
		return nil, nil, err
	}
	if level < 0 || level+1 >= len(ladder) {
		return nil, nil, fmt.Errorf("targets: level %d has no hotter neighbour on a ladder of %d", level, len(ladder))
	}
	rejected = mat.NewDense(1, 1, []float64{1})
	for i := range ladder {
		kernel, joint := mat.NewDense(sites, sites, nil), new(mat.Dense)
		for site, row := range single.rows[i*sites : (i+1)*sites] {
			copy(kernel.RawRowView(site)[row.first:], row.p)
		}
		joint.Kronecker(rejected, kernel)
		rejected = joint
	}
	n, _ := rejected.Dims()
	accepted = mat.NewDense(n, n, nil)
	place := int(math.Round(math.Pow(float64(sites), float64(len(ladder)-level-2)))) // of the hotter digit
	for moved := range n {
		cold, hot := moved/place/sites%sites, moved/place%sites
		swapped := moved + (hot-cold)*(sites-1)*place
		chance := math.Exp(min(0, (ladder[level]-ladder[level+1])*(d.Energies[cold]-d.Energies[hot])))
		for from := range n {
			p := rejected.At(from, moved)
			accepted.Set(from, swapped, p*chance)
			rejected.Set(from, moved, p*(1-chance))
		}
	}
	return accepted, rejected, nil
}
