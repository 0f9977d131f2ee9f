package methods

import (
	"math"
	"math/rand/v2"

	"modehop/mcmc"
	"modehop/mcmc/internal/record"
)

// A point is a state together with what it cost an evaluation to learn. Its
// fields are exported because checkpoints of a population hold them.
type point[S any] struct {
	State            S
	LogPrior, Energy float64
}

// logDensity is log p_β without its constant.
func (p point[S]) logDensity(beta float64) float64 {
	if beta == 0 { // 0·Inf must not become NaN
		return p.LogPrior
	}
	return p.LogPrior - beta*p.Energy
}

// current returns the chain's point, which shares the chain's memory.
func current[S any](c *mcmc.Chain[S]) point[S] { return point[S]{c.State, c.LogPrior, c.Energy} }

// save returns a copy of the chain's point that later moves cannot change.
func save[S any](c *mcmc.Chain[S]) point[S] {
	var empty S
	scratch := c.Scratch()
	saved := point[S]{*scratch, c.LogPrior, c.Energy}
	*scratch = empty // or the chain would reuse the copy's memory
	return saved
}

// restore hands p, and its memory, to the chain.
func restore[S any](c *mcmc.Chain[S], p point[S]) {
	c.State, c.LogPrior, c.Energy = p.State, p.LogPrior, p.Energy
}

// stepAt applies a kernel at another β, forwards or reversed.
func stepAt[S any](c *mcmc.Chain[S], kernel mcmc.Kernel[S], beta float64, reversed bool) {
	ownBeta, ownReversed := c.Beta, c.Reversed
	c.Beta, c.Reversed = beta, reversed
	kernel.Step(c)
	c.Beta, c.Reversed = ownBeta, ownReversed
}

// metropolis accepts with probability min(1, exp(logRatio)), and rejects a NaN.
func metropolis(r *rand.Rand, logRatio float64) bool {
	return logRatio >= 0 || -r.ExpFloat64() < logRatio
}

// count adds a move that cost no evaluation of its own to the acceptance rate.
func count[S any](c *mcmc.Chain[S], accepted bool) {
	(*record.Rate)(&c.Moves).Add(accepted)
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func positive(x float64) bool { return x > 0 && finite(x) }
