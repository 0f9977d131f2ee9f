package mcmc

import (
	"math"
	"math/rand/v2"

	"modehop/internal/shape"
)

// A space describes the coordinates of a []float64 state to the kernels.
type space struct {
	size    int
	free    []int  // the coordinates that are neither fixed nor derived
	integer []bool // by coordinate; nil if none is
	// low and high bound each coordinate's support, where that is known.
	low, high []float64
	// complete, if not nil, rounds x's integers and sets what is not free.
	complete func(x []float64)
	// isolated says that the energy is given a copy of the state.
	isolated bool
	// normalised says that LogPrior is known to integrate to 1.
	normalised bool
}

func plainSpace(size int) *space {
	s := &space{size: size}
	for i := range size {
		s.free = append(s.free, i)
	}
	return s
}

func (s *space) isInteger(i int) bool { return s.integer != nil && s.integer[i] }

// jittered is x[i], spread uniformly over the values that round to it if it is
// an integer. Continuous moves from there are exact for the integer.
func (s *space) jittered(r *rand.Rand, x []float64, i int) float64 {
	if s.isInteger(i) {
		return x[i] + openUniform(r) - 0.5
	}
	return x[i]
}

// supports describes the free coordinates.
func (s *space) supports() []shape.Support {
	supports := make([]shape.Support, len(s.free))
	for j, i := range s.free {
		supports[j] = shape.Support{Low: math.Inf(-1), High: math.Inf(1), Straight: s.isInteger(i)}
		if s.low != nil {
			supports[j].Low, supports[j].High = s.low[i], s.high[i]
		}
	}
	return supports
}
