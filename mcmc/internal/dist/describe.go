package dist

import (
	"fmt"
	"reflect"
	"strings"
)

// Describe names d and its numerical settings, for a message.
func Describe(d Dist) string {
	switch d := d.(type) {
	case logistic:
		return Describe(d.Logistic)
	case FromQuantile:
		return "a quantile function"
	case Truncated:
		return d.String()
	case Least:
		return d.String()
	}
	v := reflect.Indirect(reflect.ValueOf(d))
	if !v.IsValid() {
		return "nil"
	}
	if v.CanFloat() {
		return fmt.Sprintf("%s(%v)", v.Type().Name(), v.Float())
	}
	var settings []string
	if v.Kind() == reflect.Struct {
		for field, value := range v.Fields() {
			if value.CanFloat() || value.CanInt() || value.Type() == reflect.TypeFor[[]float64]() && value.Len() <= 8 {
				settings = append(settings, fmt.Sprintf("%s: %v", field.Name, value))
			}
		}
	}
	return v.Type().Name() + "{" + strings.Join(settings, ", ") + "}"
}
