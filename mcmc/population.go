package mcmc

import (
	"bytes"
	"encoding"
	"encoding/gob"
	"fmt"
	"math/rand/v2"
	"reflect"
	"sync/atomic"
)

// A system is a Model with its state type hidden.
type system interface {
	traits() traits
	common() *shared
	newWalker(seed, stream uint64) walker
	// clone copies a walker whole, with its randomness and counts.
	clone(w walker) walker
	encode(walkers []walker) ([]byte, error)
	decode(data []byte) ([]walker, error)
	// fits reports whether this model gives a walker the values that it carries.
	fits(w walker) bool
}

type traits struct {
	names    []string
	canDraw  bool // exact draws from π are available
	hasPrior bool
	gradient bool
	learns   bool // the kernel uses learned shapes
	space    *space

	auxiliary int
}

// shared is what all walkers of a run read while they move.
type shared struct {
	aborted atomic.Bool
	shapes  shapes
}

type population[S any] struct {
	model Model[S]
	shared
}

func (p *population[S]) traits() traits {
	m := &p.model
	return traits{m.Names, m.Draw != nil, m.LogPrior != nil, m.Gradient != nil, learns(m.Kernel), m.space, m.Auxiliary}
}

func (p *population[S]) common() *shared { return &p.shared }

// audited is false for the default kernel, which cannot lose track of the energy.
func (p *population[S]) audited() bool {
	_, builtIn := any(p.model.Kernel).(AdaptiveMetropolis)
	return !builtIn
}

func (p *population[S]) newWalker(seed, stream uint64) walker { return p.newChain(seed, stream) }

func (p *population[S]) newChain(seed, stream uint64) *Chain[S] {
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

func (p *population[S]) clone(w walker) walker {
	c := p.newChain(0, 0)
	c.copyFrom(w)
	c.counts, c.source = w.ledger().counts, w.ledger().source
	return c
}

func (p *population[S]) fits(w walker) bool {
	fits := false
	return guard(func() { fits = w.(*Chain[S]).consistent() }) == nil && fits
}

// savedChain is part of the file format.
type savedChain[S any] struct {
	State            S
	Energy, LogPrior float64
	Counts           counts
	Source           []byte
}

func (p *population[S]) encode(walkers []walker) ([]byte, error) {
	if field := hiddenField(reflect.TypeFor[S](), map[reflect.Type]bool{}); field != "" {
		return nil, fmt.Errorf("mcmc: the state cannot be saved whole because of %s: "+
			"export the field, or give the state MarshalBinary and UnmarshalBinary", field)
	}
	saved := make([]savedChain[S], len(walkers))
	for i, w := range walkers {
		c := w.(*Chain[S])
		source, _ := c.source.MarshalBinary() // cannot fail
		saved[i] = savedChain[S]{c.State, c.Energy, c.LogPrior, c.counts, source}
	}
	return encodeGob(saved)
}

func (p *population[S]) decode(data []byte) ([]walker, error) {
	var saved []savedChain[S]
	if err := decodeGob(data, &saved); err != nil {
		return nil, err
	}
	walkers := make([]walker, len(saved))
	for i, s := range saved {
		c := p.newChain(0, 0)
		c.State, c.Energy, c.LogPrior, c.counts = s.State, s.Energy, s.LogPrior, s.Counts
		if err := c.source.UnmarshalBinary(s.Source); err != nil {
			return nil, err
		}
		walkers[i] = c
	}
	return walkers, nil
}

// hiddenField names a field of t that gob would drop without a word, if any.
func hiddenField(t reflect.Type, seen map[reflect.Type]bool) string {
	pointer := reflect.PointerTo(t)
	if seen[t] || pointer.Implements(reflect.TypeFor[encoding.BinaryMarshaler]()) ||
		pointer.Implements(reflect.TypeFor[gob.GobEncoder]()) {
		return ""
	}
	seen[t] = true
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		return hiddenField(t.Elem(), seen)
	case reflect.Struct:
		for field := range t.Fields() {
			if kind := field.Type.Kind(); !field.IsExported() || kind == reflect.Func || kind == reflect.Chan {
				return fmt.Sprintf("%v.%s", t, field.Name)
			}
			if hidden := hiddenField(field.Type, seen); hidden != "" {
				return hidden
			}
		}
	}
	return ""
}

func encodeGob(v any) ([]byte, error) {
	var buffer bytes.Buffer
	err := gob.NewEncoder(&buffer).Encode(v)
	return buffer.Bytes(), err
}

func decodeGob(data []byte, v any) error {
	return gob.NewDecoder(bytes.NewReader(data)).Decode(v)
}
