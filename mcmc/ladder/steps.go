package ladder

import "math"

// ConstantSteps returns the same proposal step size for every level.
func ConstantSteps(levels []float64, step float64) []float64 {
	steps := make([]float64, len(levels))
	for i := range steps {
		steps[i] = step
	}
	return steps
}

// LinearSteps returns a proposal step size for each level, from cold at the
// first to hot at the last, whose square grows linearly with the level whatever
// its β. This is equation 6.3 of Behrens (2008), corrected to start at cold.
func LinearSteps(levels []float64, cold, hot float64) []float64 {
	steps := ConstantSteps(levels, cold)
	for i := 1; i < len(steps); i++ {
		t := float64(i) / float64(len(steps)-1)
		steps[i] = math.Sqrt((1-t)*cold*cold + t*hot*hot)
	}
	return steps
}

// ThermalSteps returns a proposal step size for each level, from cold at the
// first to hot at the last, that grows as the standard deviation of a heated
// normal distribution does: linearly in 1/√β (Behrens 2008, section 4.4.3).
//
// That width is infinite at β = 0, so a ladder that ends there reaches hot one
// level earlier.
func ThermalSteps(levels []float64, cold, hot float64) []float64 {
	steps := ConstantSteps(levels, hot)
	if len(levels) == 0 {
		return steps
	}
	steps[0] = cold
	last := len(levels) - 1
	if last > 0 && levels[last] == 0 {
		last--
	}
	width := func(i int) float64 { return 1/math.Sqrt(levels[i]) - 1/math.Sqrt(levels[0]) }
	for i := 1; i < last; i++ {
		steps[i] = cold + (hot-cold)*width(i)/width(last)
	}
	return steps
}
