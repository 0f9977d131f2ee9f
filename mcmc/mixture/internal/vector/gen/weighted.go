package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// logTerms of the series for 2·atanh(s) give log m to 1e-14 for m in [√½, √2].
const logTerms = 8

// weightedLog emits Σᵢ weights[i]·log Σₖ scales[k]·rows[k][i]. It splits each
// sum into 2^e·m with m in [√½, √2), and takes log m = 2·atanh((m−1)/(m+1)).
func weightedLog() {
	rootHalf := math.Float64bits(math.Sqrt2 / 2)
	shift := constant("log_shift", math.Float64bits(1)-rootHalf)
	mask := constant("log_mask", 1<<mantissaBits-1)
	base := constant("log_base", rootHalf)
	// A whole number in the low bits of 2^52 is converted by a subtraction.
	carrier := floatConstant("log_carrier", 1<<mantissaBits)
	bias := floatConstant("log_bias", 1<<mantissaBits+exponentBias)
	one, ln2 := floatConstant("log_one", 1), floatConstant("log_ln2", math.Ln2)
	infinity := floatConstant("log_infinity", math.Inf(1))
	var series []operand.Mem
	for k := range logTerms {
		series = append(series, floatConstant(fmt.Sprint("log_", k), 2/float64(2*k+1)))
	}

	asm.TEXT("weightedLogAVX2", attr.NOSPLIT, "func(rows [][]float64, scales, weights []float64) (sum, least float64)")
	asm.Pragma("noescape")
	rows := asm.Load(asm.Param("rows").Base(), asm.GP64())
	count := asm.Load(asm.Param("rows").Len(), asm.GP64())
	scales := asm.Load(asm.Param("scales").Base(), asm.GP64())
	weights := asm.Load(asm.Param("weights").Base(), asm.GP64())
	n := asm.Load(asm.Param("weights").Len(), asm.GP64())

	total, least, i := asm.YMM(), load(infinity), asm.GP64()
	asm.VXORPD(total, total, total)
	asm.XORQ(i, i)
	body := func(width int) {
		for j, m := range weightedSum(fmt.Sprint("sum", width), rows, scales, count, i, width) {
			e, square, p := asm.YMM(), asm.YMM(), load(series[logTerms-1])
			asm.VMINPD(m, least, least)
			asm.VPADDQ(shift, m, m)
			asm.VPSRLQ(operand.U8(mantissaBits), m, e)
			asm.VORPD(carrier, e, e)
			asm.VSUBPD(bias, e, e)
			asm.VANDPD(mask, m, m)
			asm.VPADDQ(base, m, m)
			asm.VADDPD(one, m, square)
			asm.VSUBPD(one, m, m)
			asm.VDIVPD(square, m, m)
			asm.VMULPD(m, m, square)
			for k := logTerms - 2; k >= 0; k-- {
				asm.VFMADD213PD(series[k], square, p)
			}
			asm.VMULPD(m, p, p)
			asm.VFMADD231PD(ln2, e, p)
			asm.VFMADD231PD(element(weights, i, j), p, total)
		}
	}
	loop("wide", i, n, unroll, body)
	loop("narrow", i, n, 1, body)
	fold(total, asm.VADDPD)
	fold(least, asm.VMINPD)
	asm.VZEROUPPER()
	asm.Store(total.AsX(), asm.Return("sum"))
	asm.Store(least.AsX(), asm.Return("least"))
	asm.RET()
}
