// Package joint turns a list of priors, each given the parameters before it, into
// one prior over a vector that a sampler can move.
//
// The vector begins with the parameters' own values. Some priors cannot be sampled
// there: their mass rounds to an edge, or they have atoms, or no density. For each
// of those, [Prior.Reparametrised] appends a latent coordinate, of which the value
// is then a function.
package joint

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc/internal/dist"
)

// A Param is one parameter.
type Param struct {
	Name string
	// At returns the prior given the earlier values, and whether it is a single point.
	At func(earlier []float64) (prior dist.Dist, fixed bool)
	// Conditional says that At depends on its argument.
	Conditional bool
}

// A Prior is the joint prior of a state. Its slices are by coordinate of the state.
type Prior struct {
	Size int
	// Free lists, in order, the coordinates that are not functions of others.
	Free      []int
	Integer   []bool
	Low, High []float64
	// Atoms marks the latent coordinates of priors that have atoms.
	Atoms []bool
	// Period is nil if no coordinate is periodic, and is 0 for one that is not.
	Period []float64
	// Normalised says that LogProb is known to integrate to 1.
	Normalised bool

	params []parameter
	// guarded is the last parameter whose At needs Complete to check those before it.
	guarded int
	faults  Faults
}

// Faults is how the caller carries errors as panics.
type Faults struct {
	// Check does not return if err is not nil, and Guard returns that error.
	Check func(err error)
	Guard func(f func()) error
	// Explain makes an error of a panic that is being handled, and says where it was.
	Explain func(cause any, where string) error
}

func (p *Prior) failf(format string, args ...any) {
	p.faults.Check(fmt.Errorf("mcmc: "+format, args...))
}

// A kind says how a parameter's value is held in the state.
type kind uint8

const (
	derived  kind = iota // fixed, or a function of the earlier values
	real                 // moved as it is
	integer              // moved as it is, and rounded
	logScale             // a function of a latent coordinate, by dist.LogScale
	centred              // a function of a latent coordinate, by dist.Centred
	score                // a function of a latent coordinate, by dist.Score
)

type parameter struct {
	Param
	survey
	kind kind
	// slot is the coordinate that is moved.
	slot int
	// offset is taken from LogProb to normalise it.
	offset float64
	// constant is the prior, if it is not conditional.
	constant dist.Dist
	bell     bell
	// ordinary says that the constant's own Quantile gives the draws.
	ordinary bool
}

func (c *parameter) latent() bool { return c.kind >= logScale }

// prior returns the parameter's prior, given the values before it in x.
func (p *Prior) prior(i int, x []float64) dist.Dist {
	c := &p.params[i]
	if !c.Conditional {
		return c.constant
	}
	d, fixed := c.At(x[:i:i])
	if fixed != (c.kind == derived) && !(c.sometimesFixed && c.sometimesFree) && !c.latent() {
		p.failf("the prior of %q is Fixed for some values of the earlier parameters and not for others, "+
			"but too seldom to be found beforehand, as at %s: have its Given return prior.FromQuantile(d.Quantile) "+
			"for the prior d of every case", c.Name, p.Describe(x[:i]))
	}
	return dist.Plain(d)
}

// LogProb is the log density of a completed state.
func (p *Prior) LogProb(x []float64) (total float64) {
	// The normal priors of a hierarchy share a scale, and so a logarithm.
	sigma, logPeak := math.NaN(), 0.0
	for i := range p.params {
		c := &p.params[i]
		switch b := &c.bell; {
		case c.kind == derived:
			continue
		case c.latent():
			total += p.term(i, x)
		case !(x[i] >= c.low && x[i] <= c.high):
			return math.Inf(-1)
		case b.known:
			z := (x[i] - b.centre) * b.perWidth
			total += b.logPeak - z*z/2
		case !c.Conditional:
			total += c.constant.LogProb(x[i]) - c.offset
		default:
			d := p.prior(i, x)
			if n, ok := d.(distuv.Normal); ok {
				if n.Sigma != sigma {
					sigma, logPeak = n.Sigma, dist.StandardLogProb(0)-math.Log(n.Sigma)
				}
				z := (x[i] - n.Mu) / sigma
				total += logPeak - z*z/2
			} else {
				total += d.LogProb(x[i]) - c.offset
			}
		}
		if !finite(total) {
			return math.Inf(-1)
		}
	}
	return total
}

// term is one parameter's part of LogProb. It is finite or −Inf.
func (p *Prior) term(i int, x []float64) (logProb float64) {
	c := &p.params[i]
	switch t := x[c.slot]; {
	case c.kind == derived:
		return 0
	case !c.latent():
		// Some priors have no answer outside their support, or at its very edge.
		if !(t >= c.low && t <= c.high) {
			return math.Inf(-1)
		}
		logProb = p.prior(i, x).LogProb(t) - c.offset
	case math.IsNaN(x[i]):
		return math.Inf(-1)
	case c.kind == score && math.Abs(t) <= dist.TailScore:
		return dist.StandardLogProb(t)
	default:
		logProb = p.scale(i, x).logProb(t)
	}
	if !(math.Abs(logProb) < math.Inf(1)) {
		return math.Inf(-1)
	}
	return logProb
}

