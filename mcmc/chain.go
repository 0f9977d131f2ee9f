package mcmc

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
)

// A Chain is one state at one level, as a [Kernel] sees it. A kernel that
// changes State keeps Energy and LogPrior true, which Propose, Accept and
// Refresh do for it.
type Chain[S any] struct {
	State    S
	Energy   float64 // h(State)
	LogPrior float64 // log π(State)

	Beta  float64
	Level int
	// Reversed asks for the time reversal of the kernel, on the way down a
	// tempered transition. A kernel made of several moves in a fixed order must
	// then reverse that order; a single Metropolis move is its own reversal.
	Reversed bool
	// Rand is the only randomness that a kernel may use.
	Rand *rand.Rand

	chainBase
	scratch    S
	evaluating *S // for the message, should the model panic
	family     *modelFamily[S]
	isolate    func(S) S // set for a Problem: a copy that the likelihood may spoil
	_          [64]byte  // keeps chains on different cores out of one cache line
}

// NewChain returns a chain at the model's first state with β = 1, to apply a
// kernel by hand with [Chain.Move].
func NewChain[S any](model Model[S], seed uint64) (*Chain[S], error) {
	family, err := model.withDefaults()
	if err != nil {
		return nil, err
	}
	c := family.newChain(seed, 0)
	if err := guard(c.start); err != nil {
		return nil, err
	}
	return c, nil
}

// Move applies the model's kernel once, at the chain's Beta and Level.
func (c *Chain[S]) Move() error {
	return guard(func() { c.move(c.Level, c.Beta, c.Reversed) })
}

// Scratch returns a copy of State, to edit into a proposal for [Chain.Propose].
// Its memory is reused by the next call.
func (c *Chain[S]) Scratch() *S {
	c.family.model.Copy(&c.scratch, c.State)
	return &c.scratch
}

// Propose evaluates the state in [Chain.Scratch], and moves there with the
// Metropolis–Hastings probability. logHastings is log q(y→x) − log q(x→y), plus
// any log Jacobian: 0 for a symmetric proposal.
func (c *Chain[S]) Propose(logHastings float64) bool {
	logPrior, energy := c.evaluate(&c.scratch)
	if !c.decide(logPrior, energy, logHastings) {
		return false
	}
	c.State, c.scratch = c.scratch, c.State
	return true
}

// Accept is Propose for a kernel that works out a proposal's log prior and
// energy itself, from the part that changed. It counts as an evaluation. If it
// returns true, LogPrior and Energy are updated and the kernel must update State.
func (c *Chain[S]) Accept(logPrior, energy, logHastings float64) bool {
	c.Evaluations++
	if !(logPrior < math.Inf(1) && energy > math.Inf(-1)) && !math.IsInf(logPrior, -1) {
		failf("the kernel proposed a log prior of %v and an energy of %v from %s", logPrior, energy, c.describe(c.State))
	}
	return c.decide(logPrior, c.family.meant(energy), logHastings)
}

// Count records moves that a kernel decided without Propose or Accept, for the
// acceptance rates. Each proposal counts as an evaluation.
func (c *Chain[S]) Count(proposed, accepted int) {
	c.Evaluations += int64(proposed)
	c.Moves.Proposed += int64(proposed)
	c.Moves.Accepted += int64(accepted)
}

// Refresh evaluates State anew, after a kernel has changed it directly.
func (c *Chain[S]) Refresh() {
	c.LogPrior, c.Energy = c.evaluate(&c.State)
}

// LogDensity evaluates log p_β(x), without its normalising constant.
func (c *Chain[S]) LogDensity(x S) float64 {
	return c.tempered(c.evaluate(&x))
}

// Gradient writes the gradient of log p_β at x into grad, and counts as an
// evaluation. If the model has no Gradient, the run ends with an error.
func (c *Chain[S]) Gradient(x S, grad []float64) {
	if c.family.model.Gradient == nil {
		failf("the kernel needs a gradient: set Gradient, or choose another kernel")
	}
	c.beginEvaluation()
	if c.family.journal.Active() {
		c.journalledGradient(x, grad)
	} else {
		c.modelGradient(x, grad)
	}
}

// Fail ends the run with err. It does not return.
func (c *Chain[S]) Fail(err error) {
	panic(fault{fmt.Errorf("%w, at %s", err, c.describe(c.State))})
}

func (c *Chain[S]) decide(logPrior, energy, logHastings float64) bool {
	c.Moves.Proposed++
	if !metropolis(c.Rand, c.tempered(logPrior, energy)-c.tempered(c.LogPrior, c.Energy)+logHastings) {
		return false
	}
	c.Moves.Accepted++
	c.LogPrior, c.Energy = logPrior, energy
	return true
}

func (c *Chain[S]) tempered(logPrior, energy float64) float64 {
	if c.Beta == 0 { // 0·Inf must not become NaN
		return logPrior
	}
	return logPrior - c.Beta*energy
}

func (c *Chain[S]) beginEvaluation() {
	c.Evaluations++
	if c.family.aborted.Load() {
		panic(fault{errAborted})
	}
}

func (c *Chain[S]) evaluate(x *S) (logPrior, energy float64) {
	m := &c.family.model
	c.evaluating = x
	if m.space != nil && m.space.complete != nil {
		m.space.complete(*any(x).(*[]float64))
	}
	if m.LogPrior != nil {
		logPrior = m.LogPrior(*x)
	}
	if logPrior <= c.family.outsidePrior() {
		c.evaluating = nil
		return math.Inf(-1), math.Inf(1)
	}
	if !(logPrior < math.Inf(1)) {
		failf("the log prior is %v at %s: return a finite value, or -Inf outside its support", logPrior, c.describe(*x))
	}
	c.beginEvaluation()
	switch {
	case c.family.journal.Active():
		energy = c.journalledEnergy(x)
	case c.isolate != nil:
		energy = m.Energy(c.isolate(*x))
	default:
		energy = m.Energy(*x)
	}
	if !(energy > math.Inf(-1)) {
		if c.isolate != nil {
			failf("the log likelihood is %v at %s: return a finite value, or -Inf where the likelihood is zero", -energy, c.describe(*x))
		}
		failf("the energy is %v at %s: return a finite value, or +Inf where the density is zero", energy, c.describe(*x))
	}
	c.evaluating = nil
	return logPrior, c.family.meant(energy)
}

// describe prints a state in full precision, so that a fault can be reproduced.
func (c *Chain[S]) describe(x S) string {
	m := &c.family.model
	values := make([]float64, len(m.Names))
	if len(values) == 0 || guard(func() { m.Record(x, values) }) != nil {
		return fmt.Sprintf("%.400s", fmt.Sprintf("%+v", x))
	}
	return describeValues(m.Names, values)
}

func describeValues(names []string, values []float64) string {
	parts := make([]string, min(len(names), len(values)))
	for i := range parts {
		parts[i] = fmt.Sprintf("%s=%v", names[i], values[i])
	}
	return strings.Join(parts, ", ")
}
