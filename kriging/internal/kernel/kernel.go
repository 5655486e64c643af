// Package kernel evaluates covariance functions between a point and many others,
// with AVX2 where the processor has it and plain Go elsewhere.
package kernel

import "math"

//go:generate go run -C ../asmgen . -set kernel -pkg kernel -out ../kernel/avx2_amd64.s -stubs ../kernel/avx2_amd64.go

// Shape is a family of covariance functions of the distance h, with unit sill and unit range.
type Shape int

// The shapes, in the conventions of gstat.
const (
	Exponential Shape = iota // exp(−h)
	Gaussian                 // exp(−h²)
	Spherical                // 1 − 1.5h + 0.5h³ up to h = 1, then 0
	Matern15                 // (1 + h)·exp(−h)
	Matern25                 // (1 + h + h²/3)·exp(−h)
	Power                    // −h^Exponent; positive definite only for weights that sum to zero
	Pool                     // 1/(1 + h²)², a positive weight for pooling stations
)

// Kernel is one covariance function. Its methods are safe for concurrent use.
type Kernel struct {
	Shape    Shape
	Exponent float64 // of Power, in (0, 2]
}

// Points are positions in units of the range, already rotated and stretched for
// anisotropy. The three slices have one length; Z is all zero for planar data.
type Points struct{ X, Y, Z []float64 }

// MakePoints returns n points at the origin.
func MakePoints(n int) Points {
	all := make([]float64, 3*n)
	return Points{all[:n:n], all[n : 2*n : 2*n], all[2*n:]}
}

// Len returns the number of points.
func (p Points) Len() int { return len(p.X) }

// At returns point i.
func (p Points) At(i int) [3]float64 { return [3]float64{p.X[i], p.Y[i], p.Z[i]} }

// Set moves point i.
func (p Points) Set(i int, to [3]float64) { p.X[i], p.Y[i], p.Z[i] = to[0], to[1], to[2] }

// Slice returns points from to to−1, sharing their memory.
func (p Points) Slice(from, to int) Points { return Points{p.X[from:to], p.Y[from:to], p.Z[from:to]} }

// At returns the kernel at distance h.
func (k Kernel) At(h float64) float64 {
	switch k.Shape {
	case Exponential:
		return math.Exp(-h)
	case Gaussian:
		return math.Exp(-h * h)
	case Spherical:
		h = min(h, 1)
		return (1 - h) * (1 - h) * (1 + h/2)
	case Matern15:
		return (1 + h) * math.Exp(-h)
	case Matern25:
		return (1 + h + h*h/3) * math.Exp(-h)
	case Power:
		return -math.Pow(h, k.Exponent)
	case Pool:
		return 1 / ((1 + h*h) * (1 + h*h))
	}
	panic("kernel: unknown shape")
}

// Row sets dst[i] = K(|p − pts[i]|) for every point.
func (k Kernel) Row(dst []float64, p [3]float64, pts Points) {
	k.Table(dst, 0, Points{p[0:1], p[1:2], p[2:3]}, pts)
}

// Table sets dst[i·stride+j] = K(|from[i] − to[j]|) for every pair. It is fastest when to is the longer.
func (k Kernel) Table(dst []float64, stride int, from, to Points) {
	m, n := from.Len(), to.Len()
	if m == 0 || n == 0 {
		return
	}
	// The assembly checks no bounds.
	_, _, _, _, _, _ = dst[(m-1)*stride], dst[(m-1)*stride+n-1], from.Y[m-1], from.Z[m-1], to.Y[n-1], to.Z[n-1]
	k.table(dst, stride, from, to)
}

// plainTable is the portable twin of the assembly.
func (k Kernel) plainTable(dst []float64, stride int, from, to Points) {
	for i := range from.X {
		for j := range to.X {
			x, y, z := to.X[j]-from.X[i], to.Y[j]-from.Y[i], to.Z[j]-from.Z[i]
			dst[i*stride+j] = k.At(math.Sqrt(x*x + y*y + z*z))
		}
	}
}
