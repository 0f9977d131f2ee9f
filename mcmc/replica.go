package mcmc

import (
	"fmt"
	"math"
	"math/rand/v2"

	"modehop/mcmc/internal/proposal"
)

// A replica is a Chain with its state type hidden, so that each scheme is
// written once and without generics. Its methods panic with a fault on error.
type replica interface {
	// start moves to a first state of positive density.
	start()
	// drawPrior moves to an exact draw from π, whose energy may be +Inf.
	drawPrior()
	// redraw moves to the first of up to tries draws from π that has a finite
	// energy, if there is one. That leaves π, cut to such states, invariant.
	redraw(tries int) (tried int, found bool)
	failZeroEverywhere(tries int)
	// move applies the model's kernel once.
	move(level int, beta float64, reversed bool)
	// copyFrom takes another replica's state, but not its randomness or counts.
	copyFrom(other replica)
	// record writes the state's variables into out.
	record(out []float64)
	// vector is the state itself if it is a []float64, and otherwise nil.
	vector() []float64
	energy() float64
	logPrior() float64
	describeState() string
	// setEnergy stands in for a move that was made on another rank.
	setEnergy(h float64)
	random() *rand.Rand
	base() *chainBase
}

// chainBase is the part of a Chain that does not depend on its state type.
type chainBase struct {
	counts
	source rand.PCG
	// report is what a replica tells its scheme after engine.distribute.
	report report
	kernel adaptiveKernel
	memory []float64
	steps  uint64
}

// floats is memory that kernels reuse from step to step.
func (b *chainBase) floats(n int) []float64 {
	if len(b.memory) < n {
		b.memory = newVector(n)
	}
	return b.memory[:n]
}

type counts struct {
	Evaluations int64
	Moves       Rate
}

// takeMoves returns the local moves made since it was last called.
func (b *chainBase) takeMoves() Rate {
	moves := b.Moves
	b.Moves = Rate{}
	return moves
}

// reseed gives the replica a new stream, for work that must not depend on which
// replica does it.
func (b *chainBase) reseed(seed, stream uint64) { b.source.Seed(streamSeeds(seed, stream)) }

// startTries is the most draws from the prior in which to find a positive likelihood.
const startTries = 1 << 22

func (c *Chain[S]) start() {
	defer c.explainPanic()
	for range startTries {
		c.family.model.Start(c.Rand, &c.State)
		if c.Refresh(); !math.IsInf(c.Energy, 1) {
			return
		}
	}
	c.failZeroEverywhere(startTries)
}

func (c *Chain[S]) failZeroEverywhere(tries int) {
	meant := ""
	if bits := c.family.impossible.Load(); bits != 0 {
		meant = fmt.Sprintf(" (a log likelihood of %v counts as impossible)", -math.Float64frombits(bits))
	}
	failf("the likelihood or the prior is zero at all %d points tried%s, the last being %s: "+
		"check the likelihood, or narrow the prior to where it is positive", tries, meant, c.describe(c.State))
}

func (c *Chain[S]) drawPrior() {
	defer c.explainPanic()
	c.family.model.Draw(c.Rand, &c.State)
	c.Refresh()
}

func (c *Chain[S]) redraw(tries int) (tried int, found bool) {
	defer c.explainPanic()
	for tried < tries {
		tried++
		c.family.model.Draw(c.Rand, &c.scratch)
		if logPrior, energy := c.evaluate(&c.scratch); !math.IsInf(energy, 1) {
			c.State, c.scratch = c.scratch, c.State
			c.LogPrior, c.Energy = logPrior, energy
			return tried, true
		}
	}
	return tried, false
}

func (c *Chain[S]) move(level int, beta float64, reversed bool) {
	defer c.explainPanic()
	if c.family.aborted.Load() {
		panic(fault{errAborted})
	}
	c.Level, c.Beta, c.Reversed = level, beta, reversed
	c.family.model.Kernel.Step(c)
	c.steps++
	// At steps 1, 16, 256…: early enough to help, and too rare to cost anything.
	if c.steps&(c.steps-1) == 0 && c.steps&0x1111111111111111 != 0 && c.family.audited() && !c.consistent() {
		failf("after the kernel's step to %s, the chain's Energy or LogPrior is not the model's: "+
			"call Refresh after changing State, or correct the update; if the kernel is right, the likelihood is not repeatable, "+
			"as when it shares a buffer between goroutines or simulates", c.describe(c.State))
	}
}

// consistent reports whether the model gives the state the values it carries.
func (c *Chain[S]) consistent() bool {
	before := c.Evaluations
	var x S
	c.family.model.Copy(&x, c.State)
	logPrior, energy := c.evaluate(&x)
	c.Evaluations = before
	near := func(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-6+1e-9*math.Abs(b) }
	return near(logPrior, c.LogPrior) && near(energy, c.Energy)
}

func (c *Chain[S]) explainPanic() {
	if r := recover(); r != nil {
		at := &c.State
		if c.evaluating != nil {
			at = c.evaluating
		}
		panic(asFault(r, " at "+c.describe(*at)))
	}
}

func (c *Chain[S]) copyFrom(other replica) {
	from := other.(*Chain[S])
	c.family.model.Copy(&c.State, from.State)
	c.LogPrior, c.Energy = from.LogPrior, from.Energy
}

func (c *Chain[S]) vector() []float64 {
	if x, ok := any(&c.State).(*[]float64); ok {
		return *x
	}
	return nil
}

func (c *Chain[S]) record(out []float64)  { c.family.model.Record(c.State, out) }
func (c *Chain[S]) energy() float64       { return c.Energy }
func (c *Chain[S]) logPrior() float64     { return c.LogPrior }
func (c *Chain[S]) describeState() string { return c.describe(c.State) }
func (c *Chain[S]) setEnergy(h float64)   { c.Energy = h }
func (c *Chain[S]) random() *rand.Rand    { return c.Rand }
func (c *Chain[S]) base() *chainBase      { return &c.chainBase }

// pointOf returns the state of a replica on a []float64, with its integers jittered.
func pointOf(w replica, r *rand.Rand) proposal.Point {
	c := w.(*Chain[[]float64])
	space := c.family.model.space
	p := proposal.Point{X: make([]float64, len(space.free)), LogPrior: c.LogPrior, Energy: c.Energy}
	for j, i := range space.free {
		p.X[j] = space.jittered(r, c.State, i)
	}
	return p
}
