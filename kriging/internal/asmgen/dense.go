package main

import (
	"fmt"

	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// product is what a routine does with the rows of c, given k columns of a and k rows of b.
type product string

const (
	mulAdd     product = "mulAdd"     // c += a·b
	addSquares product = "addSquares" // c += a·(b∘b)
	forward    product = "forward"    // c = T⁻¹·(c − a·b), T the triangle of a from column k on
)

func denseRoutines() {
	// Four rows by three vectors fill the sixteen registers: twelve sums, three of b, one of a.
	productRoutine(mulAdd, 4, 3, 2)
	productRoutine(forward, 4, 3, 2)
	productRoutine(mulAdd, 1, 8, 4)
	productRoutine(forward, 1, 8, 3)
	productRoutine(addSquares, 1, 8, 3)
}

// rowsOf addresses up to four rows of a matrix from one pointer.
type rowsOf struct{ step, thrice reg.Register }

func newRows(strideParam string) rowsOf {
	r := rowsOf{stride(strideParam), b.GP64()}
	b.LEAQ(operand.Mem{Base: r.step, Index: r.step, Scale: 2}, r.thrice)
	return r
}

func (r rowsOf) at(base reg.Register, row, offset int) operand.Mem {
	m := operand.Mem{Base: base, Disp: offset}
	switch row {
	case 1, 2:
		m.Index, m.Scale = r.step, uint8(row)
	case 3:
		m.Index, m.Scale = r.thrice, 1
	}
	return m
}

func broadcast(from operand.Mem) reg.VecVirtual {
	v := b.YMM()
	b.VBROADCASTSD(from, v)
	return v
}

func productRoutine(op product, rows int, widths ...int) {
	b.TEXT(fmt.Sprintf("%s%dAVX2", op, rows), b.NOSPLIT, "func(c *float64, cStride int, a *float64, aStride int, b *float64, bStride int, k, n int)")
	b.Pragma("noescape")
	c, cRows, aRows, bTop, bStep := param("c"), newRows("cStride"), newRows("aStride"), param("b"), stride("bStride")
	fused := b.VFMADD231PD
	var reciprocals operand.Mem
	if op == forward {
		fused = b.VFNMADD231PD
		reciprocals = b.AllocLocal(rows * vectorBytes)
		triangle := b.GP64()
		b.LEAQ(operand.Mem{Base: param("a"), Index: param("k"), Scale: 8}, triangle)
		for r := range rows {
			v := load(number(1), nil)
			b.VDIVPD(broadcast(aRows.at(triangle, r, 8*r)), v, v)
			b.VMOVUPD(v, reciprocals.Offset(r*vectorBytes))
		}
	}
	columns(param("n"), widths, []reg.Register{c, bTop}, func(label string, vectors int, mask reg.VecVirtual) {
		sums := make([]group, rows)
		for r := range sums {
			for v := range vectors {
				sums[r] = append(sums[r], load(cRows.at(c, r, v*vectorBytes), mask))
			}
		}
		aNext, bNext, left := param("a"), clone(bTop), param("k")
		b.TESTQ(left, left)
		b.JZ(operand.LabelRef(label + "_summed"))
		b.Label(label + "_term")
		factors := make(group, vectors)
		for r, sum := range sums {
			coefficient := broadcast(aRows.at(aNext, r, 0))
			for v := range sum {
				if r == 0 {
					factors[v] = load(operand.Mem{Base: bNext, Disp: v * vectorBytes}, mask)
					if op == addSquares {
						b.VMULPD(factors[v], factors[v], factors[v])
					}
				}
				fused(factors[v], coefficient, sum[v])
			}
		}
		b.ADDQ(operand.U8(8), aNext)
		b.ADDQ(bStep, bNext)
		b.DECQ(left)
		b.JNZ(operand.LabelRef(label + "_term"))
		b.Label(label + "_summed")
		for r, sum := range sums {
			if op == forward {
				for above := range r {
					sum.apply(fused, sums[above], broadcast(aRows.at(aNext, r, 8*above)))
				}
				sum.apply(b.VMULPD, reciprocals.Offset(r*vectorBytes), sum)
			}
			for v := range sum {
				store(sum[v], cRows.at(c, r, v*vectorBytes), mask)
			}
		}
	})
	b.VZEROUPPER()
	b.RET()
}
