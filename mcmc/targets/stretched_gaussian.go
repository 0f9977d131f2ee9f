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
// Rosenthal (2011). π is flat and h = Σ (xᵢ/SDsᵢ)²/2, so β must be positive.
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

// Model returns the target with the variables x0, x1, …. Its kernel is one step
// of [StretchedGaussian.Walk]. A chain starts at an exact draw for β = 1.
func (t StretchedGaussian) Model() mcmc.Model[[]float64] {
	if err := t.validate(); err != nil {
		return refused[[]float64](err)
	}
	sds := slices.Clone(t.SDs)
	return mcmc.Model[[]float64]{
		Energy: func(x []float64) float64 {
			total := 0.0
			for i, sd := range sds {
				total += (x[i] / sd) * (x[i] / sd)
			}
			return total / 2
		},
		Start: func(r *rand.Rand, x *[]float64) {
			*x = make([]float64, len(sds))
			for i, sd := range sds {
				(*x)[i] = sd * r.NormFloat64()
			}
		},
		Kernel: t.Walk(1),
	}
}

// Walk returns the kernel that makes n random-walk proposals on all d
// coordinates, of the best size for each: 2.38·SDsᵢ/√(β·d). It is the same Markov
// chain as n steps of an [mcmc.RandomWalk], but takes time in n+d and not n·d.
func (t StretchedGaussian) Walk(n int) mcmc.Kernel[[]float64] {
	err := t.validate()
	if err == nil && n < 1 {
		err = fmt.Errorf("targets: StretchedGaussian.Walk was asked for %d steps: ask for at least 1", n)
	}
	sds := slices.Clone(t.SDs)
	size := 2.38 / math.Sqrt(float64(len(sds)))
	plain := mcmc.Repeat(n, mcmc.RandomWalk{Size: size, Widen: true, Scales: sds})
	return mcmc.KernelFunc[[]float64](func(c *mcmc.Chain[[]float64]) {
		switch {
		case err != nil:
			c.Fail(err)
		case len(sds) < 3 || c.Energy == 0 || c.Beta == 0:
			// The short cut needs a direction along x, room across it, and a finite step.
			plain.Step(c)
		default:
			// In units of SDs and of the step, the walk is the same at every β.
			step := size / math.Sqrt(c.Beta)
			along, across, accepted := walkInPlane(c.Rand, n, len(sds), math.Sqrt(2*c.Energy)/step, size*size)
			if c.Count(n, accepted); accepted > 0 {
				turn(c, sds, along*step, across*step)
			}
		}
	})
}

// walkInPlane makes n Metropolis proposals of unit size on a round Gaussian in d
// dimensions, from a point at the given radius. By symmetry it need only follow
// the distances along the starting direction and across it.
func walkInPlane(r *rand.Rand, n, d int, radius, precision float64) (along, across float64, accepted int) {
	others := distuv.ChiSquared{K: float64(d - 2), Src: r}
	along, squared := radius, radius*radius
	for range n {
		limit := squared + 2*r.ExpFloat64()/precision
		a, b := along+r.NormFloat64(), across+r.NormFloat64()
		if a*a+b*b > limit {
			continue
		}
		if acrossSquared := b*b + others.Rand(); a*a+acrossSquared < limit {
			along, across, squared = a, math.Sqrt(acrossSquared), a*a+acrossSquared
			accepted++
		}
	}
	return along, across, accepted
}

// turn moves the chain to the point that, in units of sds, lies so far along its
// state and so far in a random direction across it.
func turn(c *mcmc.Chain[[]float64], sds []float64, along, across float64) {
	x, noise := c.State[:len(sds)], (*c.Scratch())[:len(sds)]
	var dot, norm, own float64
	for i, sd := range sds {
		z, u := c.Rand.NormFloat64(), x[i]/sd
		noise[i], dot, norm, own = z, dot+z*u, norm+z*z, own+u*u
	}
	// Remove the noise's part along x, and scale the rest to the length drawn.
	scale := across / math.Sqrt(norm-dot*dot/own)
	keep := along/math.Sqrt(own) - scale*dot/own
	for i, sd := range sds {
		x[i] = keep*x[i] + scale*sd*noise[i]
	}
	c.Energy = (along*along + across*across) / 2
}
