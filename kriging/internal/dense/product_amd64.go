//go:build amd64 && !purego

package dense

import "golang.org/x/sys/cpu"

func vectorised() bool { return cpu.X86.HasAVX2 && cpu.X86.HasFMA }

func mulAdd(c, a, b Matrix, m, k, n int) {
	if !vectorised() {
		plainMulAdd(c, a, b, m, k, n)
		return
	}
	i := 0
	for ; i+Band <= m; i += Band {
		mulAdd4AVX2(&c.Data[i*c.Stride], c.Stride, &a.Data[i*a.Stride], a.Stride, &b.Data[0], b.Stride, k, n)
	}
	for ; i < m; i++ {
		mulAdd1AVX2(&c.Data[i*c.Stride], c.Stride, &a.Data[i*a.Stride], a.Stride, &b.Data[0], b.Stride, k, n)
	}
}

func addSquares(dst, weights []float64, b Matrix) {
	if !vectorised() {
		plainAddSquares(dst, weights, b)
		return
	}
	addSquares1AVX2(&dst[0], 0, &weights[0], 0, &b.Data[0], b.Stride, len(weights), len(dst))
}

func forward(l, z Matrix, from, to, n int) {
	if !vectorised() {
		plainForward(l, z, from, to, n)
		return
	}
	i := from
	for ; i+Band <= to; i += Band {
		forward4AVX2(&z.Data[i*z.Stride], z.Stride, &l.Data[(i-from)*l.Stride], l.Stride, &z.Data[0], z.Stride, i, n)
	}
	for ; i < to; i++ {
		forward1AVX2(&z.Data[i*z.Stride], z.Stride, &l.Data[(i-from)*l.Stride], l.Stride, &z.Data[0], z.Stride, i, n)
	}
}
