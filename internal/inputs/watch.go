package inputs

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
)

// A Watch gathers what the process reads and writes, on any goroutine.
type Watch struct {
	seen        map[Input]use
	environment []string
	doubt       error
}

type use struct {
	state string // when it was first used
	role  role
}

type role int

const (
	source     role = iota
	product         // written afresh, so only its last state matters
	checkpoint      // a source, unless the library goes on to replace it
)

var (
	mu       sync.Mutex
	watches  []*Watch
	watching atomic.Bool
	recorded = map[string]string{}
)

// Begin starts a watch.
func Begin() *Watch {
	w := &Watch{seen: map[Input]use{}, environment: os.Environ()}
	mu.Lock()
	defer mu.Unlock()
	watches = append(watches, w)
	watching.Store(true)
	return w
}

// End returns the inputs that were used, with the files that were written. An
// error says why they do not settle the outcome, as a clause that follows "because".
func (w *Watch) End() (Set, error) {
	mu.Lock()
	watches = slices.DeleteFunc(watches, func(other *Watch) bool { return other == w })
	watching.Store(len(watches) > 0)
	mu.Unlock()
	set, doubt := Set{}, w.doubt
	for _, in := range slices.Sorted(maps.Keys(w.seen)) {
		set[in] = in.State()
		switch u := w.seen[in]; {
		case doubt != nil:
		case set[in] == special:
			doubt = fmt.Errorf("it uses %s, which is not an ordinary file", in)
		case u.role != product && u.state != set[in]:
			doubt = fmt.Errorf("%s changed while it was in use", in)
		}
	}
	if doubt == nil && !slices.Equal(w.environment, os.Environ()) {
		doubt = errors.New("it sets an environment variable, which a kept result would not do again")
	}
	return set, doubt
}

func eachWatch(do func(*Watch)) {
	if !watching.Load() {
		return
	}
	mu.Lock()
	defer mu.Unlock()
	for _, w := range watches {
		do(w)
	}
}

// Use notes that the input is about to be read.
func Use(in Input) { note(in, source) }

func note(in Input, as role) {
	isNew := false
	eachWatch(func(w *Watch) { _, ok := w.seen[in]; isNew = isNew || !ok })
	u := use{role: as}
	if isNew && as != product {
		u.state = in.State()
	}
	eachWatch(func(w *Watch) {
		if _, ok := w.seen[in]; !ok {
			w.seen[in] = u
		}
	})
}

// Inherit notes that a value is used which rests on these inputs, or on the doubt.
func Inherit(set Set, doubt error) {
	eachWatch(func(w *Watch) {
		for in, state := range set {
			if _, ok := w.seen[in]; !ok {
				w.seen[in] = use{state: state}
			}
		}
		if w.doubt == nil {
			w.doubt = doubt
		}
	})
}

// Record notes that the library read the file at path for its caller, and that
// its bytes had the given SHA-256 digest, in hexadecimal.
func Record(path, digest string) {
	eachWatch(func(w *Watch) {
		u, ok := w.seen[File(path)]
		if !ok || u.role == checkpoint {
			w.seen[File(path)] = use{state: digest}
		} else if u.role == source && u.state != digest && u.state != special && w.doubt == nil {
			w.doubt = fmt.Errorf("%s changed while it was in use", path)
		}
	})
	mu.Lock()
	defer mu.Unlock()
	recorded[filepath.Clean(path)] = digest
}

// Replace notes that the library is about to replace the file at path.
func Replace(path string) {
	eachWatch(func(w *Watch) {
		if u, ok := w.seen[File(path)]; !ok || u.role == checkpoint {
			w.seen[File(path)] = use{role: product}
		}
	})
}

// Files returns the latest digest of every file given to [Record], by path.
func Files() map[string]string {
	mu.Lock()
	defer mu.Unlock()
	return maps.Clone(recorded)
}
