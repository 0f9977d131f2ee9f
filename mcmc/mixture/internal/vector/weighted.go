package vector

import "math"

// WeightedLogOfSums returns Σᵢ weights[i]·log Σₖ scales[k]·rows[k][i], and the
// least of the inner sums. The rows and the weights are padded, and the padding
// counts like any other value. A sum that is zero or subnormal is overstated,
// by no more than the least normal number.
func WeightedLogOfSums(rows [][]float64, scales, weights []float64) (sum, least float64) {
	checkRows(rows, scales, len(weights))
	if len(weights)%Lanes != 0 {
		panic("vector: the weights must be padded")
	}
	if Accelerated {
		return weightedLogAVX2(rows, scales, weights)
	}
	least = math.Inf(1)
	for i, weight := range weights {
		inner := 0.0
		for k, row := range rows {
			inner += scales[k] * row[i]
		}
		least = min(least, inner)
		sum += weight * math.Log(max(inner, 0x1p-1022))
	}
	return sum, least
}
