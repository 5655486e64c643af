//go:build !amd64 || purego

package simd

func fastNarrow([]float32, []float64) int               { return 0 }
func fastNarrowSum([]float32, []float32, []float64) int { return 0 }
func fastExp([]float32) int                             { return 0 }
func (Steps) fastQuantize([]uint8, []float32) int       { return 0 }
func fastAddRows([]float64, []float64, []float32) int   { return 0 }
