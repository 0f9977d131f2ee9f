// Package codec stores a Go value whole, or refuses it.
//
// encoding/gob and encoding/json drop unexported fields and functions without
// a word, confuse nil with empty, or reject NaN. A cache that did so would
// serve something other than what was computed. The format is private to one
// build of one program: it holds no field names, and numbers are in the
// machine's byte order, so key it by [Shape] and the architecture.
package codec

import (
	"encoding"
	"fmt"
	"reflect"
	"strings"
	"unsafe"
)

// maxDepth bounds nesting, which a slice or map that holds itself would not.
const maxDepth = 10000

// A Codec encodes and decodes values.
type Codec struct {
	dynamic []reflect.Type // what an interface may hold; the index is stored
}

// New returns a Codec whose interface values may hold numbers, strings,
// booleans, the types of the examples, and slices and string-keyed maps of those.
func New(examples ...any) *Codec {
	c := &Codec{}
	basics := []any{
		false, "", 0, int8(0), int16(0), int32(0), int64(0), uint(0), uint8(0), uint16(0),
		uint32(0), uint64(0), float32(0), 0.0, complex64(0), 0i,
	}
	types := []reflect.Type{reflect.TypeFor[any]()}
	for _, example := range append(basics, examples...) {
		types = append(types, reflect.TypeOf(example))
	}
	for _, t := range types {
		slice := reflect.SliceOf(t)
		c.dynamic = append(c.dynamic, t, slice, reflect.SliceOf(slice), reflect.MapOf(reflect.TypeFor[string](), t))
	}
	return c
}

// Shape describes the layout of t and of all that it can hold. Bytes encoded
// under one shape must not be decoded under another.
func (c *Codec) Shape(t reflect.Type) string {
	var b strings.Builder
	seen := map[reflect.Type]bool{}
	var describe func(reflect.Type)
	describe = func(t reflect.Type) {
		fmt.Fprintf(&b, "%s %s;", t, t.Kind())
		if seen[t] || marshals(t) {
			return
		}
		seen[t] = true
		switch t.Kind() {
		case reflect.Map:
			describe(t.Key())
			describe(t.Elem())
		case reflect.Array, reflect.Slice, reflect.Pointer:
			describe(t.Elem())
		case reflect.Struct:
			for i := range t.NumField() {
				b.WriteString(t.Field(i).Name + " ")
				describe(t.Field(i).Type)
			}
		case reflect.Interface:
			for _, held := range c.dynamic {
				describe(held)
			}
		}
	}
	describe(t)
	return b.String()
}

type marshaler interface {
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}

// marshals reports whether t stores itself. Methods promoted from an embedded
// field do not count: they would lose the other fields.
func marshals(t reflect.Type) bool {
	if !reflect.PointerTo(t).Implements(reflect.TypeFor[marshaler]()) {
		return false
	}
	if t.Kind() == reflect.Struct {
		for i := range t.NumField() {
			field := t.Field(i)
			if field.Anonymous && (field.Type.Implements(reflect.TypeFor[marshaler]()) || marshals(field.Type)) {
				return false
			}
		}
	}
	return true
}

// flat reports whether the memory of a t is all there is to it.
func flat(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return flat(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			if !flat(t.Field(i).Type) {
				return false
			}
		}
		return true
	default:
		return t.Kind() >= reflect.Bool && t.Kind() <= reflect.Complex128
	}
}

// memory returns the bytes of n flat values of type t that start at p.
func memory(p unsafe.Pointer, t reflect.Type, n int) []byte {
	return unsafe.Slice((*byte)(p), n*int(t.Size()))
}
