package mcmc

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"modehop/mcmc/ladder"
)

// A BetaMove is the move of simulated tempering when β is continuous: a random
// walk, or the Langevin proposal of Atchadé, Roberts and Rosenthal (2011,
// section 4.3). [ExtendByBeta] gives it to a model.
type BetaMove struct {
	// Hottest is the least β, between 0 and 1. Proposals outside [Hottest, 1]
	// are rejected. Required.
	Hottest float64
	// LogZ is log ∫ π·exp(−β·h), up to a constant. If it is exact, β is uniform.
	// An estimate changes the time spent at each β, but not p_β. Required.
	LogZ func(beta float64) float64
	// Step is the standard deviation σ of a proposal from β. A good one is the
	// reciprocal of the energy's standard deviation there, times 2.4 for a
	// random walk and 1.6 for a Langevin move. Required.
	Step func(beta float64) float64
	// MeanEnergy, if given, is g(β) or an estimate of it, and makes this a
	// Langevin move: proposals are centred on β + σ²·(g(β) − h)/2, so that a
	// state of unusually low energy asks to be cooled. Default: a random walk.
	MeanEnergy ladder.Curve
}

// Tempered is a state together with its own β.
type Tempered[S any] struct {
	Beta  float64
	State S
}

// ExtendByBeta returns the model of (β, x) with density proportional to
// π(x)·exp(−β·h(x) − LogZ(β)), under which x follows p_β given β. Sample it with
// [Plain]. Its variables are "β" and the model's own.
//
// Its kernel applies the model's kernel, at Level 0, and then moves β. The
// acceptance rate of a run is that of the moves in β, which cost no evaluation.
// β is almost never exactly 1, so this serves to study the whole family; for
// draws from the target alone, use a ladder.
func ExtendByBeta[S any](model Model[S], move BetaMove) (Model[Tempered[S]], error) {
	var none Model[Tempered[S]]
	if !(move.Hottest > 0 && move.Hottest < 1) {
		return none, fmt.Errorf("mcmc: BetaMove.Hottest is %v: put it between 0 and 1", move.Hottest)
	}
	if move.LogZ == nil || move.Step == nil {
		return none, errors.New("mcmc: a BetaMove needs a LogZ and a Step: set both")
	}
	family, err := model.withDefaults()
	if err != nil {
		return none, err
	}
	inner := &family.model
	kernel := &betaKernel[S]{BetaMove: move}
	kernel.chains.New = func() any { return family.newChain(0, 0) }
	return Model[Tempered[S]]{
		LogPrior: func(x Tempered[S]) float64 {
			if !move.allows(x.Beta) {
				return math.Inf(-1)
			}
			if inner.LogPrior == nil {
				return -move.LogZ(x.Beta)
			}
			return inner.LogPrior(x.State) - move.LogZ(x.Beta)
		},
		Energy: func(x Tempered[S]) float64 {
			if family.model.space != nil && family.model.space.isolated {
				var own S
				inner.Copy(&own, x.State)
				x.State = own
			}
			return x.Beta * family.meant(inner.Energy(x.State))
		},
		Start: func(r *rand.Rand, x *Tempered[S]) {
			x.Beta = 1
			inner.Start(r, &x.State)
		},
		Copy: func(dst *Tempered[S], src Tempered[S]) {
			dst.Beta = src.Beta
			inner.Copy(&dst.State, src.State)
		},
		Kernel: Cycle(KernelFunc[Tempered[S]](kernel.moveState), KernelFunc[Tempered[S]](kernel.moveBeta)),
		Names:  slices.Concat([]string{"β"}, inner.Names),
		Record: func(x Tempered[S], out []float64) {
			out[0] = x.Beta
			inner.Record(x.State, out[1:])
		},
	}, nil
}

func (m BetaMove) allows(beta float64) bool { return beta >= m.Hottest && beta <= 1 }

// proposal returns the mean and the standard deviation of a proposal from beta.
func (m BetaMove) proposal(beta, energy float64) (mean, sd float64) {
	mean, sd = beta, m.Step(beta)
	if !(sd > 0) || math.IsInf(sd, 1) {
		failf("BetaMove.Step is %v at β=%v: make it positive and finite", sd, beta)
	}
	if m.MeanEnergy != nil {
		g := m.MeanEnergy(beta)
		if math.IsNaN(g) || math.IsInf(g, 0) {
			failf("BetaMove.MeanEnergy is %v at β=%v: make it finite from Hottest to 1", g, beta)
		}
		mean += sd * sd / 2 * (g - energy)
	}
	return mean, sd
}

type betaKernel[S any] struct {
	BetaMove
	chains sync.Pool // of the inner model, lent a state for one step
}

func (k *betaKernel[S]) moveState(c *Chain[Tempered[S]]) {
	inner := k.chains.Get().(*Chain[S])
	beta := c.State.Beta
	logZ := k.LogZ(beta)
	inner.State, inner.Rand, inner.Evaluations = c.State.State, c.Rand, 0
	inner.Energy, inner.LogPrior = c.Energy/beta, 0
	if inner.family.model.LogPrior != nil {
		inner.LogPrior = c.LogPrior + logZ
	}
	inner.move(0, c.Beta*beta, c.Reversed)
	c.State.State, c.Energy, c.LogPrior = inner.State, beta*inner.Energy, inner.LogPrior-logZ
	c.Evaluations += inner.Evaluations
	k.chains.Put(inner)
}

func (k *betaKernel[S]) moveBeta(c *Chain[Tempered[S]]) {
	from := c.State.Beta
	energy := c.Energy / from
	mean, sd := k.proposal(from, energy)
	forth := c.Rand.NormFloat64()
	to := mean + sd*forth
	if !k.allows(to) {
		c.Moves.add(false)
		return
	}
	logZ := k.LogZ(to)
	if math.IsNaN(logZ) || math.IsInf(logZ, 0) {
		failf("BetaMove.LogZ is %v at β=%v: make it finite from Hottest to 1", logZ, to)
	}
	meanBack, sdBack := k.proposal(to, energy)
	back := (from - meanBack) / sdBack
	if c.decide(c.LogPrior+k.LogZ(from)-logZ, to*energy, (forth*forth-back*back)/2+math.Log(sd/sdBack)) {
		c.State.Beta = to
	}
}
