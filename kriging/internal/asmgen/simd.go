package main

import (
	"math"

	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func simdRoutines() {
	narrowRoutine()
	narrowSumRoutine()
	expRoutine()
	quantizeRoutine()
	addRowsRoutine()
}

// single returns a vector in memory with the float32 x in every lane.
func single(x float32) operand.Mem { return bits(uint64(math.Float32bits(x)) * (1<<32 + 1)) }

func declare(name, signature string) {
	b.TEXT(name+"AVX2", b.NOSPLIT, signature)
	b.Pragma("noescape")
}

// element addresses item i+ahead of an array whose items have a size in bytes.
func element(array, i reg.Register, size, ahead int) operand.Mem {
	return operand.Mem{Base: array, Index: i, Scale: uint8(size), Disp: size * ahead}
}

// every ends a routine with a loop over its n items, a positive multiple of step.
func every(step int, body func(i reg.Register)) {
	i, n := b.GP64(), param("n")
	b.XORQ(i, i)
	b.Label("next")
	body(i)
	b.ADDQ(operand.U8(step), i)
	b.CMPQ(i, n)
	b.JL(operand.LabelRef("next"))
	b.VZEROUPPER()
	b.RET()
}

func widened(from operand.Mem) reg.VecVirtual {
	v := b.YMM()
	b.VCVTPS2PD(from, v)
	return v
}

func narrowed(from operand.Op) reg.VecVirtual {
	v := b.XMM()
	b.VCVTPD2PSY(from, v)
	return v
}

func spreadParam(name string) reg.VecVirtual {
	address, _ := b.Param(name).Resolve()
	return broadcast(address.Addr)
}

func narrowRoutine() {
	declare("narrow", "func(dst *float32, x *float64, n int)")
	dst, x := param("dst"), param("x")
	every(2*lanes, func(i reg.Register) {
		for _, ahead := range []int{0, lanes} {
			b.VMOVUPS(narrowed(element(x, i, 8, ahead)), element(dst, i, 4, ahead))
		}
	})
}

func narrowSumRoutine() {
	declare("narrowSum", "func(dst *float32, x *float32, y *float64, n int)")
	dst, x, y := param("dst"), param("x"), param("y")
	every(2*lanes, func(i reg.Register) {
		for _, ahead := range []int{0, lanes} {
			v := narrowed(element(y, i, 8, ahead))
			b.VADDPS(element(x, i, 4, ahead), v, v)
			b.VMOVUPS(v, element(dst, i, 4, ahead))
		}
	})
}

// expRoutine works as decay does, on float32s. Only results from 2⁻¹²⁶ to 2¹²⁷ are right.
func expRoutine() {
	const (
		vectors = 4
		rounder = 3<<22 + 127
		ln2High = 0x1.62e4p-1
		ln2Low  = math.Ln2 - ln2High
		degree  = 6 // the next Taylor term is below 1.3e-7
	)
	declare("exp", "func(x *float32, n int)")
	array := param("x")
	every(vectors*2*lanes, func(i reg.Register) {
		x := make(group, vectors)
		for v := range x {
			x[v] = load(element(array, i, 4, v*2*lanes), nil)
		}
		// These give n = −127 and 128, whose powers of two are written as 0 and ∞. Both keep NaN.
		x.apply(b.VMAXPS, x, load(single(-88), nil)).apply(b.VMINPS, x, load(single(89), nil))
		scale := x.fresh().apply(b.VMOVUPS, single(rounder)).apply(b.VFMADD231PS, single(math.Log2E), x)
		n := x.fresh().apply(b.VSUBPS, single(rounder), scale)
		x.apply(b.VFNMADD231PS, single(ln2High), n).apply(b.VFNMADD231PS, single(ln2Low), n)
		scale.apply(b.VPSLLD, operand.U8(23), scale)
		taylor := func(k int) operand.Mem { return single(float32(1 / math.Gamma(float64(k+1)))) }
		p := x.fresh().apply(b.VMOVUPS, taylor(degree))
		for k := degree - 1; k >= 0; k-- {
			p.apply(b.VFMADD213PS, taylor(k), x)
		}
		for v, result := range p.apply(b.VMULPS, scale, p) {
			store(result, element(array, i, 4, v*2*lanes), nil)
		}
	})
}

func quantizeRoutine() {
	declare("quantize", "func(dst *uint8, x *float32, n int, low, perStep, last float64)")
	dst, x := param("dst"), param("x")
	low, perStep, last := spreadParam("low"), spreadParam("perStep"), spreadParam("last")
	zero, ones := load(number(0), nil), load(bits(0x0001000100010001), nil)
	every(4*lanes, func(i reg.Register) {
		var steps [4]reg.VecVirtual
		for k := range steps {
			v := widened(element(x, i, 4, k*lanes))
			b.VSUBPD(low, v, v)
			b.VMULPD(perStep, v, v)
			// NaN passes both limits and becomes the most negative integer, which saturates to 0.
			b.VMAXPD(v, zero, v)
			b.VMINPD(v, last, v)
			steps[k] = b.XMM()
			b.VCVTTPD2DQY(v, steps[k])
		}
		for _, k := range []int{0, 2} {
			b.VPACKSSDW(steps[k+1], steps[k], steps[k])
			b.VPADDW(ones.AsX(), steps[k], steps[k])
		}
		b.VPACKUSWB(steps[2], steps[0], steps[0])
		b.VMOVDQU(steps[0], element(dst, i, 1, 0))
	})
}

// addRowsRoutine adds four weighted rows of a table to dst.
func addRowsRoutine() {
	const rows, readAhead = 4, 8 << 10
	declare("addRows", "func(dst *float64, weights *float64, table *float32, stride int, n int)")
	dst, weights, step := param("dst"), param("weights"), param("stride")
	var row [rows]reg.Register
	var weight [rows]reg.VecVirtual
	for r := range rows {
		if weight[r] = broadcast(operand.Mem{Base: weights, Disp: 8 * r}); r == 0 {
			row[r] = param("table")
		} else {
			row[r] = b.GP64()
			b.LEAQ(element(row[r-1], step, 4, 0), row[r])
		}
	}
	every(4*lanes, func(i reg.Register) {
		for r := range rows {
			b.PREFETCHT0(element(row[r], i, 4, readAhead/4))
		}
		for ahead := 0; ahead < 4*lanes; ahead += lanes {
			sum := load(element(dst, i, 8, ahead), nil)
			for r := range rows {
				b.VFMADD231PD(widened(element(row[r], i, 4, ahead)), weight[r], sum)
			}
			store(sum, element(dst, i, 8, ahead), nil)
		}
	})
}
