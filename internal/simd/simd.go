// Package simd has the loops that run over every cell of a picture or every station's table,
// with AVX2 where the processor has it and plain Go elsewhere.
package simd

import (
	"bytes"
	"math"
	"unsafe"
)

//go:generate go run -C ../../kriging/internal/asmgen . -set simd -pkg simd -out ../../../internal/simd/avx2_amd64.s -stubs ../../../internal/simd/avx2_amd64.go

// Set sets every item of dst to x.
func Set[T any](dst []T, x T) {
	const most = 4096 // items to copy at once, which stay in the first-level cache
	if len(dst) > 0 {
		dst[0] = x
	}
	for n := 1; n < len(dst); {
		n += copy(dst[n:], dst[:min(n, most)])
	}
}

// Index returns the place of the first flag that has a value, or -1.
func Index(flags []bool, value bool) int {
	// Go holds a bool in one byte, and has a vector search only for bytes.
	all := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(flags))), len(flags)) //nolint:gosec // read only
	if value {
		return bytes.IndexByte(all, 1)
	}
	return bytes.IndexByte(all, 0)
}

// Narrow rounds x into the start of dst.
func Narrow(dst []float32, x []float64) {
	dst = dst[:len(x)]
	for i := fastNarrow(dst, x); i < len(x); i++ {
		dst[i] = float32(x[i])
	}
}

// NarrowSum sets dst[i] = x[i] + y[i] for each item of y. dst may be x.
func NarrowSum(dst, x []float32, y []float64) {
	dst, x = dst[:len(y)], x[:len(y)]
	for i := fastNarrowSum(dst, x, y); i < len(y); i++ {
		dst[i] = x[i] + float32(y[i])
	}
}

// Exp replaces each x by eˣ, to within 4e-7 of it from x = −87 to 88. Beyond those it may give 0 or ∞.
func Exp(x []float32) {
	for i := fastExp(x); i < len(x); i++ {
		x[i] = float32(math.Exp(float64(x[i])))
	}
}

// Steps are equal intervals from Low up, numbered from 1 to Count, at most 255. The first and last are endless.
type Steps struct {
	Low, PerUnit float64 // PerUnit is positive and finite
	Count        int
}

// Of returns the step that holds x, or 0 for NaN.
func (s Steps) Of(x float64) uint8 {
	switch at := (x - s.Low) * s.PerUnit; {
	case at >= float64(s.Count):
		return uint8(s.Count)
	case at >= 0:
		return uint8(at) + 1
	case at < 0:
		return 1
	}
	return 0
}

// Quantize sets dst[i] = s.Of(x[i]).
func (s Steps) Quantize(dst []uint8, x []float32) {
	dst = dst[:len(x)]
	for i := s.fastQuantize(dst, x); i < len(x); i++ {
		dst[i] = s.Of(float64(x[i]))
	}
}

// RowUnit is what the length of a table's rows must be a multiple of, for AddRows to be fast.
const RowUnit = 16

// AddRows adds to dst the rows of a table, each as long as dst, times their weights.
func AddRows(dst, weights []float64, table []float32) {
	table = table[:len(weights)*len(dst)]
	for i := fastAddRows(dst, weights, table); i < len(weights); i++ {
		for j, v := range table[i*len(dst):][:len(dst)] {
			dst[j] += weights[i] * float64(v)
		}
	}
}
