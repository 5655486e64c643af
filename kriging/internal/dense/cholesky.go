// Package dense factors and solves symmetric positive definite systems.
package dense

import (
	"fmt"
	"math"
)

// PivotError reports a matrix that is not positive definite.
type PivotError struct {
	Row   int     // where the factorisation stopped, from 0
	Pivot float64 // what was left of that row's diagonal
}

func (e *PivotError) Error() string {
	return fmt.Sprintf("matrix is not positive definite: pivot %g in row %d", e.Pivot, e.Row)
}

// Dot returns Σ a[i]·b[i].
func Dot(a, b []float64) (s float64) {
	for i, v := range a {
		s += v * b[i]
	}
	return s
}

// Cholesky replaces the lower triangle of the row-major n×n matrix a by L, where a = L·Lᵀ.
// The upper triangle is neither read nor kept.
func Cholesky(a []float64, n int) error {
	for i := range n {
		r := a[i*n:]
		for j := range i {
			r[j] = (r[j] - Dot(r[:j], a[j*n:])) / a[j*n+j]
		}
		d := r[i] - Dot(r[:i], r)
		if !(d > 0) {
			return &PivotError{i, d}
		}
		r[i] = math.Sqrt(d)
	}
	return nil
}

// SolveLower replaces each of the nrhs vectors in b, stored one after another, by L⁻¹·b.
func SolveLower(l []float64, n int, b []float64, nrhs int) {
	for r := range nrhs {
		x := b[r*n:]
		for i := range n {
			x[i] = (x[i] - Dot(x[:i], l[i*n:])) / l[i*n+i]
		}
	}
}

// Solve replaces b by (L·Lᵀ)⁻¹·b.
func Solve(l []float64, n int, b []float64) {
	SolveLower(l, n, b, 1)
	for i := n - 1; i >= 0; i-- {
		b[i] /= l[i*n+i]
		for j := range i {
			b[j] -= b[i] * l[i*n+j]
		}
	}
}

// InverseDiagonal returns the diagonal of (L·Lᵀ)⁻¹.
func InverseDiagonal(l []float64, n int) []float64 {
	d, x := make([]float64, n), make([]float64, n)
	for j := range n {
		x[j] = 1 / l[j*n+j]
		for i := j + 1; i < n; i++ {
			x[i] = -Dot(x[j:i], l[i*n+j:]) / l[i*n+i]
		}
		d[j] = Dot(x[j:], x[j:])
	}
	return d
}
