// Command gen writes the AVX2 kernels of package vector. It is a module of its
// own so that the library does not depend on avo.
package main

import (
	"math"

	"github.com/mmcloughlin/avo/attr"
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	lanes        = 4
	vectorBytes  = 8 * lanes
	mantissaBits = 52

	// unroll vectors are worked on side by side, to hide the latency of each
	// one's chain of multiply-adds.
	unroll = 4
)

func main() {
	asm.ConstraintExpr("!purego")
	exp2 := declareExp2Constants()
	bell(exp2)
	widenedBell(exp2)
	product()
	weightedLog()
	asm.Generate()
}

// constant declares a read-only vector with the same bits in every lane.
func constant(name string, bits uint64) operand.Mem {
	mem := asm.GLOBL(name, attr.RODATA|attr.NOPTR)
	for i := range lanes {
		asm.DATA(8*i, operand.U64(bits))
	}
	return mem
}

func floatConstant(name string, x float64) operand.Mem {
	return constant(name, math.Float64bits(x))
}

func load(mem operand.Mem) reg.VecVirtual {
	v := asm.YMM()
	asm.VMOVUPD(mem, v)
	return v
}

// broadcastParam reads straight from memory. asm.Load would emit an SSE
// instruction, which stalls the processor when it comes between AVX ones.
func broadcastParam(name string) reg.VecVirtual {
	param, err := asm.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	v := asm.YMM()
	asm.VBROADCASTSD(param.Addr, v)
	return v
}

func vectors(n int) []reg.VecVirtual {
	v := make([]reg.VecVirtual, n)
	for i := range v {
		v[i] = asm.YMM()
	}
	return v
}

// element addresses the j-th vector from element i of an array of float64.
func element(base, i reg.Register, j int) operand.Mem {
	return operand.Mem{Base: base, Index: i, Scale: 8, Disp: j * vectorBytes}
}

// loop emits body, and advances i, for as long as width vectors fit below n.
func loop(name string, i, n reg.Register, width int, body func(width int)) {
	next := asm.GP64()
	asm.Label(name)
	asm.LEAQ(operand.Mem{Base: i, Disp: width * lanes}, next)
	asm.CMPQ(next, n)
	asm.JG(operand.LabelRef(name + "_done"))
	body(width)
	asm.MOVQ(next, i)
	asm.JMP(operand.LabelRef(name))
	asm.Label(name + "_done")
}
