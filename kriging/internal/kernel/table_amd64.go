//go:build amd64 && !purego

package kernel

import "golang.org/x/sys/cpu"

// table calls each routine by name: through a function value its arguments would escape to the heap.
func (k Kernel) table(dst []float64, stride int, from, to Points) {
	m, n := from.Len(), to.Len()
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		k.plainTable(dst, stride, from, to)
	case k.Shape == Exponential:
		exponentialAVX2(&dst[0], stride, &from.X[0], &from.Y[0], &from.Z[0], m, &to.X[0], &to.Y[0], &to.Z[0], n, k.Exponent)
	case k.Shape == Gaussian:
		gaussianAVX2(&dst[0], stride, &from.X[0], &from.Y[0], &from.Z[0], m, &to.X[0], &to.Y[0], &to.Z[0], n, k.Exponent)
	case k.Shape == Spherical:
		sphericalAVX2(&dst[0], stride, &from.X[0], &from.Y[0], &from.Z[0], m, &to.X[0], &to.Y[0], &to.Z[0], n, k.Exponent)
	case k.Shape == Matern15:
		matern15AVX2(&dst[0], stride, &from.X[0], &from.Y[0], &from.Z[0], m, &to.X[0], &to.Y[0], &to.Z[0], n, k.Exponent)
	case k.Shape == Matern25:
		matern25AVX2(&dst[0], stride, &from.X[0], &from.Y[0], &from.Z[0], m, &to.X[0], &to.Y[0], &to.Z[0], n, k.Exponent)
	case k.Shape == Pool:
		poolAVX2(&dst[0], stride, &from.X[0], &from.Y[0], &from.Z[0], m, &to.X[0], &to.Y[0], &to.Z[0], n, k.Exponent)
	case k.Shape == Power && k.Exponent == 1:
		linearAVX2(&dst[0], stride, &from.X[0], &from.Y[0], &from.Z[0], m, &to.X[0], &to.Y[0], &to.Z[0], n, k.Exponent)
	case k.Shape == Power:
		powerAVX2(&dst[0], stride, &from.X[0], &from.Y[0], &from.Z[0], m, &to.X[0], &to.Y[0], &to.Z[0], n, k.Exponent)
	default:
		k.plainTable(dst, stride, from, to)
	}
}
