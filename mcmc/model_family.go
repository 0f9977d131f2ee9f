package mcmc

import (
	"math/rand/v2"
	"sync/atomic"

	"modehop/mcmc/internal/adapt"
	"modehop/mcmc/internal/journal"
)

// A system is a Model with its state type hidden.
type system interface {
	traits() traits
	common() *shared
	newReplica(seed, stream uint64) replica
	// clone copies a replica whole, with its randomness and counts.
	clone(w replica) replica
	encode(replicas []replica) ([]byte, error)
	decode(data []byte) ([]replica, error)
	inspector
}

type traits struct {
	names    []string
	canDraw  bool // exact draws from π are available
	hasPrior bool
	gradient bool
	learns   bool // the kernel uses fitted proposals
	space    *space

	auxiliary int
	guesses   bool
}

// shared is what all replicas of a run read while they move.
type shared struct {
	aborted atomic.Bool
	journal journal.Journal
	// impossible holds the bits of the least energy that was taken to mean +Inf, or 0.
	impossible atomic.Uint64
	// literal takes every finite energy at its word, as a run in format 1 did.
	literal bool
	// These change only between moves.
	proposals adapt.Proposals
	recording recording
}

// A modelFamily is a model with its defaults, and what its chains share.
type modelFamily[S any] struct {
	model Model[S]
	// own is the family on the user's own values, if this one is on a latent scale.
	own *modelFamily[S]
	// values is the size of a vector state if the variables begin with it, and otherwise 0.
	values int
	shared
}

func (p *modelFamily[S]) traits() traits {
	m := &p.model
	return traits{m.Names, m.Draw != nil, m.LogPrior != nil, m.Gradient != nil, learns(m.Kernel), m.space, m.Auxiliary, len(m.Guesses) > 0}
}

func (p *modelFamily[S]) common() *shared { return &p.shared }

// audited is false for the default kernel, which cannot lose track of the energy.
func (p *modelFamily[S]) audited() bool {
	_, builtIn := any(p.model.Kernel).(AdaptiveMetropolis)
	return !builtIn
}

func (p *modelFamily[S]) newReplica(seed, stream uint64) replica { return p.newChain(seed, stream) }

func (p *modelFamily[S]) newChain(seed, stream uint64) *Chain[S] {
	c := &Chain[S]{Beta: 1, family: p}
	c.reseed(seed, stream)
	c.Rand = rand.New(&c.source)
	if s := p.model.space; s != nil && s.isolated {
		c.isolate = any(newIsolator(s.size)).(func(S) S)
	}
	return c
}

// newIsolator returns a function that copies its argument into the next of a
// ring of buffers. A likelihood may then overwrite what it is given, or keep it
// to compare with its next argument.
func newIsolator(size int) func([]float64) []float64 {
	const ring = 4
	buffers, turn := newVector(ring*size), 0
	return func(x []float64) []float64 {
		turn = (turn + 1) % ring
		own := buffers[turn*size : (turn+1)*size : (turn+1)*size]
		copy(own, x)
		return own
	}
}

func (p *modelFamily[S]) clone(w replica) replica {
	c := p.newChain(0, 0)
	c.copyFrom(w)
	c.counts, c.source = w.base().counts, w.base().source
	return c
}
