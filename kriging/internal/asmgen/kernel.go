package main

import (
	"math"

	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// group is several vectors that take each step together, which hides the steps' latency.
type group []reg.VecVirtual

// apply emits op(operands…, g[i]) for each vector. An operand is a group or a place in memory.
func (g group) apply(op func(...operand.Op), operands ...any) group {
	for i, v := range g {
		var ops []operand.Op
		for _, o := range operands {
			if other, ok := o.(group); ok {
				ops = append(ops, other[i])
			} else {
				ops = append(ops, o.(operand.Op))
			}
		}
		op(append(ops, v)...)
	}
	return g
}

// fresh returns as many unused vectors as g has.
func (g group) fresh() group {
	out := make(group, len(g))
	for i := range out {
		out[i] = b.YMM()
	}
	return out
}

func three(op func(x, y, z operand.Op)) func(...operand.Op) {
	return func(o ...operand.Op) { op(o[0], o[1], o[2]) }
}

// polynomial returns Σ c[i]·xⁱ by Horner's rule.
func polynomial(x group, c ...float64) group {
	p := x.fresh().apply(b.VMOVUPD, number(c[len(c)-1]))
	for i := len(c) - 2; i >= 0; i-- {
		p.apply(b.VFMADD213PD, number(c[i]), x)
	}
	return p
}

// atMost lowers x to limit and keeps NaN.
func atMost(x group, limit float64) group {
	return x.apply(b.VMINPD, x, load(number(limit), nil))
}

// decay returns exp(−x) = 2ⁿ·exp(−r), with r = x + n·ln 2 within ±ln 2/2. It overwrites x.
func decay(x group) group {
	const (
		underflow = 709.1        // gives n = −1023, whose power of two is written as 0
		rounder   = 3<<51 + 1023 // adding it leaves the biased exponent in the low bits
		ln2High   = 0x1.62e42feep-1
		ln2Low    = math.Ln2 - ln2High
		degree    = 12 // the next Taylor term is below 2e-16
	)
	atMost(x, underflow)
	scale := x.fresh().apply(b.VMOVUPD, number(rounder)).apply(b.VFNMADD231PD, number(math.Log2E), x)
	n := x.fresh().apply(b.VSUBPD, number(rounder), scale)
	x.apply(b.VFMADD231PD, number(ln2High), n).apply(b.VFMADD231PD, number(ln2Low), n)
	scale.apply(b.VPSLLQ, operand.U8(52), scale)
	taylor := []float64{1}
	for i := 1; i <= degree; i++ {
		taylor = append(taylor, -taylor[i-1]/float64(i))
	}
	p := polynomial(x, taylor...)
	return p.apply(b.VMULPD, scale, p)
}

// logarithm returns ln x = e·ln 2 + 2·artanh((m−1)/(m+1)), with x = 2ᵉ·m and m in [√½, √2).
func logarithm(x group) group {
	const terms = 10 // the next term of artanh is below 3e-17 of the first
	one, root := math.Float64bits(1), math.Float64bits(math.Sqrt2/2)
	m := x.fresh().apply(b.VPADDQ, bits(one-root), x)
	e := x.fresh().apply(b.VPSRLQ, operand.U8(52), m)
	e.apply(three(b.VPOR), number(1<<52), e).apply(b.VSUBPD, number(1<<52+1023), e).apply(b.VMULPD, number(math.Ln2), e)
	m.apply(three(b.VPAND), bits(1<<52-1), m).apply(b.VPADDQ, bits(root), m)
	above := x.fresh().apply(b.VADDPD, number(1), m)
	s := m.apply(b.VSUBPD, number(1), m).apply(b.VDIVPD, above, m)
	var series []float64
	for i := range terms {
		series = append(series, 2/float64(2*i+1))
	}
	return e.apply(b.VFMADD231PD, polynomial(x.fresh().apply(b.VMULPD, s, s), series...), s)
}

func root(x group) group   { return x.apply(b.VSQRTPD, x) }
func negate(x group) group { return x.apply(b.VXORPD, bits(1<<63), x) }

// matern returns polynomial(h)·exp(−h).
func matern(squared group, c ...float64) group {
	h := root(squared)
	p := polynomial(h, c...)
	return p.apply(b.VMULPD, decay(h), p)
}

func kernelRoutines() {
	table("exponential", 4, func(h2 group, _ operand.Mem) group { return decay(root(h2)) })
	table("gaussian", 4, func(h2 group, _ operand.Mem) group { return decay(h2) })
	table("matern15", 3, func(h2 group, _ operand.Mem) group { return matern(h2, 1, 1) })
	table("matern25", 3, func(h2 group, _ operand.Mem) group { return matern(h2, 1, 1, 1.0/3) })
	table("linear", 4, func(h2 group, _ operand.Mem) group { return negate(root(h2)) })
	table("spherical", 4, func(h2 group, _ operand.Mem) group {
		h := root(atMost(h2, 1))
		p := polynomial(h, 1, 0.5)
		h.apply(b.VSUBPD, number(1), h)
		return p.apply(b.VMULPD, h, p).apply(b.VMULPD, h, p)
	})
	table("pool", 4, func(h2 group, _ operand.Mem) group {
		h2.apply(b.VADDPD, number(1), h2).apply(b.VMULPD, h2, h2)
		return h2.apply(b.VDIVPD, h2, load(number(1), nil))
	})
	table("power", 2, func(h2 group, exponent operand.Mem) group {
		const equal = 0
		y := logarithm(h2)
		y.apply(b.VMULPD, exponent, y).apply(b.VMULPD, number(-0.5), y)
		// The logarithm reads NaN as a large number; adding 0·h² brings it back.
		p := decay(y).apply(b.VFMADD231PD, number(0), h2)
		zero := h2.apply(b.VCMPPD, operand.U8(equal), number(0), h2)
		return negate(p.apply(b.VANDNPD, p, zero))
	})
}

// table writes a routine that fills dst[i·stride+j] with shape(|from[i] − to[j]|²), for m, n > 0.
func table(name string, width int, shape func(squared group, exponent operand.Mem) group) {
	b.TEXT(name+"AVX2", b.NOSPLIT, "func(dst *float64, stride int, fromX, fromY, fromZ *float64, m int, toX, toY, toZ *float64, n int, exponent float64)")
	b.Pragma("noescape")
	axes := []string{"X", "Y", "Z"}
	spread := func(from operand.Mem, to operand.Mem) {
		v := b.YMM()
		b.VBROADCASTSD(from, v)
		b.VMOVUPD(v, to)
	}
	exponent, source := b.AllocLocal(vectorBytes), b.AllocLocal(len(axes)*vectorBytes)
	address, _ := b.Param("exponent").Resolve()
	spread(address.Addr, exponent)
	row, step, rows, i := param("dst"), stride("stride"), param("m"), b.GP64()
	b.XORQ(i, i)

	b.Label("row")
	var pointers []reg.Register
	for a, axis := range axes {
		spread(operand.Mem{Base: param("from" + axis), Index: i, Scale: 8}, source.Offset(a*vectorBytes))
		pointers = append(pointers, param("to"+axis))
	}
	out := clone(row)
	columns(param("n"), []int{width}, append(pointers, out), func(_ string, vectors int, mask reg.VecVirtual) {
		squared := make(group, vectors).fresh()
		for a := range axes {
			d := make(group, vectors)
			for v := range d {
				d[v] = load(operand.Mem{Base: pointers[a], Disp: v * vectorBytes}, mask)
			}
			d.apply(b.VSUBPD, source.Offset(a*vectorBytes), d)
			if a == 0 {
				squared.apply(b.VMULPD, d, d)
			} else {
				squared.apply(b.VFMADD231PD, d, d)
			}
		}
		for v, k := range shape(squared, exponent) {
			store(k, operand.Mem{Base: out, Disp: v * vectorBytes}, mask)
		}
	})
	b.ADDQ(step, row)
	b.INCQ(i)
	b.CMPQ(i, rows)
	b.JL(operand.LabelRef("row"))
	b.VZEROUPPER()
	b.RET()
}
