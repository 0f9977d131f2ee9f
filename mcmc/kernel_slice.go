package mcmc

import "math"

// Slice is the slice sampler with stepping out and shrinkage (Neal 2003),
// applied to each coordinate of a []float64 in turn.
type Slice struct {
	// Width is the first guess at a slice's width. Default: learned for each
	// level and coordinate.
	Width float64
	// MaxSteps bounds the slice at this many widths. Default: 32.
	MaxSteps int
}

func (k Slice) learns() bool { return k.Width == 0 }

// Step implements [Kernel].
func (k Slice) Step(c *Chain[[]float64]) {
	if !(k.Width >= 0) || math.IsInf(k.Width, 1) || k.MaxSteps < 0 {
		failf("Slice has Width %v and MaxSteps %d: make them positive and finite, or leave them zero", k.Width, k.MaxSteps)
	}
	free := c.family.model.space.free
	for i := range free {
		j := c.inOrder(i, len(free))
		width := k.Width
		if width == 0 {
			width = 3 * c.family.proposals.Spread(c.Beta, j)
		}
		k.update(c, free[j], width)
	}
}

func (k Slice) update(c *Chain[[]float64], i int, width float64) {
	var logPrior, energy float64
	height := c.tempered(c.LogPrior, c.Energy) - c.Rand.ExpFloat64()
	inside := func(x float64) bool {
		(*c.Scratch())[i] = x
		logPrior, energy = c.evaluate(&c.scratch)
		return c.tempered(logPrior, energy) >= height
	}

	x := c.family.model.space.jittered(c.Rand, c.State, i)
	left := x - width*c.Rand.Float64()
	right := left + width
	steps := orDefault(k.MaxSteps, 32)
	toLeft := c.Rand.IntN(steps)
	for n := toLeft; n > 0 && inside(left); n-- {
		left -= width
	}
	for n := steps - 1 - toLeft; n > 0 && inside(right); n-- {
		right += width
	}

	// This many shrinks take any interval of float64 down to x itself.
	const maxShrinks = 5000
	for range maxShrinks {
		y := left + (right-left)*c.Rand.Float64()
		switch {
		case inside(y):
			c.State, c.scratch = c.scratch, c.State
			c.LogPrior, c.Energy = logPrior, energy
			c.Moves.add(true)
			return
		case y < x:
			left = y
		default:
			right = y
		}
	}
	c.Moves.add(false)
}
