package nb

import (
	"context"
	"errors"
	"fmt"
	"os"
	"reflect"
	"runtime"
	"sync"
	"sync/atomic"

	"modehop/internal/depends"
	"modehop/internal/inputs"
	"modehop/internal/store"
)

// Keep declares a result that is computed once and kept on disk:
//
//	var run = nb.Keep(func(ctx context.Context) (*mcmc.Run, error) {
//		return mcmc.Sample(ctx, problem, mcmc.Options{Seed: nb.Seed()})
//	})
//
// Nothing happens until run() is called, in this cell or a later one, or in
// another kept result. It is computed again when there is a change to the code
// that compute can reach (comments and layout apart), to the library packages
// that this code uses, to [Seed], or to a data file that it read through
// package datasets.
//
// T may hold any data, in exported fields or not, and values such as *mcmc.Run
// that implement both encoding.BinaryMarshaler and BinaryUnmarshaler. It may not
// hold functions or channels, and its interfaces may hold only built-in types
// and estimates. Calls in one cell share one value, so change only a copy of it.
//
// An error, a panic or the stop button ends the cell, and nothing is kept. If
// the source does not settle what compute depends on, because it uses a loop's
// variable or one that the cell assigns to, it runs at every call and a notice
// says why.
func Keep[T any](compute func(ctx context.Context) (T, error)) func() T {
	k := &kept[T]{compute: compute}
	_, k.file, k.line, _ = runtime.Caller(1)
	return k.get
}

// ClearCache removes every kept result from the disk.
func ClearCache() {
	if err := Must(store.Default()).Clear(); err != nil {
		fail(fmt.Errorf("the cache cannot be cleared: %w", err))
	}
}

// computing counts the kept results that are being computed.
var computing atomic.Int32

type kept[T any] struct {
	compute func(context.Context) (T, error)
	file    string
	line    int

	once   sync.Once
	source depends.Result
	doubt  error // why value is not to be used
	value  T
	files  map[string]string // digests of the data files behind value
}

func (k *kept[T]) get() T {
	k.once.Do(func() {
		if k.doubt = k.analyse(); k.doubt != nil {
			k.notKept(k.doubt)
		} else {
			k.obtain()
		}
	})
	if k.doubt != nil {
		return k.run()
	}
	// Whoever uses this result depends on its files too.
	for path, digest := range k.files {
		inputs.Record(path, digest)
	}
	return k.value
}

func (k *kept[T]) analyse() error {
	compiled, err := depends.Compiled()
	if err == nil {
		k.source, err = depends.Of(k.file, k.line, compiled)
	}
	return err
}

// obtain sets the value, from the cache if it can.
func (k *kept[T]) obtain() {
	slot := slotFor(k.source, reflect.TypeFor[T]())
	var served T
	if files, ok := slot.load(&served); ok {
		k.value, k.files = served, files
		return
	}
	start := inputs.Now()
	recordOpened(k.source)
	computed := k.run()
	// The caller gets the decoded value, so that this cell sees what later ones will.
	data, err := values().Encode(&computed)
	if err == nil {
		err = values().Decode(data, &k.value)
	}
	if err != nil {
		fail(fmt.Errorf("%s cannot be kept whole: %w", k.name(), err))
	}
	k.files, err = filesBehind(k.source, start)
	if err == nil {
		err = slot.save(data, k.files)
	}
	if err != nil {
		k.notKept(err)
	}
}

// run computes the value, or ends the cell.
func (k *kept[T]) run() T {
	if k.compute == nil {
		fail(errors.New("nb.Keep needs a function, and was given nil"))
	}
	ctx := Context()
	computing.Add(1)
	defer computing.Add(-1)
	defer bar.begin(k.source.Name)()
	defer func() {
		if cause := recover(); cause != nil {
			fail(fmt.Errorf("%s panicked: %v%s", k.name(), cause, panicSite(k.file)))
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

func (k *kept[T]) name() string {
	if k.source.Name == "" {
		return "a result"
	}
	return k.source.Name + "()"
}

// noticed holds the notices given, so that a loop gives each once.
var noticed sync.Map

func (k *kept[T]) notKept(reason error) {
	notice := fmt.Sprintf("Note: %s is not kept, because %v.", k.name(), reason)
	if _, again := noticed.LoadOrStore(notice, true); !again {
		fmt.Fprintln(os.Stderr, notice)
	}
}

// panicSite returns the innermost line of file in a panicking stack, in the
// form that GoNB turns into a cell's number and line.
func panicSite(file string) string {
	stack := make([]uintptr, 128)
	frames := runtime.CallersFrames(stack[:runtime.Callers(1, stack)])
	for more := true; more; {
		var frame runtime.Frame
		if frame, more = frames.Next(); frame.File == file {
			return fmt.Sprintf("\n\tat %s:%d", frame.File, frame.Line)
		}
	}
	return ""
}
