package nb

import (
	"math"
	"reflect"

	"modehop/internal/digits"
	"modehop/mcmc"
)

// asNumber returns the value of any integer or floating-point type.
func asNumber(value any) (x float64, ok bool) {
	switch v := reflect.ValueOf(value); {
	case v.CanInt():
		return float64(v.Int()), true
	case v.CanUint():
		return float64(v.Uint()), true
	case v.CanFloat():
		return v.Float(), true
	}
	return 0, false
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// formatEstimate leaves out an error that is nothing, or mere rounding.
func formatEstimate(e mcmc.Estimate) string {
	switch {
	case !finite(e.Value) || e.StdErr <= 1e-14*math.Abs(e.Value):
		return digits.Alone(e.Value)
	case math.IsNaN(e.StdErr):
		return digits.Alone(e.Value) + " ± ?"
	case !finite(e.StdErr):
		return digits.Alone(e.Value) + " ± ∞"
	}
	return e.String()
}
