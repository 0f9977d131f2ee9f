package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// degree 9 approximates 2^r on [-½, ½] to 2e-14 relative.
const degree = 9

// bell emits dst[i] = 2^max(slope·(y[i]-centre)², floor). It splits the
// exponent into a whole number, which is added to the result's exponent bits,
// and a remainder r, which goes through a polynomial.
func bell() {
	// Adding 1.5·2^52 rounds to a whole number and leaves it in the low bits.
	rounderMem := floatConstant("rounder", 3<<(mantissaBits-1))
	var coefficients []operand.Mem
	for k, c := range exp2Polynomial() {
		coefficients = append(coefficients, floatConstant(fmt.Sprint("exp2_", k), c))
	}

	asm.TEXT("bellAVX2", attr.NOSPLIT, "func(dst, y []float64, centre, slope, floor float64)")
	asm.Pragma("noescape")
	dst := asm.Load(asm.Param("dst").Base(), asm.GP64())
	y := asm.Load(asm.Param("y").Base(), asm.GP64())
	n := asm.Load(asm.Param("y").Len(), asm.GP64())
	centre, slope, floor := broadcastParam("centre"), broadcastParam("slope"), broadcastParam("floor")

	i := asm.GP64()
	asm.XORQ(i, i)
	body := func(width int) {
		r, whole, p := vectors(width), vectors(width), vectors(width)
		rounder := load(rounderMem)
		for j := range width {
			asm.VSUBPD(element(y, i, j), centre, r[j])
			asm.VMULPD(r[j], r[j], r[j])
			asm.VMULPD(slope, r[j], r[j])
			asm.VMAXPD(floor, r[j], r[j])
			asm.VADDPD(rounder, r[j], whole[j])
			asm.VSUBPD(rounder, whole[j], p[j])
			asm.VSUBPD(p[j], r[j], r[j])
			asm.VMOVUPD(coefficients[degree], p[j])
		}
		for k := degree - 1; k >= 0; k-- {
			c := load(coefficients[k])
			for j := range width {
				asm.VFMADD213PD(c, r[j], p[j])
			}
		}
		for j := range width {
			asm.VPSLLQ(operand.U8(mantissaBits), whole[j], whole[j])
			asm.VPADDQ(whole[j], p[j], p[j])
			asm.VMOVUPD(p[j], element(dst, i, j))
		}
	}
	loop("wide", i, n, unroll, body)
	loop("narrow", i, n, 1, body)
	asm.VZEROUPPER()
	asm.RET()
}

// exp2Polynomial economises the Taylor series of 2^r on [-½, ½]: it cancels
// each power above degree with a multiple of the Chebyshev polynomial T(2r),
// which spreads the error evenly.
func exp2Polynomial() []float64 {
	const terms = 16
	var series [terms]float64
	var chebyshev [terms][terms]float64
	series[0], series[1] = 1, math.Ln2
	chebyshev[0][0], chebyshev[1][1] = 1, 2
	for n := 2; n < terms; n++ {
		series[n] = series[n-1] * math.Ln2 / float64(n)
		for k := range n {
			chebyshev[n][k+1] += 4 * chebyshev[n-1][k]
			chebyshev[n][k] -= chebyshev[n-2][k]
		}
	}
	for n := terms - 1; n > degree; n-- {
		multiple := series[n] / chebyshev[n][n]
		for k := range n {
			// The conversion forbids fusing, so that every machine writes the same bits.
			series[k] -= float64(multiple * chebyshev[n][k])
		}
	}
	return series[:degree+1]
}
