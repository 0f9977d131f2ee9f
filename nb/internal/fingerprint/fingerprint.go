// Package fingerprint digests live Go values: all the memory that they lead
// to, through pointers, unexported fields and the variables that closures have
// captured. Equal values have equal digests in different programs. A value that
// cannot be read whole, such as a channel or an open file, is an error.
package fingerprint

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"hash"
	"reflect"
	"slices"
	"strings"
	"unsafe"

	"modehop/nb/internal/access"
)

// Options adapts a [Reader]. Every field may be left out.
type Options struct {
	// Identify returns a text that stands for a function's code. The default is
	// its address, which is comparable only within one process.
	Identify func(Function) (string, error)
	// Named is called once for each named type that a value is made of.
	Named func(reflect.Type)
	// Replace may give a value to be read in place of a pointer.
	Replace func(r *Reader, pointer any) (replacement any, ok bool)
	// SkipOnce leaves out the state of functions made by sync.OnceValue and its kin.
	SkipOnce bool
	// SkipPrivate leaves out the unexported fields declared under this import path.
	SkipPrivate string
	// Snapshot, if set, records the memory that is read.
	Snapshot *Snapshot
}

// A Reader digests values. Memory that several of them share is read once, so
// a digest depends on the values that were read before it.
type Reader struct {
	Options
	out       *bufio.Writer
	spare     hash.Hash
	seen      map[reference]int
	described map[reflect.Type]bool
	ranking   bool // it only puts the keys of a map in order
}

type reference struct {
	at     unsafe.Pointer
	of     reflect.Type
	length int
}

// NewReader returns a Reader that has read nothing.
func NewReader(options Options) *Reader {
	return &Reader{Options: options, spare: sha256.New(), seen: map[reference]int{}, described: map[reflect.Type]bool{}}
}

// Digest returns the digest of what pointer points to. Its error completes a
// sentence that begins with the value's name.
func (r *Reader) Digest(pointer any) (string, error) {
	sum := sha256.New()
	r.out = bufio.NewWriterSize(sum, 512)
	v := reflect.ValueOf(pointer)
	r.describe(v.Type())
	err := r.pointer(v)
	_ = r.out.Flush() // a hash takes every write
	return hex.EncodeToString(sum.Sum(nil)), err
}

func (r *Reader) number(n int) {
	_, _ = r.out.Write(binary.AppendVarint(r.out.AvailableBuffer(), int64(n)))
}

func (r *Reader) text(s string) {
	r.number(len(s))
	_, _ = r.out.WriteString(s)
}

// visited reports whether the memory has been read, and writes which it was.
func (r *Reader) visited(at reference) bool {
	id, ok := r.seen[at]
	if r.number(id); !ok {
		r.seen[at] = len(r.seen) + 1
	}
	return ok
}

// value reads the addressable v.
func (r *Reader) value(v reflect.Value) error {
	t := v.Type()
	if dense(t) {
		_, _ = r.out.Write(memory(v.Addr().UnsafePointer(), t.Size()))
		return nil
	}
	switch t.Kind() {
	case reflect.String:
		r.Snapshot.retain(v.String())
		r.text(v.String())
		return nil
	case reflect.Array:
		return r.elements(v)
	case reflect.Struct:
		if handled, err := r.standard(v); handled {
			return err
		}
		return r.fields(v)
	}
	if v.IsNil() {
		r.number(-1)
		return nil
	}
	switch t.Kind() {
	case reflect.Pointer:
		return r.pointer(v)
	case reflect.Slice:
		return r.slice(v)
	case reflect.Map:
		return r.entries(v)
	case reflect.Interface:
		return r.dynamic(v.Elem())
	case reflect.Func:
		return r.function(v)
	case reflect.Chan:
		return unreadable("a channel")
	default:
		return unreadable("an unsafe pointer")
	}
}

func unreadable(what string) error {
	return fmt.Errorf("holds %s, whose content cannot be compared", what)
}

func (r *Reader) dynamic(v reflect.Value) error {
	r.describe(v.Type())
	r.text(v.Type().PkgPath() + " " + v.Type().String())
	r.Snapshot.retain(v.Interface())
	return r.value(access.Addressable(v))
}

