package methods

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"modehop/mcmc"
)

// EquiEnergy is the sampler of Kou, Zhou and Wong (2006), as in Behrens (2008,
// section 3.3.5). Each level keeps all its past states, sorted into rings of
// similar energy. Now and then a chain proposes to jump to a past state of the
// next hotter level, from its own ring, which may lie in any mode.
//
// The levels are the library's p_β, without the paper's floor on each level's energy.
//
// A chain draws on the finite past of another, so the draws are right only in the
// limit, and a run's standard errors, which cannot see the errors of that past,
// are too small, often tenfold. Take errors from independent runs. Memory grows
// with the run.
type EquiEnergy struct {
	// Ladder starts at 1. Required.
	Ladder []float64
	// Rings holds the energies that divide the rings, in rising order; the mean
	// energies of the levels are a good choice. Default: a single ring.
	Rings []float64
	// Jump is the chance of a jump, in place of the model's kernel. Default: 0.1.
	Jump float64
}

// Sample is [mcmc.Sample] under this method, so options must have no Scheme. The
// levels begin to keep their states one after another, hottest first, during the
// BurnIn, whose default is 200 for each level. The run holds the draws of level 0,
// and is judged as a single chain. Its acceptance rate is that of the jumps.
func (e EquiEnergy) Sample(ctx context.Context, model mcmc.Model[[]float64], options mcmc.Options) (*mcmc.Run, error) {
	if e.Jump = cmp.Or(e.Jump, 0.1); !(e.Jump > 0 && e.Jump < 1) {
		return nil, fmt.Errorf("methods: EquiEnergy.Jump is %v: put it between 0 and 1", e.Jump)
	}
	for i, energy := range e.Rings {
		if !finite(energy) || i > 0 && energy <= e.Rings[i-1] {
			return nil, fmt.Errorf("methods: EquiEnergy.Rings[%d] is %v: the energies must be finite, and rise", i, energy)
		}
	}
	options.BurnIn = cmp.Or(options.BurnIn, 200*len(e.Ladder))
	method := fmt.Sprintf("EquiEnergy with ladder %v, rings %v and jump %v", e.Ladder, e.Rings, e.Jump)
	const name = "the equi-energy sampler, whose standard errors are too small"
	return samplePopulation(ctx, model, options, name, method, e.Ladder, func(s *stepper) { e.step(s, options.BurnIn) })
}

func (e EquiEnergy) step(s *stepper, burnIn int) {
	p, levels := &s.outer.State, len(e.Ladder)
	for len(p.Rings) < levels {
		p.Rings = append(p.Rings, make([][]member, len(e.Rings)+1))
	}
	for level := levels - 1; level >= 0; level-- {
		if level == levels-1 || s.outer.Rand.Float64() >= e.Jump || !e.jump(s, level) {
			s.move(level)
		}
		if level > 0 && p.Iteration >= burnIn/levels*(levels-level) {
			m := p.Members[level]
			m.State = slices.Clone(m.State)
			ring := &p.Rings[level][e.ring(m)]
			*ring = append(*ring, m)
		}
	}
}

// jump reports whether there was a past state to propose. Within a ring those are
// draws from the hotter level, so this is an independence proposal, tested like a swap.
func (e EquiEnergy) jump(s *stepper, level int) bool {
	own := &s.members()[level]
	past := s.outer.State.Rings[level+1][e.ring(*own)]
	if len(past) == 0 {
		return false
	}
	m := past[s.outer.Rand.IntN(len(past))]
	accepted := metropolis(s.outer.Rand, s.swapRatio(level, m))
	if count(s.outer, accepted); accepted {
		m.State = append(own.State[:0], m.State...)
		*own = m
	}
	return true
}

func (e EquiEnergy) ring(m member) int {
	ring, _ := slices.BinarySearch(e.Rings, m.Energy)
	return ring
}