// NeedsCompleting reports whether [Prior.Complete] has anything to do.
func (p *Prior) NeedsCompleting() bool {
	for i := range p.params {
		if c := &p.params[i]; c.kind != real || c.period > 0 {
			return true
		}
	}
	return false
}

// Complete rounds x's integers, wraps its angles, and sets the values that are
// not free. It stops at a value outside its support, so that no later prior is
// asked for with it; LogProb is then −Inf.
func (p *Prior) Complete(x []float64) {
	for i := range p.params {
		c := &p.params[i]
		switch {
		case c.kind == integer:
			x[i] = math.Round(x[i]) + 0 // no −0
		case c.period > 0:
			x[i] = wrap(x[i], c.low, c.high)
		case c.kind != real:
			if x[i] = p.value(i, x); c.latent() && math.IsNaN(x[i]) {
				return
			}
			continue
		}
		if !(x[i] >= c.low && x[i] <= c.high) || i < p.guarded && c.Conditional && math.IsInf(p.term(i, x), -1) {
			return
		}
	}
}

// value is that of a parameter that is derived or has a latent coordinate.
func (p *Prior) value(i int, x []float64) float64 {
	c := &p.params[i]
	if c.kind == derived {
		return p.prior(i, x).Quantile(0.5)
	}
	t := x[c.slot]
	if math.IsNaN(t) {
		return t
	}
	return p.scale(i, x).value(t)
}

// wrap moves x by whole periods into [low, high).
func wrap(x, low, high float64) float64 {
	if x >= low && x < high {
		return x
	}
	if x -= (high - low) * math.Floor((x-low)/(high-low)); x < low || x >= high { // by rounding
		return low
	}
	return x
}

// Draw sets x to an exact draw. uniform must return a draw strictly between 0 and 1.
func (p *Prior) Draw(r *rand.Rand, uniform func(*rand.Rand) float64, x []float64) {
	var i int
	defer func() {
		if cause := recover(); cause != nil {
			p.faults.Check(p.faults.Explain(cause, fmt.Sprintf(" in the prior of %q%s", p.params[i].Name, p.at(x[:i]))))
		}
	}()
	for i = range p.params {
		c := &p.params[i]
		if c.ordinary {
			x[i] = c.constant.Quantile(uniform(r))
		} else if !c.latent() {
			if x[i] = dist.Quantile(p.prior(i, x), uniform(r)); c.rounds && !math.IsNaN(x[i]) && math.IsInf(p.term(i, x), -1) {
				return // it has rounded onto an edge, where a later prior may have no answer
			}
		} else {
			s := p.scale(i, x)
			x[c.slot] = s.draw(r)
			x[i] = s.value(x[c.slot])
		}
		if !math.IsNaN(x[i]) {
			continue
		}
		if d := p.prior(i, x); !c.latent() || math.IsNaN(d.Quantile(0.5)) {
			p.failNaN(i, x)
		}
		return // the settings are invalid here, and LogProb is −Inf
	}
}

// CheckDerived fails if a derived value of x is NaN.
func (p *Prior) CheckDerived(x []float64) {
	for i := range p.params {
		if math.IsNaN(x[i]) {
			p.failNaN(i, x)
		}
	}
}

func (p *Prior) failNaN(i int, x []float64) {
	c, at := &p.params[i], p.at(x[:i])
	if c.kind == derived {
		p.failf("the derived quantity %q is NaN%s: return a number wherever the prior is positive", c.Name, at)
	}
	d := p.prior(i, x)
	if err := dist.Validate(d); err != nil {
		p.failf("the prior of %q is invalid%s: %w", c.Name, at, err)
	}
	p.failf("the prior of %q, %s, has a NaN quantile%s: check its settings", c.Name, dist.Describe(d), at)
}

// StateOf returns the completed state that has the given values. Derived ones
// are ignored, and worked out anew.
func (p *Prior) StateOf(values []float64) ([]float64, error) {
	if len(values) != len(p.params) {
		return nil, fmt.Errorf("there are %d values for %d parameters: give one for each, in order", len(values), len(p.params))
	}
	x := make([]float64, p.Size, (p.Size+7)&^7)
	for i, value := range values {
		c := &p.params[i]
		switch x[i] = value; {
		case c.kind == integer:
			x[i] = math.Round(value) + 0
		case c.period > 0:
			x[i] = wrap(value, c.low, c.high)
		case c.latent():
			x[c.slot] = p.scale(i, x).coordinate(value)
			fallthrough
		case c.kind == derived:
			x[i] = p.value(i, x)
		}
		if math.IsInf(p.term(i, x), -1) {
			return nil, fmt.Errorf("%s=%v is outside the support of its prior", c.Name, value)
		}
	}
	return x, nil
}

func (p *Prior) at(earlier []float64) string {
	if len(earlier) == 0 {
		return ""
	}
	return " at " + p.Describe(earlier)
}

// Describe writes the first parameters' values in full, so that a fault can be reproduced.
func (p *Prior) Describe(values []float64) string {
	parts := make([]string, len(values))
	for i, v := range values {
		parts[i] = fmt.Sprintf("%s=%v", p.params[i].Name, v)
	}
	return strings.Join(parts, ", ")
}
