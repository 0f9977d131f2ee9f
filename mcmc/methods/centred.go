package methods

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
)

// Centred is the reversible jump of Brooks, Giudici and Roberts (2003), as in
// Behrens (2008, section 8.7), for models with optional terms, such as the
// coefficients of a regression. A step picks a term, and proposes to add or drop it.
//
// A new term's value u is normal, with a mean and a variance that need no tuning.
// They come from conditions on the acceptance ratio A(u) at u = 0, where the larger
// model fits exactly as the smaller does. The prior must be positive around there.
type Centred[S any] struct {
	// Terms is the number of optional terms. Required.
	Terms int
	// Get returns the value of term i, and whether it is in the model. Required.
	Get func(x S, i int) (u float64, present bool)
	// Set puts term i into the model with the value u, or takes it out. Required.
	Set func(x *S, i int, u float64, present bool)
	// Order chooses the conditions. Default: SecondOrder.
	Order Order
	// Delta is the step of the finite differences; keep it well below a term's
	// posterior standard deviation. It never biases the draws. Default: 0.001.
	Delta float64
}

// An Order says which conditions fix the proposal of [Centred].
type Order int

// The orders. ZerothOrder costs two evaluations a step, and the others four.
const (
	// SecondOrder makes the first two derivatives of log A vanish, which proposes a
	// normal term from its exact conditional. Where the log density is not concave,
	// FirstOrder stands in.
	SecondOrder Order = iota
	// FirstOrder makes A equal 1, and its derivative vanish.
	FirstOrder
	// ZerothOrder makes A equal 1, with a proposal of mean 0.
	ZerothOrder
)

// Step implements [mcmc.Kernel].
func (k Centred[S]) Step(c *mcmc.Chain[S]) {
	if err := k.check(); err != nil {
		c.Fail(err)
	}
	i := c.Rand.IntN(k.Terms)
	if u, present := k.Get(c.State, i); present {
		k.drop(c, i, u)
	} else if q, ok := k.proposal(c, i); ok {
		u = q.Mu + q.Sigma*c.Rand.NormFloat64()
		k.Set(c.Scratch(), i, u, true)
		c.Propose(-q.LogProb(u))
	} else {
		count(c, false)
	}
}

// drop works out the proposal at the smaller model, exactly as adding the term would.
func (k Centred[S]) drop(c *mcmc.Chain[S], i int, u float64) {
	larger := save(c)
	k.Set(&c.State, i, 0, false)
	c.Refresh()
	gain := current(c).logDensity(c.Beta) - larger.logDensity(c.Beta)
	q, ok := k.proposal(c, i)
	accepted := ok && metropolis(c.Rand, gain+q.LogProb(u))
	if count(c, accepted); !accepted {
		restore(c, larger)
	}
}

// proposal returns the distribution of term i, which the chain's state lacks. There
// is none if the density vanishes at the centre, or in the smaller model.
func (k Centred[S]) proposal(c *mcmc.Chain[S], i int) (q distuv.Normal, ok bool) {
	smaller := current(c).logDensity(c.Beta)
	gain := func(u float64) float64 {
		x := c.Scratch()
		k.Set(x, i, u, true)
		return c.LogDensity(*x) - smaller
	}
	centre := gain(0)
	if !finite(centre) {
		return q, false
	}
	var slope, curvature float64
	if k.Order != ZerothOrder {
		delta := cmp.Or(k.Delta, 1e-3)
		if above, below := gain(delta), gain(-delta); finite(above - below) {
			slope, curvature = (above-below)/(2*delta), (above-2*centre+below)/(delta*delta)
		}
	}
	variance := -1 / curvature
	if k.Order != SecondOrder || !positive(variance) {
		variance = unitRatioVariance(centre, slope)
	}
	q = distuv.Normal{Mu: variance * slope, Sigma: math.Sqrt(variance)}
	return q, positive(q.Sigma) && finite(q.Mu)
}

// unitRatioVariance solves log A(0) = centre + log(2πv)/2 + v·slope²/2 = 0 for v.
// With w = v·slope² that is w·exp(w) = v₀·slope², where v₀ solves it for no slope.
func unitRatioVariance(centre, slope float64) float64 {
	logV0 := -2*centre - math.Log(2*math.Pi)
	if slope == 0 {
		return math.Exp(logV0)
	}
	// Newton's method on t = log w falls to the root from any start above it.
	target := logV0 + 2*math.Log(math.Abs(slope))
	t := math.Log(max(target, 1))
	for range 8 {
		w := math.Exp(t)
		t -= (t + w - target) / (1 + w)
	}
	return math.Exp(t) / (slope * slope)
}

func (k Centred[S]) check() error {
	switch {
	case k.Terms < 1 || k.Get == nil || k.Set == nil:
		return errors.New("methods: Centred needs one or more Terms, a Get and a Set: set all three")
	case k.Order < SecondOrder || k.Order > ZerothOrder:
		return fmt.Errorf("methods: Centred.Order is %d: use SecondOrder, FirstOrder or ZerothOrder", k.Order)
	case k.Delta != 0 && !positive(k.Delta):
		return fmt.Errorf("methods: Centred.Delta is %v: make it positive and finite", k.Delta)
	}
	return nil
}
