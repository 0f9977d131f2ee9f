// Package fields lists the numbers in a struct by name, and fills them quickly
// from a vector.
package fields

import (
	"fmt"
	"reflect"
	"strings"
)

// A Field is one number in a struct, however deeply it is nested.
type Field struct {
	Name  string // as Go would write it: "Planets[1].Period"
	Index int    // in the innermost array or slice that holds it, or 0
	Whole bool   // it is an int

	value reflect.Value
	slice *slice // nil if the number lies in the struct itself
}

// A slice is a field whose numbers lie outside the struct.
type slice struct {
	name  string
	value reflect.Value
}

// Get returns the field's value in the struct that was listed.
func (f Field) Get() float64 {
	if f.Whole {
		return float64(f.value.Int())
	}
	return f.value.Float()
}

// Set changes the field in the struct that was listed.
func (f Field) Set(x float64) {
	if f.Whole {
		f.value.SetInt(int64(x))
	} else {
		f.value.SetFloat(x)
	}
}

// Matches reports whether key is the field's name, with or without any of its
// indices: "Planets.Period" matches the period of every planet.
func (f Field) Matches(key string) bool { return Matches(f.Name, key) }

// Matches is [Field.Matches] for any name.
func Matches(name, key string) bool {
	for name != "" {
		end := 1
		if name[0] == '[' {
			end = strings.IndexByte(name, ']') + 1
		}
		rest, found := strings.CutPrefix(key, name[:end])
		if !found && name[0] != '[' {
			return false
		}
		name, key = name[end:], rest
	}
	return key == ""
}

// List returns the exported numbers of the struct that pointer points to, in
// order. Those of an embedded struct go by their own names. If length is not
// nil, each slice is first made anew, with the length that it gives.
func List(pointer any, length func(name string) int) ([]Field, error) {
	root := reflect.ValueOf(pointer).Elem()
	if root.Kind() != reflect.Struct {
		return nil, fmt.Errorf("the parameters are a %v: make them the fields of a struct", root.Type())
	}
	l := lister{length: length}
	err := l.add(Field{value: root})
	return l.fields, err
}

type lister struct {
	length func(name string) int
	fields []Field
}

// add lists the numbers within f, whose value may be of any type.
func (l *lister) add(f Field) error {
	switch f.value.Kind() {
	case reflect.Float64, reflect.Int:
		f.Whole = f.value.Kind() == reflect.Int
		l.fields = append(l.fields, f)
		return nil
	case reflect.Struct:
		return l.addMembers(f)
	case reflect.Slice:
		if !onlyFloats(f.value.Type().Elem()) {
			return fmt.Errorf("the field %s is a %v, but a slice may hold only float64s, in exported fields or arrays: use an array",
				f.Name, f.value.Type())
		}
		if l.length != nil {
			n := l.length(f.Name)
			f.value.Set(reflect.MakeSlice(f.value.Type(), n, n))
		}
		f.slice = &slice{f.Name, f.value}
		return l.addElements(f)
	case reflect.Array:
		return l.addElements(f)
	}
	return fmt.Errorf("the field %s is a %v: make it a float64 or an int, or an array, slice or struct of them, "+
		"or give it a lower-case name if it is no parameter", f.Name, f.value.Type())
}

func (l *lister) addMembers(f Field) error {
	for member, value := range f.value.Fields() {
		inner := Field{Name: f.Name, Index: f.Index, value: value, slice: f.slice}
		if !promotes(member) {
			if !member.IsExported() {
				continue
			}
			inner.Name = strings.TrimPrefix(f.Name+"."+member.Name, ".")
		}
		if err := l.add(inner); err != nil {
			return err
		}
	}
	return nil
}

func (l *lister) addElements(f Field) error {
	for i := range f.value.Len() {
		element := Field{Name: fmt.Sprintf("%s[%d]", f.Name, i), Index: i, value: f.value.Index(i), slice: f.slice}
		if err := l.add(element); err != nil {
			return err
		}
	}
	return nil
}

func promotes(member reflect.StructField) bool {
	return member.Anonymous && member.Type.Kind() == reflect.Struct
}

// onlyFloats reports whether t is laid out in memory as a run of float64s, all
// of which are listed.
func onlyFloats(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return t.Len() > 0 && onlyFloats(t.Elem())
	case reflect.Struct:
		for member := range t.Fields() {
			if !member.IsExported() && !promotes(member) || !onlyFloats(member.Type) {
				return false
			}
		}
		return t.NumField() > 0
	}
	return t.Kind() == reflect.Float64
}
