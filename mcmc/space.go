package mcmc

import (
	"fmt"
	"math"
	"math/rand/v2"

	"modehop/mcmc/internal/proposal"
)

// A space describes the coordinates of a []float64 state to the kernels.
type space struct {
	size    int
	free    []int  // the coordinates that are neither fixed nor derived
	derived []int  // the parameters of a Problem that are, whatever scale the others move on
	integer []bool // by coordinate; nil if none is
	atoms   []bool // likewise, the latent coordinates from which a discrete value follows
	// low and high bound each coordinate's support, where that is known.
	low, high []float64
	// period is nil unless some coordinate is periodic, and 0 for one that is not.
	// The support of a periodic coordinate is [low, high).
	period []float64
	// complete, if not nil, rounds x's integers, wraps its periodic coordinates
	// and sets what is not free.
	complete func(x []float64)
	// stateOf returns a new, completed state that has the user's values. Those
	// begin every state; latent coordinates may follow them.
	stateOf func(values []float64) ([]float64, error)
	// isolated says that the energy is given a copy of the state.
	isolated bool
	// normalised says that LogPrior is known to integrate to 1.
	normalised bool
	// origin is set for a Problem.
	origin *origin
}

func plainSpace(size int) *space {
	s := &space{size: size, stateOf: func(values []float64) (x []float64, err error) {
		if len(values) != size {
			return nil, fmt.Errorf("there are %d values for %d coordinates: give one for each, in order", len(values), size)
		}
		copyVector(&x, values)
		return x, nil
	}}
	for i := range size {
		s.free = append(s.free, i)
	}
	return s
}

func (s *space) isInteger(i int) bool { return s.integer != nil && s.integer[i] }

func (s *space) isPeriodic(i int) bool { return s.period != nil && s.period[i] > 0 }

// jittered is x[i], spread uniformly over the values that round to it if it is
// an integer. Continuous moves from there are exact for the integer.
func (s *space) jittered(r *rand.Rand, x []float64, i int) float64 {
	if s.isInteger(i) {
		return x[i] + openUniform(r) - 0.5
	}
	return x[i]
}

// supports describes the free coordinates.
func (s *space) supports() []proposal.Support {
	supports := make([]proposal.Support, len(s.free))
	for j, i := range s.free {
		supports[j] = proposal.Support{Low: math.Inf(-1), High: math.Inf(1), Whole: s.isInteger(i), Periodic: s.isPeriodic(i)}
		supports[j].Atoms = s.atoms != nil && s.atoms[i]
		if s.low != nil {
			supports[j].Low, supports[j].High = s.low[i], s.high[i]
		}
	}
	return supports
}
