package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// degree 9 approximates 2^r on [-½, ½] to 2e-14 relative.
const degree = 9

// exp2Constants are shared by the kernels that take exponentials.
type exp2Constants struct {
	rounder      operand.Mem
	coefficients []operand.Mem
}

func declareExp2Constants() (e exp2Constants) {
	// Adding 1.5·2^52 rounds to a whole number and leaves it in the low bits.
	e.rounder = floatConstant("rounder", 3<<(mantissaBits-1))
	for k, c := range exp2Polynomial() {
		e.coefficients = append(e.coefficients, floatConstant(fmt.Sprint("exp2_", k), c))
	}
	return e
}

// exp2 emits 2^r for each vector r, which it overwrites. It splits the exponent into a whole
// number, which is added to the result's exponent bits, and a remainder, which goes through a polynomial.
func (e exp2Constants) exp2(r []reg.VecVirtual) []reg.VecVirtual {
	whole, p := vectors(len(r)), vectors(len(r))
	rounder := load(e.rounder)
	for j := range r {
		asm.VADDPD(rounder, r[j], whole[j])
		asm.VSUBPD(rounder, whole[j], p[j])
		asm.VSUBPD(p[j], r[j], r[j])
		asm.VMOVUPD(e.coefficients[degree], p[j])
	}
	for k := degree - 1; k >= 0; k-- {
		c := load(e.coefficients[k])
		for j := range r {
			asm.VFMADD213PD(c, r[j], p[j])
		}
	}
	for j := range r {
		asm.VPSLLQ(operand.U8(mantissaBits), whole[j], whole[j])
		asm.VPADDQ(whole[j], p[j], p[j])
	}
	return p
}

// bell emits dst[i] = 2^max(slope·(y[i]-centre)², floor).
func bell(e exp2Constants) {
	asm.TEXT("bellAVX2", attr.NOSPLIT, "func(dst, y []float64, centre, slope, floor float64)")
	asm.Pragma("noescape")
	dst := asm.Load(asm.Param("dst").Base(), asm.GP64())
	y := asm.Load(asm.Param("y").Base(), asm.GP64())
	n := asm.Load(asm.Param("y").Len(), asm.GP64())
	centre, slope, floor := broadcastParam("centre"), broadcastParam("slope"), broadcastParam("floor")

	i := asm.GP64()
	asm.XORQ(i, i)
	body := func(width int) {
		r := vectors(width)
		for j := range width {
			asm.VSUBPD(element(y, i, j), centre, r[j])
			asm.VMULPD(r[j], r[j], r[j])
			asm.VMULPD(slope, r[j], r[j])
			asm.VMAXPD(floor, r[j], r[j])
		}
		for j, p := range e.exp2(r) {
			asm.VMOVUPD(p, element(dst, i, j))
		}
	}
	loop("wide", i, n, unroll, body)
	loop("narrow", i, n, 1, body)
	asm.VZEROUPPER()
	asm.RET()
}

// widenedBell emits dst[i] = max(√q·2^max(slope·q·(y[i]-centre)², floor), least),
// where q = variance/(variance+extra[i]).
func widenedBell(e exp2Constants) {
	asm.TEXT("widenedBellAVX2", attr.NOSPLIT, "func(dst, y, extra []float64, centre, variance, slope, floor, least float64)")
	asm.Pragma("noescape")
	dst := asm.Load(asm.Param("dst").Base(), asm.GP64())
	y := asm.Load(asm.Param("y").Base(), asm.GP64())
	extra := asm.Load(asm.Param("extra").Base(), asm.GP64())
	n := asm.Load(asm.Param("y").Len(), asm.GP64())
	centre, variance, slope := broadcastParam("centre"), broadcastParam("variance"), broadcastParam("slope")
	floor, least := broadcastParam("floor"), broadcastParam("least")

	i := asm.GP64()
	asm.XORQ(i, i)
	body := func(width int) {
		r, q := vectors(width), vectors(width)
		for j := range width {
			asm.VADDPD(element(extra, i, j), variance, q[j])
			asm.VDIVPD(q[j], variance, q[j])
			asm.VSUBPD(element(y, i, j), centre, r[j])
			asm.VMULPD(r[j], r[j], r[j])
			asm.VMULPD(q[j], r[j], r[j])
			asm.VMULPD(slope, r[j], r[j])
			asm.VMAXPD(floor, r[j], r[j])
			asm.VSQRTPD(q[j], q[j])
		}
		for j, p := range e.exp2(r) {
			asm.VMULPD(q[j], p, p)
			asm.VMAXPD(least, p, p)
			asm.VMOVUPD(p, element(dst, i, j))
		}
	}
	loop("wide", i, n, unroll/2, body) // there are too few registers for more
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
