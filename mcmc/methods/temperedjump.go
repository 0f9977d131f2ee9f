package methods

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"modehop/mcmc"
)

// TemperedJump is the kernel of Al-Awadhi, Hurn and Jennison (2004), as in Behrens
// (2008, section 8.7). A reversible jump to a larger model often lands far from
// that model's mode. This one follows the jump with steps at a hotter level, and
// only then accepts or rejects. The way back takes the steps first, and then jumps.
//
// The acceptance rate of a run counts the steps together with the jumps.
type TemperedJump[S any] struct {
	// Pair holds the moves, as for [mcmc.ReversibleJump]. The steps come after
	// Forward and before Backward. Both are required.
	Pair mcmc.JumpPair[S]
	// Kernel makes the steps, within one model; use [mcmc.Repeat] for several. Required.
	Kernel mcmc.Kernel[S]
	// Beta is the steps' β, as a fraction of the chain's own. At 1 they cannot
	// raise the acceptance rate, and near 0 they ignore the data. Default: 0.5.
	Beta float64
}

// Step implements [mcmc.Kernel].
func (k TemperedJump[S]) Step(c *mcmc.Chain[S]) {
	if err := k.check(); err != nil {
		c.Fail(err)
	}
	forward, backward := k.chances(c)
	if forward+backward == 0 {
		return
	}
	start := save(c)
	var logRatio float64
	if c.Rand.Float64() < forward {
		if logRatio = k.jump(c, k.Pair.Forward); !math.IsInf(logRatio, -1) {
			logRatio += k.settle(c, false)
			_, back := k.chances(c)
			logRatio += math.Log(back / forward)
		}
	} else {
		logRatio = k.settle(c, true)
		if logRatio += k.jump(c, k.Pair.Backward); !math.IsInf(logRatio, -1) {
			back, _ := k.chances(c)
			logRatio += math.Log(back / backward)
		}
	}
	accepted := metropolis(c.Rand, logRatio+current(c).logDensity(c.Beta)-start.logDensity(c.Beta))
	if count(c, accepted); !accepted {
		restore(c, start)
	}
}

// jump makes a move with no test. It returns the move's log ratio, or −Inf if the
// move gave up or the steps' level has no density where it landed.
func (k TemperedJump[S]) jump(c *mcmc.Chain[S], move mcmc.JumpMove[S]) float64 {
	logRatio := move.Propose(c.Rand, &c.State)
	if math.IsNaN(logRatio) {
		c.Fail(errors.New("methods: a move of TemperedJump returned NaN: return a log ratio, or -Inf to give up"))
	}
	if math.IsInf(logRatio, -1) {
		return logRatio
	}
	if c.Refresh(); math.IsInf(current(c).logDensity(c.Beta), -1) {
		return math.Inf(-1)
	}
	return logRatio
}

// settle takes the steps, and returns the log of the chance of retracing them over
// that of taking them. By detailed balance, that is a ratio of hot densities.
func (k TemperedJump[S]) settle(c *mcmc.Chain[S], reversed bool) float64 {
	hot := cmp.Or(k.Beta, 0.5) * c.Beta
	before := current(c).logDensity(hot)
	stepAt(c, k.Kernel, hot, reversed)
	return before - current(c).logDensity(hot)
}

// chances returns the probability of picking each move at the chain's state.
func (k TemperedJump[S]) chances(c *mcmc.Chain[S]) (forward, backward float64) {
	weight := func(move mcmc.JumpMove[S]) float64 {
		if move.Chance == nil {
			return 1
		}
		w := move.Chance(c.State)
		if w != 0 && !positive(w) {
			c.Fail(fmt.Errorf("methods: a Chance of TemperedJump is %v: return a finite weight, 0 or more", w))
		}
		return w
	}
	forward, backward = weight(k.Pair.Forward), weight(k.Pair.Backward)
	total := cmp.Or(forward+backward, 1)
	return forward / total, backward / total
}

func (k TemperedJump[S]) check() error {
	switch {
	case k.Pair.Forward.Propose == nil || k.Pair.Backward.Propose == nil:
		return errors.New("methods: TemperedJump needs both moves of its Pair: set each Propose")
	case k.Kernel == nil:
		return errors.New("methods: the TemperedJump has no Kernel: give it one that moves within a model")
	case !(k.Beta >= 0 && k.Beta <= 1):
		return fmt.Errorf("methods: TemperedJump.Beta is %v: put it between 0 and 1", k.Beta)
	}
	return nil
}
