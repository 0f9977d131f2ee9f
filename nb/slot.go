package nb

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"

	"modehop/internal/inputs"
	"modehop/mcmc"
	"modehop/nb/internal/codec"
	"modehop/nb/internal/depends"
	"modehop/nb/internal/store"
)

// cacheFormat must rise with any change to what an entry's bytes mean.
const cacheFormat = 2

var values = sync.OnceValue(func() *codec.Codec { return codec.New(mcmc.Estimate{}, mcmc.Rate{}) })

// A record is all that a value rests on. It is the header of the value's entry.
type record struct {
	// These are known beforehand, and make the start of the entry's key.
	Parts map[string]string
	Seed  uint64
	Build string

	Linked  map[string]string
	Inputs  inputs.Set
	Results map[string]string // the Value of each kept result that it used, by entry
	Value   string            // a digest
}

// A slot is the place in the cache for one computation. It holds an entry for
// each state of the inputs, so that two folders with different data can share it.
type slot struct {
	store  store.Store
	prefix string
	wanted record
	// latest is the key of the last record under this result's name, in this
	// folder. It serves only to say what has changed.
	latest string
}

func shortDigest(parts ...any) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%#v", parts))
	return fmt.Sprintf("%x", sum[:20])
}

func slotFor(k *kept, source depends.Result) slot {
	wanted := record{Parts: source.Parts, Seed: Seed(), Build: depends.Build(), Linked: source.Linked}
	folder, _ := os.Getwd() // it only tells namesakes apart
	return slot{
		store:  Must(store.Default()),
		prefix: shortDigest(cacheFormat, wanted.Parts, wanted.Seed, wanted.Build, values().Shape(reflect.TypeOf(k.empty()))) + "-",
		wanted: wanted,
		latest: "latest-" + shortDigest(folder, filepath.Base(os.Getenv("JPY_SESSION_NAME")), k.name()),
	}
}

func (s slot) header(key string) (r record, ok bool) {
	header, ok := s.store.Header(key)
	return r, ok && json.Unmarshal(header, &r) == nil
}

// load returns an entry that is sound and still current.
func (s slot) load(empty func() any) (*outcome, bool) {
	for _, key := range s.store.Keys(s.prefix) {
		if r, ok := s.header(key); !ok || len(s.differences(r)) > 0 {
			continue
		}
		// Another process may have replaced the entry, so its header is read again.
		o := &outcome{value: empty(), entry: key}
		header, data, ok := s.store.Get(key)
		if ok && json.Unmarshal(header, &o.record) == nil && len(s.differences(o.record)) == 0 && values().Decode(data, o.value) == nil {
			return o, true
		}
	}
	return nil, false
}

func (s slot) save(r record, data []byte) (key string, err error) {
	key = s.prefix + shortDigest(r.Inputs)
	header, err := json.Marshal(r)
	if err == nil {
		err = s.store.Put(key, header, data)
	}
	if err != nil {
		return "", err
	}
	return key, nil
}

func (s slot) remember(r record) {
	header, err := json.Marshal(r)
	if old, _ := s.store.Header(s.latest); err == nil && string(old) != string(header) {
		_ = s.store.Put(s.latest, header, nil) // without it, a note says less
	}
}

// holdsHere reports whether the seed and the inputs are as they were.
func (r record) holdsHere() bool { return r.Seed == Seed() && len(r.Inputs.Changed()) == 0 }

// differences names what has changed since a record was made.
func (s slot) differences(old record) (names []string) {
	var arrivals []string
	for name, digest := range s.wanted.Parts {
		if was, ok := old.Parts[name]; !ok {
			arrivals = append(arrivals, name)
		} else if was != digest {
			names = append(names, name)
		}
	}
	if len(names) == 0 { // else the new parts follow from the changed ones
		names = arrivals
	}
	if old.Seed != s.wanted.Seed {
		names = append(names, "the seed")
	}
	if old.Build != s.wanted.Build {
		names = append(names, "the compiler")
	}
	for module, version := range s.wanted.Linked {
		if was, ok := old.Linked[module]; ok && was != version {
			names = append(names, "the version of "+module)
		}
	}
	for _, input := range old.Inputs.Changed() {
		names = append(names, input.String())
	}
	for _, entry := range slices.Sorted(maps.Keys(old.Results)) {
		// A result that rests on time limits or chance may come out otherwise when computed again.
		if inner, ok := s.header(entry); len(names) == 0 && (!ok || inner.Value != old.Results[entry]) {
			names = append(names, "a result that it uses")
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// whatChanged says why the slot has no current entry.
func (s slot) whatChanged() string {
	old, ok := s.header(s.latest)
	if !ok {
		return ""
	}
	const most = 4
	switch names := s.differences(old); {
	case len(names) == 0 && len(old.Parts) != len(s.wanted.Parts):
		return "its code changed"
	case len(names) == 0:
		return "it was no longer in the cache"
	case len(names) > most:
		return fmt.Sprintf("%s and %d more changed", strings.Join(names[:most-1], ", "), len(names)-most+1)
	default:
		return list(names) + " changed"
	}
}
