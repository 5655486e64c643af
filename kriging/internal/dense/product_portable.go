//go:build !amd64 || purego

package dense

func mulAdd(c, a, b Matrix, m, k, n int)          { plainMulAdd(c, a, b, m, k, n) }
func addSquares(dst, weights []float64, b Matrix) { plainAddSquares(dst, weights, b) }
func forward(l, z Matrix, from, to, n int)        { plainForward(l, z, from, to, n) }
