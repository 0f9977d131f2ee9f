// Package vector holds the inner loops of the normal mixture likelihood. They
// run in AVX2 and FMA assembly where the processor has both, and in portable Go
// elsewhere, under the build tag purego, or with GODEBUG=cpu.avx2=off.
package vector

import "math"

//go:generate go run -C gen . -out ../kernels_amd64.s -stubs ../kernels_amd64.go -pkg vector

// Lanes is the number of values in one vector. Rows are padded to a multiple of it.
const Lanes = 4

const (
	floorLog2 = -720

	// Floor is the least value that Bell writes. It is high enough that scaled
	// rows stay clear of subnormal numbers, which are slow.
	Floor = 0x1p-720

	// block factors, each with a mantissa below 2, cannot overflow a product.
	block = 1000
)

// Pad returns a copy of y, lengthened with zeros to a multiple of Lanes.
func Pad(y []float64) []float64 {
	padded := make([]float64, paddedLen(len(y)))
	copy(padded, y)
	return padded
}

func paddedLen(n int) int { return (n + Lanes - 1) &^ (Lanes - 1) }

// Bell sets dst[i] to exp(−(y[i]−mean)²/(2·variance)), or to Floor if that is
// larger. Both slices have the same padded length, the mean is finite, and the
// variance and its reciprocal are positive and finite.
func Bell(dst, y []float64, mean, variance float64) {
	if len(dst) != len(y) || len(y)%Lanes != 0 {
		panic("vector: rows must have the same padded length")
	}
	slope := -0.5 * math.Log2E / variance
	if Accelerated {
		bellAVX2(dst, y, mean, slope, floorLog2)
		return
	}
	for i, v := range y {
		dst[i] = Floor
		if t := (v - mean) * (v - mean) * slope; t > floorLog2 {
			dst[i] = math.Exp(t * math.Ln2)
		}
	}
}

// WidenedBell is Bell with the variance increased by extra[i] ≥ 0 at y[i]. Each value is
// the normal density over the peak of the density without the increase, and at least Floor.
func WidenedBell(dst, y, extra []float64, mean, variance float64) {
	if len(dst) != len(y) || len(extra) != len(y) || len(y)%Lanes != 0 {
		panic("vector: rows must have the same padded length")
	}
	slope := -0.5 * math.Log2E / variance
	if Accelerated {
		widenedBellAVX2(dst, y, extra, mean, variance, slope, floorLog2, Floor)
		return
	}
	for i, v := range y {
		dst[i] = Floor
		q := variance / (variance + extra[i])
		if t := (v - mean) * (v - mean) * q * slope; t > floorLog2 {
			dst[i] = max(math.Sqrt(q)*math.Exp(t*math.Ln2), Floor)
		}
	}
}

// A Product is Mantissa·2^Exponent, with a mantissa in [1, 16).
type Product struct {
	Mantissa float64
	Exponent int
	Least    float64 // the smallest factor
}

// Log returns the product's natural logarithm.
func (p Product) Log() float64 { return math.Log(p.Mantissa) + float64(p.Exponent)*math.Ln2 }

// LogBound returns an upper bound on Log that costs no logarithm.
func (p Product) LogBound() float64 { return float64(p.Exponent+Lanes) * math.Ln2 }

// ProductOfSums returns the product over i < n of Σₖ scales[k]·rows[k][i]. The
// rows are padded, and the sums finite and not negative. A sum that is zero or
// subnormal is overstated, by no more than the least normal number.
func ProductOfSums(rows [][]float64, scales []float64, n int) Product {
	checkRows(rows, scales, n)
	p := Product{Mantissa: 1, Least: math.Inf(1)}
	for from := 0; from < n; from += block {
		var next Product
		if to := min(from+block, n); Accelerated {
			next.Mantissa, next.Exponent, next.Least = productAVX2(rows, scales, from, to)
		} else {
			next = productPortable(rows, scales, from, to)
		}
		if from == 0 {
			p = next
			continue
		}
		mantissa, exponent := split(p.Mantissa * next.Mantissa)
		p = Product{mantissa, p.Exponent + next.Exponent + exponent, min(p.Least, next.Least)}
	}
	return p
}

func checkRows(rows [][]float64, scales []float64, n int) {
	if len(rows) == 0 || len(scales) != len(rows) {
		panic("vector: need at least one row, and a scale for each")
	}
	for _, row := range rows {
		if len(row) < paddedLen(n) {
			panic("vector: a row is too short")
		}
	}
}

func productPortable(rows [][]float64, scales []float64, from, to int) Product {
	p := Product{Mantissa: 1, Least: math.Inf(1)}
	for i := from; i < to; i++ {
		sum := 0.0
		for k, row := range rows {
			sum += scales[k] * row[i]
		}
		if sum < p.Least {
			p.Least = sum
		}
		mantissa, exponent := split(sum)
		p.Mantissa *= mantissa
		p.Exponent += exponent
	}
	mantissa, exponent := split(p.Mantissa)
	return Product{mantissa, p.Exponent + exponent, p.Least}
}

// split reads the mantissa, in [1, 2), and the exponent from the bits of x ≥ 0.
func split(x float64) (mantissa float64, exponent int) {
	const mantissaBits, bias = 52, 1023
	bits := math.Float64bits(x)
	return math.Float64frombits(bits&(1<<mantissaBits-1) | bias<<mantissaBits), int(bits>>mantissaBits) - bias
}
