// Command asmgen writes the AVX2 assembly of packages kernel, dense and simd. It is a
// module of its own, so that avo is no dependency of the program. Run it with
// "go generate ./kriging/internal/... ./internal/simd".
package main

import (
	"flag"
	"log"
	"math"

	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	lanes       = 4  // float64s in a vector
	vectorBytes = 32 // bytes in a vector
)

func main() {
	set := flag.String("set", "", "the routines to write: kernel, dense or simd")
	flag.Parse()
	b.ConstraintExpr("amd64,!purego")
	switch *set {
	case "kernel":
		kernelRoutines()
	case "dense":
		denseRoutines()
	case "simd":
		simdRoutines()
	default:
		log.Fatalf("-set is %q; want kernel, dense or simd", *set)
	}
	writeConstants()
	b.Generate()
}

// constants are the bit patterns in the file's table, each repeated to fill a vector.
var constants []uint64

// bits returns a vector in memory with the pattern in every lane.
func bits(pattern uint64) operand.Mem {
	i := 0
	for i < len(constants) && constants[i] != pattern {
		i++
	}
	if i == len(constants) {
		constants = append(constants, pattern)
	}
	return operand.NewDataAddr(operand.NewStaticSymbol("constants"), i*vectorBytes)
}

// number returns a vector in memory with x in every lane.
func number(x float64) operand.Mem { return bits(math.Float64bits(x)) }

func writeConstants() {
	b.GLOBL("constants", b.RODATA|b.NOPTR)
	for i, pattern := range constants {
		for lane := range lanes {
			b.DATA(i*vectorBytes+8*lane, operand.U64(pattern))
		}
	}
	b.GLOBL("laneIndex", b.RODATA|b.NOPTR)
	for lane := range lanes {
		b.DATA(8*lane, operand.U64(lane))
	}
}

// firstLanes returns a mask of the lanes whose index is below count.
func firstLanes(count reg.Register) reg.VecVirtual {
	mask := b.YMM()
	b.VMOVQ(count, mask.AsX())
	b.VPBROADCASTQ(mask.AsX(), mask)
	b.VPCMPGTQ(operand.NewDataAddr(operand.NewStaticSymbol("laneIndex"), 0), mask, mask)
	return mask
}

// load reads a vector; with a mask, only the lanes it holds.
func load(from operand.Mem, mask reg.VecVirtual) reg.VecVirtual {
	v := b.YMM()
	if mask != nil {
		b.VMASKMOVPD(from, mask, v)
	} else {
		b.VMOVUPD(from, v)
	}
	return v
}

// store writes a vector; with a mask, only the lanes it holds.
func store(v reg.VecVirtual, to operand.Mem, mask reg.VecVirtual) {
	if mask != nil {
		b.VMASKMOVPD(v, mask, to)
	} else {
		b.VMOVUPD(v, to)
	}
}

func param(name string) reg.Register { return b.Load(b.Param(name), b.GP64()) }

// stride loads a parameter that counts float64s and returns it in bytes.
func stride(name string) reg.Register {
	r := param(name)
	b.SHLQ(operand.U8(3), r)
	return r
}

func clone(r reg.Register) reg.Register {
	c := b.GP64()
	b.MOVQ(r, c)
	return c
}

// columns covers left columns with loops over ever fewer vectors, and then with
// single masked vectors. The pointers advance with the columns.
func columns(left reg.Register, widths []int, pointers []reg.Register, body func(label string, vectors int, mask reg.VecVirtual)) {
	for i, vectors := range append(widths, 1) {
		masked := i == len(widths)
		label, least := "width"+string(rune('0'+vectors)), vectors*lanes
		if masked {
			label, least = "rest", 1
		}
		b.Label(label)
		b.CMPQ(left, operand.U8(least))
		b.JL(operand.LabelRef(label + "_done"))
		var mask reg.VecVirtual
		if masked {
			mask = firstLanes(left)
		}
		body(label, vectors, mask)
		for _, p := range pointers {
			b.ADDQ(operand.U32(vectors*vectorBytes), p)
		}
		b.SUBQ(operand.U8(vectors*lanes), left)
		b.JMP(operand.LabelRef(label))
		b.Label(label + "_done")
	}
}
