//go:build amd64 && !purego

package simd

import "golang.org/x/sys/cpu"

// Each fast routine takes as many items as fill its vectors, and returns their number.

// whole returns how many of n items the assembly can take, step at a time.
func whole(n, step int) int {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return 0
	}
	return n - n%step
}

func fastNarrow(dst []float32, x []float64) int {
	n := whole(len(x), 8)
	if n > 0 {
		narrowAVX2(&dst[0], &x[0], n)
	}
	return n
}

func fastNarrowSum(dst, x []float32, y []float64) int {
	n := whole(len(y), 8)
	if n > 0 {
		narrowSumAVX2(&dst[0], &x[0], &y[0], n)
	}
	return n
}

// fastExp takes the last few items too, so that a result does not depend on its place.
func fastExp(x []float32) int {
	const step = 32
	if whole(step, step) == 0 {
		return 0
	}
	n := whole(len(x), step)
	if n > 0 {
		expAVX2(&x[0], n)
	}
	if n < len(x) {
		var rest [step]float32
		copy(rest[:], x[n:])
		expAVX2(&rest[0], step)
		copy(x[n:], rest[:])
	}
	return len(x)
}

func (s Steps) fastQuantize(dst []uint8, x []float32) int {
	n := whole(len(x), 16)
	if n > 0 {
		quantizeAVX2(&dst[0], &x[0], n, s.Low, s.PerUnit, float64(s.Count-1))
	}
	return n
}

func fastAddRows(dst, weights []float64, table []float32) int {
	const band = 4
	if len(dst) == 0 || len(dst)%RowUnit != 0 {
		return 0
	}
	rows := whole(len(weights), band)
	for i := 0; i < rows; i += band {
		addRowsAVX2(&dst[0], &weights[i], &table[i*len(dst)], len(dst), len(dst))
	}
	return rows
}
