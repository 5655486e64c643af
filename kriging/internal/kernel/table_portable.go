//go:build !amd64 || purego

package kernel

func (k Kernel) table(dst []float64, stride int, from, to Points) {
	k.plainTable(dst, stride, from, to)
}
