package targets

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
)

// StretchedGaussian has independent normal coordinates of mean 0, each with its
// own standard deviation, as in sections 3.1 and 3.2 of Atchadé, Roberts and
// Rosenthal (2010). π is flat and h = Σ (xᵢ/SDsᵢ)²/2, so β must be positive.
//
// Its energy has the distribution of a [Gaussian]'s in as many dimensions, which
// gives its mean and variance.
type StretchedGaussian struct {
	// SDs holds the standard deviation of each coordinate at β = 1. Required.
	SDs []float64
}

func (t StretchedGaussian) validate() error {
	if len(t.SDs) == 0 {
		return errors.New("targets: StretchedGaussian has no SDs: give one for each coordinate")
	}
	for i, sd := range t.SDs {
		if !(sd > 0) || math.IsInf(sd, 1) {
			return fmt.Errorf("targets: StretchedGaussian.SDs[%d] is %v: make it positive and finite", i, sd)
		}
	}
	return nil
}

// LogZ returns the logarithm of ∫ exp(−β·h) dx, or NaN if a setting is wrong.
func (t StretchedGaussian) LogZ(beta float64) float64 {
	if t.validate() != nil {
		return math.NaN()
	}
	total := 0.0
	for _, sd := range t.SDs {
		total += math.Log(sd) + math.Log(2*math.Pi/beta)/2
	}
	return total
}

// Model returns the target with the variables x0, x1, …. Its kernel is one
// random-walk proposal on all d coordinates, of the best size for each:
// 2.38·SDsᵢ/√(β·d). A chain starts at an exact draw for β = 1.
func (t StretchedGaussian) Model() mcmc.Model[[]float64] {
	if err := t.validate(); err != nil {
		return refused[[]float64](err)
	}
	walk := &stretchedWalk{sds: slices.Clone(t.SDs)}
	for _, sd := range t.SDs {
		walk.inverses = append(walk.inverses, 1/sd)
	}
	return mcmc.Model[[]float64]{
		Energy: walk.energy,
		Start: func(r *rand.Rand, x *[]float64) {
			*x = make([]float64, len(walk.sds))
			for i, sd := range walk.sds {
				(*x)[i] = sd * r.NormFloat64()
			}
		},
		Kernel: walk,
	}
}

// stretchedWalk is the same Markov chain as an mcmc.RandomWalk, at a quarter of
// the cost. In units of the standard deviations, a proposal's energy depends
// only on its step along x and the length of its step across x. So those two
// are drawn first, and the direction across only for a proposal that is accepted.
type stretchedWalk struct{ sds, inverses []float64 }

func (w *stretchedWalk) energy(x []float64) float64 {
	total := 0.0
	for i, inverse := range w.inverses {
		total += x[i] * inverse * x[i] * inverse
	}
	return total / 2
}

func (w *stretchedWalk) Step(c *mcmc.Chain[[]float64]) {
	d := float64(len(w.sds))
	size, radius := 2.38/math.Sqrt(c.Beta*d), math.Sqrt(2*c.Energy)
	// The short cut needs a direction along x, room across it, and a finite step.
	if d < 3 || radius == 0 || c.Beta == 0 {
		mcmc.RandomWalk{Size: 2.38 / math.Sqrt(d), Widen: true, Scales: w.sds}.Step(c)
		return
	}
	along := radius + size*c.Rand.NormFloat64()
	acrossSquared := size * size * distuv.ChiSquared{K: d - 1, Src: c.Rand}.Rand()
	if !c.Accept(c.LogPrior, (along*along+acrossSquared)/2, 0) {
		return
	}
	x, noise := c.State[:len(w.sds)], (*c.Scratch())[:len(w.sds)]
	var dot, norm, own float64
	for i, inverse := range w.inverses {
		z, u := c.Rand.NormFloat64(), x[i]*inverse
		noise[i], dot, norm, own = z, dot+z*u, norm+z*z, own+u*u
	}
	// Remove the noise's part along x, and scale the rest to the length drawn.
	across := math.Sqrt(acrossSquared / (norm - dot*dot/own))
	keep := along/math.Sqrt(own) - across*dot/own
	for i, sd := range w.sds {
		x[i] = keep*x[i] + across*sd*noise[i]
	}
}