func (r *Reader) pointer(v reflect.Value) error {
	t := v.Type().Elem()
	if v.Type().String() == "go.shape.*uint8" { // generic code is compiled once for all pointer types
		return unreadable("a pointer that a generic function has captured")
	}
	if r.Replace != nil {
		if replacement, ok := r.Replace(r, v.Interface()); ok {
			if r.visited(reference{at: v.UnsafePointer(), of: t}) {
				return nil
			}
			return r.dynamic(reflect.ValueOf(replacement))
		}
	}
	if handled, err := r.standardPointer(v); handled {
		return err
	}
	if t.Size() == 0 || r.visited(reference{at: v.UnsafePointer(), of: t}) {
		return nil
	}
	r.Snapshot.region(v.UnsafePointer(), t.Size())
	return r.value(v.Elem())
}

func (r *Reader) slice(v reflect.Value) error {
	t := v.Type().Elem()
	size := t.Size() * uintptr(v.Len())
	r.number(v.Len())
	r.spareCapacity(v)
	if size == 0 || !dense(t) && r.visited(reference{v.UnsafePointer(), v.Type(), v.Len()}) {
		return nil
	}
	r.Snapshot.region(v.UnsafePointer(), size)
	if dense(t) {
		_, _ = r.out.Write(memory(v.UnsafePointer(), size))
		return nil
	}
	return r.elements(v)
}

// Spare returns a digest of the numbers that lie beyond the ends of the slices
// read so far, within their capacities. Only code that slices can get at them.
func (r *Reader) Spare() string { return hex.EncodeToString(r.spare.Sum(nil)) }

func (r *Reader) spareCapacity(v reflect.Value) {
	// The spare bytes of a buffer are left as they were found.
	if t := v.Type().Elem(); v.Cap() > v.Len() && dense(t) && t.Size() > 1 && !r.ranking {
		at, size := v.Slice(v.Len(), v.Cap()).UnsafePointer(), t.Size()*uintptr(v.Cap()-v.Len())
		r.Snapshot.region(at, size)
		r.spare.Write(memory(at, size))
	}
}

func (r *Reader) elements(v reflect.Value) error {
	for i := range v.Len() {
		if err := r.value(v.Index(i)); err != nil {
			return err
		}
	}
	return nil
}

func (r *Reader) fields(v reflect.Value) error {
	for i := range v.NumField() {
		f := v.Type().Field(i)
		private := r.SkipPrivate != "" && strings.HasPrefix(f.PkgPath, r.SkipPrivate)
		if f.Name == "_" || private || f.Tag.Get("keep") == "-" {
			continue
		}
		if err := r.value(access.Field(v, i)); err != nil {
			return err
		}
	}
	return nil
}

func (r *Reader) entries(m reflect.Value) error {
	if r.visited(reference{at: m.UnsafePointer(), of: m.Type()}) {
		return nil
	}
	r.Snapshot.entries(m)
	var pairs []pair
	for key, element := range m.Seq2() {
		pairs = append(pairs, pair{key: access.Addressable(key), element: access.Addressable(element)})
	}
	return r.pairs(pairs)
}

type pair struct {
	key, element reflect.Value
	rank         []byte
}

// pairs reads a map's entries in an order that depends only on their keys.
func (r *Reader) pairs(pairs []pair) error {
	if r.ranking { // a key that leads back to its own map would never be ranked
		r.number(len(pairs))
		return nil
	}
	ranker := Reader{Options: r.Options, described: r.described, seen: map[reference]int{}, out: bufio.NewWriter(nil), ranking: true}
	ranker.Snapshot = nil
	for i, p := range pairs {
		var rank bytes.Buffer
		ranker.out.Reset(&rank)
		clear(ranker.seen)
		if err := ranker.value(p.key); err != nil {
			return err
		}
		_ = ranker.out.Flush()
		pairs[i].rank = rank.Bytes()
	}
	slices.SortFunc(pairs, func(a, b pair) int { return bytes.Compare(a.rank, b.rank) })
	r.number(len(pairs))
	for _, p := range pairs {
		if err := r.value(p.key); err != nil {
			return err
		}
		if err := r.value(p.element); err != nil {
			return err
		}
	}
	return nil
}

// describe reports the named types that t is made of. An empty slice leads to
// no value of its element type, yet code can make one and call its methods.
func (r *Reader) describe(t reflect.Type) {
	if r.Named == nil || r.described[t] {
		return
	}
	r.described[t] = true
	if t.Name() != "" && t.PkgPath() != "" {
		r.Named(t)
	}
	switch t.Kind() {
	case reflect.Map:
		r.describe(t.Key())
		r.describe(t.Elem())
	case reflect.Array, reflect.Slice, reflect.Pointer, reflect.Chan:
		r.describe(t.Elem())
	case reflect.Struct:
		for f := range t.Fields() {
			r.describe(f.Type)
		}
	case reflect.Func:
		for out := range t.Outs() {
			r.describe(out)
		}
	}
}
