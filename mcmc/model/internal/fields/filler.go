package fields

import (
	"fmt"
	"unsafe"
)

// A Filler makes a P from a vector of its fields' values. It works from offsets
// that reflection found once, since it runs at every evaluation of a likelihood
// and must not allocate.
type Filler[P any] struct {
	floats, ints, slices []span
}

// A span is the values x[from:to], and the offset in a P of the field that takes them.
type span struct {
	offset   uintptr
	from, to int
	length   int // of a slice, in its own elements
}

// NewFiller returns a filler for the chosen fields, which [List] found in *listed.
func NewFiller[P any](listed *P, chosen []Field) (*Filler[P], error) {
	const size = unsafe.Sizeof(float64(0))
	f, start := new(Filler[P]), uintptr(unsafe.Pointer(listed))
	for i := 0; i < len(chosen); {
		field := chosen[i]
		s := span{offset: field.value.UnsafeAddr() - start, from: i, to: i + 1}
		switch n := len(f.floats); {
		case field.slice != nil:
			whole := field.slice.value
			s.offset, s.length = whole.UnsafeAddr()-start, whole.Len()
			s.to = i + s.length*int(whole.Type().Elem().Size()/size)
			if s.to > len(chosen) || chosen[s.to-1].slice != field.slice {
				return nil, fmt.Errorf("only some of the numbers in %s have a prior: give one to all of them, or make it an array", field.slice.name)
			}
			f.slices = append(f.slices, s)
		case field.Whole:
			f.ints = append(f.ints, s)
		case n > 0 && f.floats[n-1].to == i && s.offset == f.floats[n-1].offset+size*uintptr(i-f.floats[n-1].from):
			f.floats[n-1].to++
		default:
			f.floats = append(f.floats, s)
		}
		i = s.to
	}
	return f, nil
}

// Fill sets the chosen fields of *p to x. Its slices share the memory of x.
func (f *Filler[P]) Fill(p *P, x []float64) {
	start := unsafe.Pointer(p)
	for _, s := range f.floats {
		copy(unsafe.Slice((*float64)(unsafe.Add(start, s.offset)), s.to-s.from), x[s.from:s.to])
	}
	for _, s := range f.ints {
		*(*int)(unsafe.Add(start, s.offset)) = int(x[s.from])
	}
	for _, s := range f.slices {
		// All slices have the same header, which counts elements and not bytes.
		*(*[]float64)(unsafe.Add(start, s.offset)) = x[s.from:s.to][:s.length:s.length]
	}
}
