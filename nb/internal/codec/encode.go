package codec

import (
	"encoding/binary"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"unsafe"

	"modehop/nb/internal/access"
)

// Encode returns the bytes of the value that pointer points to. Pointers that
// are equal decode as equal; slices and maps that share memory decode as
// separate copies. The error names the part that cannot be stored.
func (c *Codec) Encode(pointer any) ([]byte, error) {
	e := encoder{Codec: c, pointers: map[address]int{}}
	if err := e.value(reflect.ValueOf(pointer).Elem(), 0); err != nil {
		return nil, err
	}
	return e.out, nil
}

type address struct {
	at unsafe.Pointer
	of reflect.Type
}

type encoder struct {
	*Codec
	out      []byte
	pointers map[address]int
}

// A refusal says which part of a value cannot be stored.
type refusal struct{ path, reason string }

func (r *refusal) Error() string { return "result" + r.path + " " + r.reason }

var errTooDeep = errors.New("result holds itself, or is nested too deeply")

func under(step string, err error) error {
	if r, ok := errors.AsType[*refusal](err); ok {
		r.path = step + r.path
	}
	return err
}

func (e *encoder) count(n int) { e.out = binary.AppendUvarint(e.out, uint64(n)) }

func (e *encoder) bytes(b []byte) {
	e.count(len(b))
	e.out = append(e.out, b...)
}

// value writes the addressable v. Whatever can be nil starts with a count,
// which is 0 for nil.
func (e *encoder) value(v reflect.Value, depth int) error {
	t := v.Type()
	switch {
	case depth > maxDepth:
		return errTooDeep
	case flat(t):
		e.out = append(e.out, memory(v.Addr().UnsafePointer(), t, 1)...)
		return nil
	case marshals(t):
		return e.marshaled(v)
	}
	switch t.Kind() {
	case reflect.String:
		e.bytes([]byte(v.String()))
		return nil
	case reflect.Array:
		return e.elements(v, depth)
	case reflect.Struct:
		for i := range t.NumField() {
			if err := e.value(access.Field(v, i), depth+1); err != nil {
				return under("."+t.Field(i).Name, err)
			}
		}
		return nil
	}
	if v.IsNil() {
		e.count(0)
		return nil
	}
	return e.reference(v, depth)
}

func (e *encoder) reference(v reflect.Value, depth int) error {
	switch t := v.Type(); t.Kind() {
	case reflect.Slice:
		e.count(v.Len() + 1)
		if flat(t.Elem()) {
			e.out = append(e.out, memory(v.UnsafePointer(), t.Elem(), v.Len())...)
			return nil
		}
		return e.elements(v, depth)
	case reflect.Map:
		e.count(v.Len() + 1)
		for key, element := range v.Seq2() {
			for _, part := range []reflect.Value{key, element} {
				if err := e.value(access.Addressable(part), depth+1); err != nil {
					return under(fmt.Sprintf("[%v]", key), err)
				}
			}
		}
		return nil
	case reflect.Pointer:
		at := address{v.UnsafePointer(), t.Elem()}
		if id, ok := e.pointers[at]; ok {
			e.count(id)
			return nil
		}
		e.pointers[at] = len(e.pointers) + 1
		e.count(len(e.pointers))
		return e.value(v.Elem(), depth+1)
	case reflect.Interface:
		i := slices.Index(e.dynamic, v.Elem().Type())
		if i < 0 {
			return &refusal{reason: fmt.Sprintf("is an interface that holds a %s: declare it with that type", v.Elem().Type())}
		}
		e.count(i + 1)
		return e.value(access.Addressable(v.Elem()), depth+1)
	default:
		return &refusal{reason: fmt.Sprintf("is a %s: return only data", t.Kind())}
	}
}

func (e *encoder) elements(v reflect.Value, depth int) error {
	for i := range v.Len() {
		if err := e.value(v.Index(i), depth+1); err != nil {
			return under(fmt.Sprintf("[%d]", i), err)
		}
	}
	return nil
}

func (e *encoder) marshaled(v reflect.Value) error {
	if v.IsZero() { // not every type can marshal its zero value
		e.count(0)
		return nil
	}
	m, _ := reflect.TypeAssert[marshaler](v.Addr())
	data, err := m.MarshalBinary()
	if err != nil {
		return &refusal{reason: "failed to marshal: " + err.Error()}
	}
	e.count(1)
	e.bytes(data)
	return nil
}
