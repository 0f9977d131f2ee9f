package fingerprint

import (
	"hash/maphash"
	"reflect"
	"sync"
	"unsafe"
)

// A Snapshot tells quickly whether the memory behind some digests is untouched.
type Snapshot struct {
	regions  []region
	checks   []func() bool
	retained []any // so that no address is used again for another value
}

type region struct {
	bytes []byte
	sum   uint64
}

var seed = maphash.MakeSeed()

// Holds reports whether the digests would be the same again. If not, they may still be.
func (s *Snapshot) Holds() bool {
	for _, r := range s.regions {
		if maphash.Bytes(seed, r.bytes) != r.sum {
			return false
		}
	}
	for _, holds := range s.checks {
		if !holds() {
			return false
		}
	}
	return true
}

// Require adds a condition to [Snapshot.Holds]. A nil Snapshot ignores it.
func (s *Snapshot) Require(holds func() bool) {
	if s != nil {
		s.checks = append(s.checks, holds)
	}
}

func (s *Snapshot) region(at unsafe.Pointer, size uintptr) {
	if s != nil {
		s.regions = append(s.regions, region{memory(at, size), maphash.Bytes(seed, memory(at, size))})
	}
}

func (s *Snapshot) retain(value any) {
	if s != nil {
		s.retained = append(s.retained, value)
	}
}

func (s *Snapshot) entries(m reflect.Value) {
	if s == nil {
		return
	}
	m = reflect.ValueOf(m.Interface()) // the map itself, and not the variable that holds it
	before := sumOfEntries(m)
	s.Require(func() bool { return sumOfEntries(m) == before })
}

func sumOfEntries(m reflect.Value) (total uint64) {
	key, element := reflect.New(m.Type().Key()).Elem(), reflect.New(m.Type().Elem()).Elem()
	sum := func(v reflect.Value) uint64 {
		return maphash.Bytes(seed, memory(v.Addr().UnsafePointer(), v.Type().Size()))
	}
	for entry := m.MapRange(); entry.Next(); {
		key.SetIterKey(entry)
		element.SetIterValue(entry)
		total += maphash.Comparable(seed, [2]uint64{sum(key), sum(element)})
	}
	return total
}

var denseStructs sync.Map // bool, by reflect.Type

// dense reports whether a t is just its bytes: no pointers, no padding, and no
// field to leave out.
func dense(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return dense(t.Elem())
	case reflect.Struct:
		known, ok := denseStructs.Load(t)
		if !ok {
			var size uintptr
			for f := range t.Fields() {
				if dense(f.Type) && f.Name != "_" && f.Tag.Get("keep") != "-" {
					size += f.Type.Size()
				}
			}
			known = size == t.Size() && t.PkgPath() != "sync"
			denseStructs.Store(t, known)
		}
		return known == true
	default:
		return t.Kind() >= reflect.Bool && t.Kind() <= reflect.Complex128
	}
}

func memory(at unsafe.Pointer, size uintptr) []byte { return unsafe.Slice((*byte)(at), size) }
