package nb

import (
	"context"
	"slices"
	"sync"

	"modehop/internal/inputs"
	"modehop/nb/internal/fingerprint"
)

// This file is about kept results that use other kept results.

// standIn returns what a computation depends on if it can reach a kept result:
// that result's function, and its value if the cell has since changed that.
func standIn(r *fingerprint.Reader, pointer any) (any, bool) {
	if ctx, ok := pointer.(context.Context); ok && contextMade.Load() && ctx == Context() {
		return "the cell's context", true
	}
	k, ok := pointer.(*kept)
	if !ok {
		return nil, false
	}
	var parts struct {
		function any
		altered  string
	}
	parts.function = k.function
	o := k.latest.Load()
	r.Snapshot.Require(func() bool { return k.latest.Load() == o })
	if o != nil && o.record.Value != "" {
		if now := valueDigest(o.value, r.Snapshot); now != o.record.Value {
			parts.altered = now
		}
	}
	return parts, true
}

// valueDigest digests a result. It leaves out the draws of a run, which are
// large and which only the library can change.
func valueDigest(pointer any, snapshot *fingerprint.Snapshot) string {
	reader := fingerprint.NewReader(fingerprint.Options{SkipPrivate: "modehop/mcmc", Snapshot: snapshot})
	digest, _ := reader.Digest(pointer) // what can be read is enough to notice a change
	return digest
}

// A sharedDoubt is an inner result's reason for not being kept, when its value
// still holds for the whole cell.
type sharedDoubt struct{ error }

var nesting struct {
	sync.Mutex
	uses     []*map[string]string // one for each computation under way
	declared []*kept              // only outside the kernel
}

// beginUses starts to gather the kept results that are called. The function
// that it returns gives their values' digests, by entry.
func beginUses() (end func() map[string]string) {
	used := map[string]string{}
	nesting.Lock()
	defer nesting.Unlock()
	nesting.uses = append(nesting.uses, &used)
	return func() map[string]string {
		nesting.Lock()
		defer nesting.Unlock()
		nesting.uses = slices.DeleteFunc(nesting.uses, func(other *map[string]string) bool { return other == &used })
		return used
	}
}

// passOn makes the computations under way depend on all that o does.
func (o *outcome) passOn() {
	if computing.Load() == 0 {
		return
	}
	doubt := o.doubt
	if doubt != nil && o.snapshot != nil {
		doubt = sharedDoubt{doubt}
	}
	inputs.Inherit(o.record.Inputs, doubt)
	nesting.Lock()
	defer nesting.Unlock()
	for _, used := range nesting.uses {
		if o.entry != "" {
			(*used)[o.entry] = o.record.Value
		}
		for entry, value := range o.record.Results {
			(*used)[entry] = value
		}
	}
}

// declare lets keptAt find a result that a package variable holds.
func declare(k *kept) {
	nesting.Lock()
	defer nesting.Unlock()
	const most = 1000 // far more than there are variables; a loop could make any number
	if len(inputs.Packages()) == 0 && len(nesting.declared) < most {
		nesting.declared = append(nesting.declared, k)
	}
}

func keptAt(file string, line int) any {
	nesting.Lock()
	defer nesting.Unlock()
	return slices.DeleteFunc(slices.Clone(nesting.declared), func(k *kept) bool { return k.site.File != file || k.site.Line != line })
}
