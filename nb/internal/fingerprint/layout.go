package fingerprint

import (
	"bytes"
	"encoding/binary"
	"reflect"
	"runtime"
	"sort"
	"strings"
	"sync"
	"unsafe"

	"modehop/nb/internal/access"
)

// A closure is a struct of a code address and the captured variables. Package
// reflect does not give that struct's type, and debugging tables would slow the
// linking of every cell. But the compiler makes each closure with the same
// three steps, so the type can be read from the program's own instructions:
//
//	load the address of the type, struct { F uintptr; X0 ...; X1 ... }
//	call the allocator
//	load the address of the function
//
// Where these steps are not found, the closure counts as unreadable.

// nearby is the most bytes of instructions between two of the steps.
const nearby = 48

// An instructionSet decodes the instruction that may start at an offset in
// code, and returns the offset that it refers to.
type instructionSet struct {
	stride     int
	next       func(code []byte, from int) int // the next offset at which load may succeed
	load, call func(code []byte, at int) (target int, ok bool)
}

var instructionSets = map[string]instructionSet{
	"amd64": {
		stride: 1,
		next: func(code []byte, from int) int {
			if i := bytes.IndexByte(code[from+1:], 0x8d); i >= 0 {
				return from + i
			}
			return len(code)
		},
		load: func(code []byte, at int) (int, bool) { // LEAQ offset(IP), register
			return at + 7 + int(int32(word(code, at+3))), code[at]&^4 == 0x48 && code[at+1] == 0x8d && code[at+2]&0xc7 == 5
		},
		call: func(code []byte, at int) (int, bool) {
			return at + 5 + int(int32(word(code, at+1))), code[at] == 0xe8
		},
	},
	"arm64": {
		stride: 4,
		next:   func(_ []byte, from int) int { return from },
		load: func(code []byte, at int) (int, bool) { // ADRP, then ADD to the same register
			high, low := word(code, at), word(code, at+4)
			if high&0x9f000000 != 0x90000000 || low&0xffc00000 != 0x91000000 || low>>5&31 != high&31 {
				return 0, false
			}
			pages := int(int32((high>>5&0x7ffff<<2|high>>29&3)<<11) >> 11)
			inPage := int(uintptr(unsafe.Pointer(&code[at])) & 0xfff)
			return at - inPage + pages<<12 + int(low>>10&0xfff), true
		},
		call: func(code []byte, at int) (int, bool) { // BL
			return at + int(int32(word(code, at)<<6)>>4), word(code, at)>>26 == 0x25
		},
	},
}

// longest is the most bytes that a decoder reads.
const longest = 8

func word(code []byte, at int) uint32 { return binary.LittleEndian.Uint32(code[at:]) }

// text returns the machine code of this program's Go functions.
var text = sync.OnceValue(func() []byte {
	inside := reflect.ValueOf(word).UnsafePointer()
	extent := func(direction int) int {
		return sort.Search(1<<30, func(i int) bool { return runtime.FuncForPC(uintptr(inside)+uintptr(direction*i)) == nil })
	}
	below := extent(-1) - 1
	return memory(unsafe.Add(inside, -below), uintptr(below+extent(1)))
})

func textStart() uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(text()))) }

// writable lies in the program's data, which follows its code and constants.
var writable = []byte{1}

// isStatic reports whether p points to a constant of the program.
func isStatic(p unsafe.Pointer) bool {
	return textStart() < uintptr(p) && uintptr(p) < uintptr(unsafe.Pointer(&writable[0]))
}

// loads lists, for each function, the instructions that load its address.
var loads = sync.OnceValue(func() map[int][]int {
	found := map[int][]int{}
	set, known := instructionSets[runtime.GOARCH]
	if !known {
		return found
	}
	code := text()
	for at := set.next(code, 0); at < len(code)-longest; at = set.next(code, at+set.stride) {
		if target, ok := set.load(code, at); ok && target >= 0 && target < len(code) {
			found[target] = append(found[target], at)
		}
	}
	return found
})

// closureLayout returns the struct type of the closures of a function, or nil.
func closureLayout(entry uintptr) (layout reflect.Type) {
	for _, at := range loads()[int(entry-textStart())] {
		switch t := allocatedBefore(at); {
		case t == nil: // a closure on the stack
		case layout != nil && layout != t:
			return nil
		default:
			layout = t
		}
	}
	return layout
}

// allocatedBefore returns the closure type that is allocated just before an instruction.
func allocatedBefore(at int) reflect.Type {
	set, code := instructionSets[runtime.GOARCH], text()
	previous := func(from int, matches func(at int) bool) int {
		for i := from - set.stride; i >= max(0, from-nearby); i -= set.stride {
			if matches(i) {
				return i
			}
		}
		return -1
	}
	call := previous(at, func(i int) bool {
		target, ok := set.call(code, i)
		return ok && isAllocator(textStart()+uintptr(target))
	})
	var descriptor unsafe.Pointer
	load := previous(call, func(i int) bool {
		target, ok := set.load(code, i)
		if ok {
			descriptor = unsafe.Add(unsafe.Pointer(&code[0]), target)
		}
		return ok
	})
	if load < 0 || !isStatic(descriptor) {
		return nil
	}
	var value any
	(*[2]unsafe.Pointer)(unsafe.Pointer(&value))[0] = descriptor // an interface starts with its type
	t := reflect.TypeOf(value)
	if t.Kind() != reflect.Struct || t.NumField() < 2 || t.Field(0).Name != "F" || t.Field(0).Type.Kind() != reflect.Uintptr {
		return nil
	}
	return t
}

func isAllocator(entry uintptr) bool {
	f := runtime.FuncForPC(entry)
	return f != nil && f.Entry() == entry && (f.Name() == "runtime.newobject" || strings.HasPrefix(f.Name(), "runtime.mallocgc"))
}

var probe func() string

func capture(n int, s string) func() string { return func() string { return strings.Repeat(s, n) } }

// capturesAreVisible tries a known closure. A compiler that folded captured
// constants into the code would hide them from a digest.
var capturesAreVisible = sync.OnceValue(func() bool {
	probe = capture(7, "x")
	closure := *(*unsafe.Pointer)(unsafe.Pointer(&probe))
	layout := closureLayout(*(*uintptr)(closure))
	if layout == nil || layout.NumField() != 3 {
		return false
	}
	found := map[any]bool{}
	for i := 1; i < layout.NumField(); i++ {
		found[access.Field(reflect.NewAt(layout, closure).Elem(), i).Interface()] = true
	}
	return found[7] && found["x"]
})
