// Package warmup explores the mode about one chain, for a model that has no
// prior to draw from and so nothing to give a first scale.
package warmup

import (
	"math"
	"math/rand/v2"
	"slices"

	"modehop/mcmc/internal/proposal"
)

// A Chain is a state at a fixed β, moved by its free coordinates. A step to
// where the density is zero, or to a point that is not finite, is refused.
type Chain interface {
	// Point returns a copy of the state.
	Point() proposal.Point
	// Ascend evaluates a step along coordinate j, takes it if the density
	// rises, and returns the change in the log density.
	Ascend(j int, step float64) (gain float64)
	// Metropolis proposes a step along coordinate j, from a symmetric distribution.
	Metropolis(j int, step float64) (accepted bool)
	// MetropolisAll does so along every coordinate at once.
	MetropolisAll(step []float64)
}

// Explore returns points from the mode about the chain's state, knowing nothing
// of its scale. It climbs, and then samples with steps that adapt all the while,
// so the points are not exact draws, and serve only to fit a first proposal.
// steps are first guesses, which should be small so as not to leave the mode.
func Explore(c Chain, r *rand.Rand, steps []float64) []proposal.Point {
	const (
		sweeps = 120 // leave enough points to fit a normal
		burnIn = 40  // lets the steps adapt
	)
	e := explorer{c, r, slices.Clone(steps), make([]float64, len(steps))}
	e.climb()
	var points []proposal.Point
	for range sweeps {
		e.sweep()
		points = append(points, c.Point())
		e.differentialEvolution(points[len(points)/3:])
	}
	return points[burnIn:]
}

type explorer struct {
	chain       Chain
	rand        *rand.Rand
	steps, step []float64
}

// climb is a coordinate search whose steps stop shrinking at the mode's own scale.
func (e *explorer) climb() {
	const (
		mostSweeps = 80
		patience   = 8 // sweeps with no progress, after which the climb ends
		// A change of log density below slight is no progress. One below flat, or
		// a loss above steep, shows that the step has not yet found the mode's scale.
		slight, flat, steep = 0.02, 1e-4, 10
		// The step's factor after a gain, a slight loss and any other loss.
		onGain, onSlightLoss, onLoss = 2.5, -2, -0.4
	)
	for sweep, idle := 0, 0; sweep < mostSweeps && idle < patience; sweep, idle = sweep+1, idle+1 {
		for j, step := range e.steps {
			gain := e.chain.Ascend(j, step)
			switch {
			case gain > 0:
				e.steps[j] *= onGain
			case gain > -slight:
				e.steps[j] *= onSlightLoss
			default:
				e.steps[j] *= onLoss
			}
			if gain > slight || gain < -steep || math.Abs(gain) < flat {
				idle = 0
			}
		}
	}
}

// sweep makes a random-walk move along each coordinate, and adapts its step.
func (e *explorer) sweep() {
	// These balance at an acceptance rate of 0.42, near the best in one dimension.
	const onAcceptance, onRejection = 1.4, 0.78
	for j, step := range e.steps {
		if e.chain.Metropolis(j, step*e.rand.NormFloat64()) {
			e.steps[j] *= onAcceptance
		} else {
			e.steps[j] *= onRejection
		}
	}
}

// differentialEvolution steps by differences of earlier points, which follow a ridge (ter Braak 2006).
func (e *explorer) differentialEvolution(history []proposal.Point) {
	for range e.step {
		a, b := history[e.rand.IntN(len(history))], history[e.rand.IntN(len(history))]
		size := 2 * e.rand.NormFloat64() / math.Sqrt(float64(len(e.step)))
		for j := range e.step {
			e.step[j] = size * (a.X[j] - b.X[j])
		}
		e.chain.MetropolisAll(e.step)
	}
}
