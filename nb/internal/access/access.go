// Package access reaches the parts of a value that package reflect holds back,
// so that a kept result can be digested and stored whole.
package access

import "reflect"

// Field returns field i of the addressable struct v, exported or not.
func Field(v reflect.Value, i int) reflect.Value {
	f := v.Field(i)
	return reflect.NewAt(f.Type(), f.Addr().UnsafePointer()).Elem()
}

// Addressable returns a copy of v whose address can be taken.
func Addressable(v reflect.Value) reflect.Value {
	c := reflect.New(v.Type()).Elem()
	c.Set(v)
	return c
}
