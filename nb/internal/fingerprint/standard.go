package fingerprint

import (
	"os"
	"reflect"
	"strings"
	"sync"
	"time"
	"unsafe"
)

// standard reads the standard library's structs whose memory says too much or too little.
func (r *Reader) standard(v reflect.Value) (handled bool, err error) {
	t := v.Type()
	switch t.PkgPath() {
	case "sync":
		switch t.Name() {
		case "Mutex", "RWMutex", "WaitGroup", "Pool":
			return true, nil
		case "Map":
			m, _ := reflect.TypeAssert[*sync.Map](v.Addr())
			var pairs []pair
			for key, element := range m.Range {
				pairs = append(pairs, pair{key: reflect.ValueOf(&key).Elem(), element: reflect.ValueOf(&element).Elem()})
			}
			r.Snapshot.Require(func() bool { return false })
			return true, r.pairs(pairs)
		}
	case "sync/atomic":
		if strings.HasPrefix(t.Name(), "Pointer[") && t.Size() == unsafe.Sizeof(uintptr(0)) && t.Field(0).Type.Kind() == reflect.Array {
			// Its first field is a [0]*T, and its only word the pointer.
			return true, r.value(reflect.NewAt(t.Field(0).Type.Elem(), v.Addr().UnsafePointer()).Elem())
		}
	case "internal/poll":
		return true, unreadable("an open file or connection")
	case "reflect":
		if t.Name() == "Value" {
			return true, unreadable("a reflect.Value")
		}
	}
	return false, nil
}

// standardPointer does the same for types that are used through pointers.
func (r *Reader) standardPointer(v reflect.Value) (handled bool, err error) {
	switch p := v.Interface().(type) {
	case *os.File:
		if p != os.Stdout && p != os.Stderr {
			return true, unreadable("an open file")
		}
		r.text(p.Name())
	case *time.Location: // it fills itself in when first used
		name, offset := time.Unix(0, 0).In(p).Zone()
		r.text(p.String() + " " + name)
		r.number(offset)
	case reflect.Type:
		if v.Type().Elem().PkgPath() != "reflect" {
			return false, nil
		}
		r.describe(p)
		r.text(p.PkgPath() + " " + p.String())
	default:
		return false, nil
	}
	return true, nil
}
