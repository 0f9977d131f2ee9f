package codec

import (
	"encoding/binary"
	"errors"
	"reflect"

	"modehop/nb/internal/access"
)

var errDamaged = errors.New("the stored value is damaged")

// Decode fills the zero value that pointer points to from what
// [Codec.Encode] wrote for the same type.
func (c *Codec) Decode(data []byte, pointer any) error {
	d := decoder{Codec: c, in: data}
	d.value(reflect.ValueOf(pointer).Elem(), 0)
	if d.err == nil && len(d.in) > 0 {
		return errDamaged
	}
	return d.err
}

// After its first error a decoder reads zeros, so that the walk ends by itself.
type decoder struct {
	*Codec
	in       []byte
	pointers []reflect.Value
	err      error
}

func (d *decoder) fail(err error) {
	if d.err == nil {
		d.err = err
	}
	d.in = nil
}

// count reads a number that cannot sensibly exceed limit.
func (d *decoder) count(limit int) int {
	n, size := binary.Uvarint(d.in)
	if size <= 0 || n > uint64(limit) {
		d.fail(errDamaged)
		return 0
	}
	d.in = d.in[size:]
	return int(n)
}

func (d *decoder) take(n int) []byte {
	if n > len(d.in) {
		d.fail(errDamaged)
		return nil
	}
	b := d.in[:n:n]
	d.in = d.in[n:]
	return b
}

func (d *decoder) bytes() []byte { return d.take(d.count(len(d.in))) }

func (d *decoder) value(v reflect.Value, depth int) {
	switch t := v.Type(); {
	case depth > maxDepth:
		d.fail(errDamaged)
	case flat(t):
		copy(memory(v.Addr().UnsafePointer(), t, 1), d.take(int(t.Size())))
	case marshals(t):
		if d.count(1) == 1 {
			m, _ := reflect.TypeAssert[marshaler](v.Addr())
			if err := m.UnmarshalBinary(d.bytes()); err != nil {
				d.fail(err)
			}
		}
	case t.Kind() == reflect.String:
		v.SetString(string(d.bytes()))
	case t.Kind() == reflect.Array:
		d.elements(v, depth)
	case t.Kind() == reflect.Struct:
		for i := range t.NumField() {
			d.value(access.Field(v, i), depth+1)
		}
	case t.Kind() == reflect.Slice:
		d.slice(v, depth)
	case t.Kind() == reflect.Map:
		d.entries(v, depth)
	case t.Kind() == reflect.Pointer:
		d.pointer(v, depth)
	case t.Kind() == reflect.Interface:
		d.held(v, depth)
	default:
		d.count(0) // a nil function or channel
	}
}

func (d *decoder) elements(v reflect.Value, depth int) {
	for i := range v.Len() {
		d.value(v.Index(i), depth+1)
	}
}

func (d *decoder) slice(v reflect.Value, depth int) {
	element := v.Type().Elem()
	limit := len(d.in) + 1
	if element.Size() == 0 {
		limit = 1<<31 - 1 // such elements take no bytes
	}
	n := d.count(limit) - 1
	if n < 0 {
		return
	}
	v.Set(reflect.MakeSlice(v.Type(), n, n))
	if flat(element) {
		copy(memory(v.UnsafePointer(), element, n), d.take(n*int(element.Size())))
		return
	}
	d.elements(v, depth)
}

func (d *decoder) entries(v reflect.Value, depth int) {
	n := d.count(len(d.in)+1) - 1
	if n < 0 {
		return
	}
	v.Set(reflect.MakeMapWithSize(v.Type(), n))
	for range n {
		key, element := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		d.value(key, depth+1)
		d.value(element, depth+1)
		if !key.Comparable() {
			d.fail(errDamaged)
			return
		}
		v.SetMapIndex(key, element)
	}
}

func (d *decoder) pointer(v reflect.Value, depth int) {
	id := d.count(len(d.pointers) + 1)
	switch {
	case id == 0:
	case id > len(d.pointers):
		p := reflect.New(v.Type().Elem())
		d.pointers = append(d.pointers, p)
		v.Set(p)
		d.value(p.Elem(), depth+1)
	case d.pointers[id-1].Type().AssignableTo(v.Type()):
		v.Set(d.pointers[id-1])
	default:
		d.fail(errDamaged)
	}
}

func (d *decoder) held(v reflect.Value, depth int) {
	i := d.count(len(d.dynamic))
	if i == 0 {
		return
	}
	if !d.dynamic[i-1].AssignableTo(v.Type()) {
		d.fail(errDamaged)
		return
	}
	held := reflect.New(d.dynamic[i-1]).Elem()
	d.value(held, depth+1)
	v.Set(held)
}
