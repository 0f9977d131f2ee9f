package mcmc

import "math"

// AdaptiveMetropolis is the default kernel for a []float64.
type AdaptiveMetropolis struct{}

func (AdaptiveMetropolis) learns() bool { return true }

// Step implements [Kernel].
func (AdaptiveMetropolis) Step(c *Chain[[]float64]) {
	RandomWalk{Size: math.Exp(2 * c.Rand.NormFloat64()), Update: InTurn}.Step(c)
}

type shapes []struct{}

func (shapes) spread(float64, int) float64 { return 1 }

func learnedTrajectory(c *Chain[[]float64], steps int) {
	leapfrog(c, nil, 0.1*math.Exp(c.Rand.NormFloat64()), steps)
}

// workspace is memory that kernels reuse from step to step.
type workspace struct{ memory []float64 }

func (w *workspace) floats(n int) []float64 {
	if len(w.memory) < n {
		w.memory = newVector(n)
	}
	return w.memory[:n]
}

func (shapes) encode() []byte    { return nil }
func decodeShapes([]byte) shapes { return nil }

// learnShapes lets the kernel learn about these levels, if it wants to. A
// scheme that does not tune calls it first in start.
func (e *engine) learnShapes([]float64) {}
