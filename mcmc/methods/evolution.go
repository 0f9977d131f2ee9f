package methods

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"modehop/mcmc"
)

// Evolution is parallel tempering with moves that learn from the other chains:
// evolutionary Monte Carlo (Liang and Wong 2001), as in Behrens (2008, sections
// 3.3.1 and 3.3.5). An iteration applies the model's kernel at every level, makes
// the population moves, and proposes swaps of the even or the odd pairs in turn.
// With no population moves it is parallel tempering.
type Evolution struct {
	// Ladder starts at 1. A β may be repeated; if all are 1, this is a population
	// with no tempering, which keeps to the modes that it starts in. Required.
	Ladder []float64
	// Crossovers is the number of proposals, in an iteration, for two neighbours
	// to exchange a stretch of their coordinates. Each costs two evaluations. They
	// pay where groups of coordinates have modes of their own.
	Crossovers int
	// Differences is the number of proposals, in an iteration, to shift a member
	// by the difference between two others (ter Braak 2006). That carries it from
	// one mode to another of like shape. It needs three levels.
	Differences int
}

// Sample is [mcmc.Sample] under this method, so options must have no Scheme. The
// run holds the draws of level 0, and is judged as a single chain. Its acceptance
// rate is that of the population moves.
func (e Evolution) Sample(ctx context.Context, model mcmc.Model[[]float64], options mcmc.Options) (*mcmc.Run, error) {
	if e.Crossovers < 0 || e.Differences < 0 {
		return nil, errors.New("methods: Evolution has negative Crossovers or Differences: make them 0 or more")
	}
	if e.Differences > 0 && len(e.Ladder) < 3 {
		return nil, errors.New("methods: Evolution's Differences need three members: lengthen the Ladder")
	}
	method := fmt.Sprintf("Evolution with ladder %v, %d crossovers and %d differences", e.Ladder, e.Crossovers, e.Differences)
	return samplePopulation(ctx, model, options, "evolutionary Monte Carlo", method, e.Ladder, e.step)
}

func (e Evolution) step(s *stepper) {
	for level := range s.ladder {
		s.move(level)
	}
	for range e.Crossovers {
		s.crossOver()
	}
	for range e.Differences {
		s.shiftByDifference()
	}
	members := s.members()
	for level := s.outer.State.Iteration % 2; level+1 < len(members); level += 2 {
		if metropolis(s.outer.Rand, s.swapRatio(level, members[level+1])) {
			members[level], members[level+1] = members[level+1], members[level]
		}
	}
}

// crossOver is its own inverse, so the proposal is symmetric.
func (s *stepper) crossOver() {
	r, members := s.outer.Rand, s.members()
	level := r.IntN(len(members) - 1)
	x, y := slices.Clone(members[level].State), slices.Clone(members[level+1].State)
	// The stretch wraps around, and is never the whole of a longer vector: that is a swap.
	first, length := r.IntN(len(x)), 1+r.IntN(max(1, len(x)-1))
	for k := range length {
		i := (first + k) % len(x)
		x[i], y[i] = y[i], x[i]
	}
	colder, hotter := s.evaluate(x), s.evaluate(y)
	accepted := metropolis(r, s.gain(level, colder)+s.gain(level+1, hotter))
	if count(s.outer, accepted); accepted {
		members[level], members[level+1] = colder, hotter
	}
}

// shiftByDifference is symmetric, because the two others are as likely in either order.
func (s *stepper) shiftByDifference() {
	r, members := s.outer.Rand, s.members()
	order := r.Perm(len(members))
	level, a, b := order[0], members[order[1]].State, members[order[2]].State
	x := floats.SubTo(make([]float64, len(a)), a, b)
	floats.Add(x, members[level].State)
	shifted := s.evaluate(x)
	accepted := metropolis(r, s.gain(level, shifted))
	if count(s.outer, accepted); accepted {
		members[level] = shifted
	}
}
