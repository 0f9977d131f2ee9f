package fingerprint

import (
	"reflect"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"unsafe"

	"modehop/nb/internal/access"
)

// A Function describes the code behind a func value.
type Function struct {
	// Name is the linker's. A literal's name changes with the code around it.
	Name string
	File string
	Line int          // of the keyword func
	Type reflect.Type // nil for a method that generic code may call
	// Captures counts the variables that it has captured.
	Captures int
	// Generic is set if it has type arguments, which cannot be seen.
	Generic bool
}

func (r *Reader) function(v reflect.Value) error {
	closure := *(*unsafe.Pointer)(v.Addr().UnsafePointer())
	entry := *(*uintptr)(closure)
	f := functionAt(entry)
	f.Type = v.Type()
	if strings.HasPrefix(f.Name, "reflect.") {
		return unreadable("a function made by package reflect")
	}
	if r.SkipOnce && strings.HasSuffix(f.File, "sync/oncefunc.go") {
		return nil
	}
	if isStatic(closure) {
		return r.identify(f, entry)
	}
	layout := closureLayout(entry)
	if layout == nil || !capturesAreVisible() {
		return unreadable("a closure that this compiler lays out in an unknown way")
	}
	if r.visited(reference{at: closure, of: layout}) {
		return nil
	}
	r.Snapshot.region(closure, layout.Size())
	captured := reflect.NewAt(layout, closure).Elem()
	for i := 1; i < layout.NumField(); i++ {
		variable := access.Field(captured, i)
		var err error
		if i == layout.NumField()-1 && isDictionary(variable) {
			f.Generic = true
			err = r.dictionary(variable.Elem())
		} else {
			f.Captures++
			r.describe(variable.Type())
			r.text(variable.Type().String())
			err = r.value(variable)
		}
		if err != nil {
			return err
		}
	}
	return r.identify(f, entry)
}

func (r *Reader) identify(f Function, entry uintptr) (err error) {
	identity := strconv.FormatUint(uint64(entry), 16)
	if r.Identify != nil {
		identity, err = r.Identify(f)
	}
	r.text(identity)
	return err
}

// isDictionary recognises the table of types and methods that the compiler
// gives to generic code.
func isDictionary(v reflect.Value) bool {
	t := v.Type()
	return t.Kind() == reflect.Pointer && t.Elem().Kind() == reflect.Array &&
		t.Elem().Elem().Kind() == reflect.Uintptr && isStatic(v.UnsafePointer())
}

// dictionary reads the methods in such a table.
func (r *Reader) dictionary(words reflect.Value) error {
	for _, word := range words.Seq2() {
		entry := uintptr(word.Uint())
		if f := runtime.FuncForPC(entry); f != nil && f.Entry() == entry {
			if err := r.identify(functionAt(entry), entry); err != nil {
				return err
			}
		}
	}
	return nil
}

var functions sync.Map // Function, by entry

func functionAt(entry uintptr) Function {
	known, _ := functions.Load(entry)
	if f, ok := known.(Function); ok {
		return f
	}
	// The first instruction may belong to an inlined call. Given a further
	// address, CallersFrames goes on from there to the function itself.
	frames := runtime.CallersFrames([]uintptr{entry + 1, 0})
	frame, more := frames.Next()
	for more && frame.Func == nil {
		frame, more = frames.Next()
	}
	f := Function{Name: frame.Function, File: frame.File, Generic: strings.Contains(frame.Function, "[")}
	if start := reflect.ValueOf(frame).FieldByName("startLine"); start.IsValid() {
		f.Line = int(start.Int())
	}
	functions.Store(entry, f)
	return f
}
