package mcmc

import "math"

// An Update says which coordinates of a vector a step changes.
type Update int

// The ways to update a vector.
const (
	Jointly     Update = iota // all in one proposal
	InTurn                    // each in its own proposal, in order
	OneAtRandom               // a single one, picked uniformly
)

// RandomWalk is the Metropolis kernel on a []float64, with the steps that it
// is given. [AdaptiveMetropolis] finds them by itself.
type RandomWalk struct {
	// Size is the standard deviation of a step. Default: 1.
	Size float64
	// Sizes, if given, has a size for each level, and replaces Size.
	Sizes []float64
	// Widen divides the size by √β, as suits a Gaussian mode.
	Widen bool
	// Scales, if given, multiplies the size for each coordinate.
	Scales []float64
	// Update defaults to Jointly.
	Update Update
	// Uniform draws steps uniformly from ±size, not from a normal.
	Uniform bool
	// If Min < Max, proposals are reflected into [Min, Max]. Either may be infinite.
	Min, Max float64
}

// Step implements [Kernel].
func (k RandomWalk) Step(c *Chain[[]float64]) {
	size, free := k.size(c), c.family.model.space.free
	switch k.Update {
	case Jointly:
		k.propose(c, size, free)
	case InTurn:
		for i := range free {
			j := c.inOrder(i, len(free))
			k.propose(c, size, free[j:j+1])
		}
	case OneAtRandom:
		j := c.Rand.IntN(len(free))
		k.propose(c, size, free[j:j+1])
	default:
		failf("RandomWalk.Update is %d: use Jointly, InTurn or OneAtRandom", k.Update)
	}
}

func (k *RandomWalk) size(c *Chain[[]float64]) float64 {
	size := k.Size
	switch {
	case k.Sizes != nil && c.Level >= len(k.Sizes):
		failf("RandomWalk has %d Sizes but is at level %d: give one for each level", len(k.Sizes), c.Level)
	case k.Sizes != nil:
		size = k.Sizes[c.Level]
	case size == 0:
		size = 1
	}
	if k.Widen {
		size /= math.Sqrt(c.Beta)
	}
	if !(size > 0 && size < math.Inf(1)) {
		failf("RandomWalk's step size is %v at β=%v: make it positive and finite", size, c.Beta)
	}
	if k.Scales != nil && len(k.Scales) != len(c.State) {
		failf("RandomWalk has %d Scales for %d coordinates: give one for each", len(k.Scales), len(c.State))
	}
	if k.Min > k.Max {
		failf("RandomWalk's Min %v is above its Max %v: swap them, or set Max to +Inf", k.Min, k.Max)
	}
	return size
}

func (k *RandomWalk) propose(c *Chain[[]float64], size float64, coordinates []int) {
	y := *c.Scratch()
	for _, i := range coordinates {
		var step float64
		if k.Uniform {
			step = size * (2*c.Rand.Float64() - 1)
		} else {
			step = size * c.Rand.NormFloat64()
		}
		if k.Scales != nil {
			step *= k.Scales[i]
		}
		if y[i] += step; k.Min < k.Max && (y[i] < k.Min || y[i] > k.Max) {
			y[i] = reflectInto(y[i], k.Min, k.Max)
		}
	}
	c.Propose(0)
}

// reflectInto folds an x outside [low, high] back in, which keeps a proposal symmetric.
func reflectInto(x, low, high float64) float64 {
	width := high - low
	beyond := max(low-x, x-high)
	if beyond > width {
		beyond = math.Abs(math.Remainder(beyond, 2*width))
	}
	if x < low {
		return low + beyond
	}
	return high - beyond
}
