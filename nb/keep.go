package nb

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime"
	"sync"
	"sync/atomic"

	"modehop/internal/inputs"
	"modehop/nb/internal/depends"
	"modehop/nb/internal/fingerprint"
	"modehop/nb/internal/store"
)

// Keep declares a result that is computed once and kept on disk:
//
//	var run = nb.Keep(func(ctx context.Context) (*mcmc.Run, error) {
//		return mcmc.Sample(ctx, problem, mcmc.Options{Seed: nb.Seed()})
//	})
//
// Nothing happens until run() is called, in this cell or a later one, or in
// another kept result. It is computed again when there is a change to the code
// that compute can reach (comments and layout apart), to the values of the
// variables that this code uses, to [Seed], or to a file or an environment
// variable that it read. A line in the cell's output says which, or that the
// result was reused.
//
// T may hold any data, in exported fields or not, and values such as *mcmc.Run
// that implement both encoding.BinaryMarshaler and BinaryUnmarshaler. It may not
// hold functions or channels, and its interfaces may hold only built-in types
// and estimates. Calls in one cell share one value, so change only a copy of it.
//
// An error, a panic or the stop button ends the cell, and nothing is kept. Nor
// is a result kept if it cannot be shown to be fresh, as when compute uses the
// network, or changes a variable outside itself. A note then says why.
func Keep[T any](compute func(ctx context.Context) (T, error)) func() T {
	if compute == nil {
		return func() T { return Must(*new(T), errors.New("nb.Keep needs a function, and was given nil")) }
	}
	k := newKept(compute, func() any { return new(T) }, func(ctx context.Context) (any, error) {
		value, err := compute(ctx)
		return &value, err
	})
	return func() T {
		value, _ := k.get().(*T)
		return *value
	}
}

// ClearCache removes every kept result from the disk.
func ClearCache() {
	if err := Must(store.Default()).Clear(); err != nil {
		fail(fmt.Errorf("the cache cannot be cleared: %w", err))
	}
}

// computing counts the kept results that are being computed.
var computing atomic.Int32

// A kept is one call of Keep. Its values are pointers to T.
type kept struct {
	site     depends.Site
	function any
	empty    func() any
	compute  func(context.Context) (any, error)
	name     func() string

	mu     sync.Mutex // held while the value is obtained
	latest atomic.Pointer[outcome]
}

// An outcome is a value, with all that it rests on.
type outcome struct {
	value    any
	record   record
	entry    string // its key in the store, if it is there
	snapshot *fingerprint.Snapshot
	doubt    error // why its freshness cannot be shown
}

func newKept(function any, empty func() any, compute func(context.Context) (any, error)) *kept {
	var caller [1]uintptr
	runtime.Callers(3, caller[:])
	frame, _ := runtime.CallersFrames(caller[:]).Next()
	k := &kept{function: function, empty: empty, compute: compute}
	k.site = depends.Site{File: frame.File, Line: frame.Line, Package: depends.PackageOf(frame.Function)}
	k.name = sync.OnceValue(func() string {
		if name := depends.Name(k.site); name != "" {
			return name + "()"
		}
		return "a result"
	})
	declare(k)
	return k
}

func (k *kept) get() any {
	o := k.latest.Load()
	if !o.isCurrent() {
		o = k.refresh()
	}
	o.passOn()
	return o.value
}

// isCurrent is the quick test that nothing has changed since the last call.
func (o *outcome) isCurrent() bool {
	return o != nil && o.snapshot != nil && o.snapshot.Holds() && o.record.holdsHere()
}

func (k *kept) analyse() (depends.Result, error) {
	return depends.Of(depends.Request{Site: k.site, Function: k.function, Replace: standIn, KeptAt: keptAt})
}

func (k *kept) refresh() *outcome {
	k.mu.Lock()
	defer k.mu.Unlock()
	last := k.latest.Load()
	if last.isCurrent() { // another goroutine has seen to it
		return last
	}
	source, err := k.analyse()
	var o *outcome
	switch {
	case err != nil:
		o = &outcome{value: k.run(), doubt: err}
	case last != nil && last.snapshot != nil && maps.Equal(last.record.Parts, source.Parts) && last.record.holdsHere():
		o = new(*last)
		o.snapshot = source.Snapshot
	default:
		o = k.obtain(source)
	}
	if o.doubt != nil {
		noteNotKept(k.name(), o.doubt)
	}
	k.latest.Store(o)
	return o
}

// obtain returns the value from the cache if it can.
func (k *kept) obtain(source depends.Result) *outcome {
	s := slotFor(k, source)
	if o, ok := s.load(k.empty); ok && source.Unrepeatable == nil {
		o.snapshot = source.Snapshot
		s.remember(o.record)
		noteReused(k.name())
		return o
	}
	reason := s.whatChanged()
	o, data := k.watch(source, s.wanted)
	if o.doubt == nil {
		var err error
		if o.entry, err = s.save(o.record, data); err != nil {
			noteNotKept(k.name(), err)
		} else {
			s.remember(o.record)
			noteComputed(k.name(), reason)
		}
	}
	// Later calls in this cell share the value, until something else changes.
	if after, err := k.analyse(); err == nil && o.snapshot != nil {
		o.record.Parts, o.snapshot = after.Parts, after.Snapshot
	}
	return o
}

// watch computes the value, and sees what the computation reads and changes.
func (k *kept) watch(source depends.Result, wanted record) (o *outcome, data []byte) {
	before := source.Values()
	watch, used := inputs.Begin(), beginUses()
	for _, input := range source.Inputs {
		inputs.Use(input)
	}
	computed := k.run()
	o = &outcome{value: k.empty(), record: wanted, snapshot: source.Snapshot, doubt: source.Unrepeatable}
	o.record.Results = used()
	var unwatched error
	o.record.Inputs, unwatched = watch.End()
	if changed := source.FirstChanged(before); changed != "" {
		o.doubt = fmt.Errorf("it changes %s, which a kept result would not do again: declare that inside its function, or change a copy", changed)
	}
	if unwatched != nil {
		o.doubt = unwatched
		if _, shared := errors.AsType[sharedDoubt](unwatched); !shared {
			o.snapshot = nil // the next call cannot tell either
		}
	}
	// The caller gets the decoded value, so that this cell sees what later ones will.
	data, err := values().Encode(computed)
	if err == nil {
		err = values().Decode(data, o.value)
	}
	if err != nil {
		fail(fmt.Errorf("%s cannot be kept whole: %w", k.name(), err))
	}
	o.record.Value = valueDigest(o.value, nil)
	return o, data
}

// run computes the value, or ends the cell.
func (k *kept) run() any {
	ctx := Context()
	computing.Add(1)
	defer computing.Add(-1)
	defer bar.begin(depends.Name(k.site))()
	defer func() {
		if cause := recover(); cause != nil {
			fail(fmt.Errorf("%s panicked: %v%s", k.name(), cause, siteIn(k.site.File)))
		}
	}()
	value, err := k.compute(ctx)
	if ctx.Err() != nil { // even if compute made light of it, the value is unfinished
		fail(ctx.Err())
	}
	if err != nil {
		fail(fmt.Errorf("%s: %v", k.name(), err)) //nolint:errorlint // its own cancellation is not the stop button
	}
	return value
}
