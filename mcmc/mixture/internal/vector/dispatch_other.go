//go:build !amd64 || purego

package vector

// Accelerated says whether the assembly is in use, which here it never is.
var Accelerated = false

func bellAVX2(_, _ []float64, _, _, _ float64) {
	panic("vector: no assembly in this build")
}

func productAVX2(_ [][]float64, _ []float64, _, _ int) (mantissa float64, exponent int, least float64) {
	panic("vector: no assembly in this build")
}

func weightedLogAVX2(_ [][]float64, _, _ []float64) (sum, least float64) {
	panic("vector: no assembly in this build")
}

func widenedBellAVX2(_, _, _ []float64, _, _, _, _, _ float64) {
	panic("vector: no assembly in this build")
}
