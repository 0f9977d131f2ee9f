package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	exponentBias = 1023
	sliceBytes   = 24
)

// A running product keeps mantissas and exponents apart, lane by lane, so that
// it cannot underflow and one logarithm serves for all its factors.
type running struct {
	mantissa, exponent, least reg.VecVirtual
	one, mantissaMask         reg.VecVirtual
}

// absorb takes in a factor's exponent, and leaves its mantissa in its place.
func (p running) absorb(factor reg.VecVirtual) {
	exponent := asm.YMM()
	asm.VMINPD(factor, p.least, p.least)
	asm.VPSRLQ(operand.U8(mantissaBits), factor, exponent)
	asm.VPADDQ(exponent, p.exponent, p.exponent)
	asm.VANDPD(p.mantissaMask, factor, factor)
	asm.VORPD(p.one, factor, factor)
}

// product emits the product over from ≤ i < to of Σₖ scales[k]·rows[k][i].
func product() {
	oneMem := floatConstant("one", 1)
	infinityMem := floatConstant("infinity", math.Inf(1))
	maskMem := constant("mantissa_mask", 1<<mantissaBits-1)
	// A window into this table marks the lanes of the last vector that are padding.
	paddingMem := asm.GLOBL("padding", attr.RODATA|attr.NOPTR)
	for i := range lanes {
		asm.DATA(8*i, operand.U64(0))
	}
	for i := range lanes {
		asm.DATA(vectorBytes+8*i, operand.U64(math.MaxUint64))
	}

	asm.TEXT("productAVX2", attr.NOSPLIT,
		"func(rows [][]float64, scales []float64, from, to int) (mantissa float64, exponent int, least float64)")
	asm.Pragma("noescape")
	rows := asm.Load(asm.Param("rows").Base(), asm.GP64())
	count := asm.Load(asm.Param("rows").Len(), asm.GP64())
	scales := asm.Load(asm.Param("scales").Base(), asm.GP64())
	i := asm.Load(asm.Param("from"), asm.GP64())
	to := asm.Load(asm.Param("to"), asm.GP64())

	p := running{
		mantissa: load(oneMem), exponent: asm.YMM(), least: load(infinityMem),
		one: load(oneMem), mantissaMask: load(maskMem),
	}
	asm.VPXOR(p.exponent, p.exponent, p.exponent)
	body := func(width int) {
		sum := weightedSum(fmt.Sprint("sum", width), rows, scales, count, i, width)
		for _, s := range sum {
			p.absorb(s)
		}
		for ; width > 1; width /= 2 {
			for j := range width / 2 {
				asm.VMULPD(sum[j+width/2], sum[j], sum[j])
			}
		}
		asm.VMULPD(sum[0], p.mantissa, p.mantissa)
	}
	last := asm.GP64()
	asm.LEAQ(operand.Mem{Base: to, Disp: -1}, last)
	loop("wide", i, last, unroll, body)
	loop("narrow", i, last, 1, body)

	asm.Comment("The last vector: its padding counts as a factor of one, and never as the least.")
	sum := weightedSum("sum_last", rows, scales, count, i, 1)[0]
	table, spare := asm.GP64(), asm.GP64()
	asm.LEAQ(paddingMem, table)
	asm.LEAQ(operand.Mem{Base: i, Disp: lanes}, spare)
	asm.SUBQ(to, spare)
	padding, least := load(element(table, spare, 0)), asm.YMM()
	asm.VMOVAPD(p.least, least)
	asm.VBLENDVPD(padding, p.one, sum, sum)
	p.absorb(sum)
	asm.VMULPD(sum, p.mantissa, p.mantissa)
	asm.VBLENDVPD(padding, least, p.least, p.least)

	asm.Comment("Move what the mantissas have gained into the exponents, then join the lanes.")
	gained := asm.YMM()
	asm.VPSRLQ(operand.U8(mantissaBits), p.mantissa, gained)
	asm.VPADDQ(gained, p.exponent, p.exponent)
	asm.VANDPD(p.mantissaMask, p.mantissa, p.mantissa)
	asm.VORPD(p.one, p.mantissa, p.mantissa)
	fold(p.mantissa, asm.VMULPD)
	fold(p.exponent, asm.VPADDQ)
	fold(p.least, asm.VMINPD)

	asm.Comment("Every lane of every vector, and of the mantissa, brought one bias.")
	exponent := asm.GP64()
	asm.VMOVQ(p.exponent.AsX(), exponent)
	asm.SUBQ(asm.Load(asm.Param("from"), asm.GP64()), i)
	asm.ADDQ(operand.U8(2*lanes), i)
	asm.IMUL3Q(operand.U32(exponentBias), i, i)
	asm.SUBQ(i, exponent)
	asm.VZEROUPPER()
	asm.Store(p.mantissa.AsX(), asm.Return("mantissa"))
	asm.Store(exponent, asm.Return("exponent"))
	asm.Store(p.least.AsX(), asm.Return("least"))
	asm.RET()
}

// weightedSum emits Σₖ scales[k]·rows[k] for width vectors from element i.
func weightedSum(label string, rows, scales, count, i reg.Register, width int) []reg.VecVirtual {
	sum, scale := vectors(width), asm.YMM()
	header, row, k := asm.GP64(), asm.GP64(), asm.GP64()
	for _, s := range sum {
		asm.VXORPD(s, s, s)
	}
	asm.MOVQ(rows, header)
	asm.XORQ(k, k)
	asm.Label(label)
	asm.MOVQ(operand.Mem{Base: header}, row)
	asm.VBROADCASTSD(element(scales, k, 0), scale)
	for j, s := range sum {
		asm.VFMADD231PD(element(row, i, j), scale, s)
	}
	asm.ADDQ(operand.U8(sliceBytes), header)
	asm.INCQ(k)
	asm.CMPQ(k, count)
	asm.JL(operand.LabelRef(label))
	return sum
}

// fold combines the four lanes of v into its first.
func fold(v reg.VecVirtual, op func(...operand.Op)) {
	other := asm.XMM()
	asm.VEXTRACTF128(operand.U8(1), v, other)
	op(other, v.AsX(), v.AsX())
	asm.VUNPCKHPD(v.AsX(), v.AsX(), other)
	op(other, v.AsX(), v.AsX())
}
