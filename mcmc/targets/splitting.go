package targets

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"modehop/mcmc"
)

// Splitting is a model of modes that divide as they cool, for the arguments of
// Neal (1994, section 5.2) and of Atchadé, Roberts and Rosenthal (2011, section
// 5.3). A state takes branch 0 or 1 of each split, and is stored with split j in
// bit j. The branches are independent under every p_β. What makes it hard is the
// kernel, which cannot cross a split once it is cold enough to have opened.
//
// It has from 1 to 64 splits.
type Splitting []Split

// A Split is one division into two branches.
type Split struct {
	// Beta is the coldest β at which the kernel still crosses between the branches.
	Beta float64
	// LogOdds is the log of the prior odds of branch 1.
	LogOdds float64
	// Energy is the energy of branch 1. That of branch 0 is zero.
	Energy float64
}

// Probability returns the probability of branch 1 under p_β.
func (s Split) Probability(beta float64) float64 { return 1 / (1 + math.Exp(beta*s.Energy-s.LogOdds)) }

func (s Splitting) validate() error {
	if len(s) < 1 || len(s) > 64 {
		return errors.New("targets: Splitting needs from 1 to 64 splits")
	}
	for j, split := range s {
		if sum := split.LogOdds + split.Energy; !(split.Beta >= 0) || math.IsNaN(sum) || math.IsInf(sum, 0) {
			return fmt.Errorf("targets: split %d is %+v: it needs a Beta of 0 or more, and finite LogOdds and Energy", j, split)
		}
	}
	return nil
}

// Model has the variables "branch0", "branch1" and so on, and starts from an exact
// draw at β = 1. Its kernel draws anew every split that it can cross at the chain's β.
func (s Splitting) Model() mcmc.Model[uint64] {
	if err := s.validate(); err != nil {
		return refused[uint64](err)
	}
	names := make([]string, len(s))
	for j := range names {
		names[j] = fmt.Sprint("branch", j)
	}
	return mcmc.Model[uint64]{
		LogPrior: func(x uint64) float64 { return s.sum(x, func(split Split) float64 { return split.LogOdds }) },
		Energy:   func(x uint64) float64 { return s.sum(x, func(split Split) float64 { return split.Energy }) },
		Draw:     s.Exact(0),
		Start:    s.Exact(1),
		Kernel: mcmc.Gibbs(func(r *rand.Rand, beta float64, x *uint64) {
			for j, split := range s {
				if beta <= split.Beta {
					*x = *x&^(1<<j) | split.draw(r, beta)<<j
				}
			}
		}),
		Names: names,
		Record: func(x uint64, out []float64) {
			for j := range out {
				out[j] = float64(x >> j & 1)
			}
		},
	}
}

// sum adds a term for each split at which x takes branch 1.
func (s Splitting) sum(x uint64, term func(Split) float64) (total float64) {
	for j, split := range s {
		if x>>j&1 == 1 {
			total += term(split)
		}
	}
	return total
}

func (s Split) draw(r *rand.Rand, beta float64) uint64 {
	if r.Float64() < s.Probability(beta) {
		return 1
	}
	return 0
}

// Exact returns a function that draws from p_β.
func (s Splitting) Exact(beta float64) func(r *rand.Rand, x *uint64) {
	return func(r *rand.Rand, x *uint64) {
		*x = 0
		for j, split := range s {
			*x |= split.draw(r, beta) << j
		}
	}
}

// LogZ returns the logarithm of the mean of exp(−β·h) under the prior.
func (s Splitting) LogZ(beta float64) (logZ float64) {
	softplus := func(v float64) float64 { return max(v, 0) + math.Log1p(math.Exp(-math.Abs(v))) }
	for _, split := range s {
		logZ += softplus(split.LogOdds-beta*split.Energy) - softplus(split.LogOdds)
	}
	return logZ
}
