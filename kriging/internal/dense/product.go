package dense

//go:generate go run -C ../asmgen . -set dense -pkg dense -out ../dense/avx2_amd64.s -stubs ../dense/avx2_amd64.go

// Band is the number of rows that the vector routines take in one pass.
const Band = 4

// Matrix is a row-major view: entry (i, j) is Data[i·Stride+j].
type Matrix struct {
	Data   []float64
	Stride int
}

// Vector returns x as a matrix of one row.
func Vector(x []float64) Matrix { return Matrix{x, len(x)} }

// From returns the view that starts at entry (i, j).
func (m Matrix) From(i, j int) Matrix { return Matrix{m.Data[i*m.Stride+j:], m.Stride} }

// Row returns the first n entries of row i.
func (m Matrix) Row(i, n int) []float64 { return m.Data[i*m.Stride:][:n] }

// MulAdd adds a·b to c, where a is m×k and b is k×n.
func MulAdd(c, a, b Matrix, m, k, n int) {
	if m > 0 && k > 0 && n > 0 {
		c.check(m, n)
		a.check(m, k)
		b.check(k, n)
		mulAdd(c, a, b, m, k, n)
	}
}

// AddSquares adds Σ weights[i]·b(i, j)² to each dst[j].
func AddSquares(dst, weights []float64, b Matrix) {
	if len(dst) > 0 && len(weights) > 0 {
		b.check(len(weights), len(dst))
		addSquares(dst, weights, b)
	}
}

// Forward continues the solution of L·x = z in place, for the n columns of z: rows before
// from are already solved, and rows from to to−1 become so. l starts at row from of L.
func Forward(l, z Matrix, from, to, n int) {
	if to > from && n > 0 {
		l.check(to-from, to)
		z.check(to, n)
		forward(l, z, from, to, n)
	}
}

// check panics unless the view holds rows×cols entries; the assembly checks no bounds.
func (m Matrix) check(rows, cols int) { _ = m.Data[(rows-1)*m.Stride+cols-1] }

// The portable twins of the assembly follow.

func plainMulAdd(c, a, b Matrix, m, k, n int) {
	for i := range m {
		combine(c.Row(i, n), 1, a.Row(i, k), b)
	}
}

func plainAddSquares(dst, weights []float64, b Matrix) {
	for i, w := range weights {
		for j, v := range b.Row(i, len(dst)) {
			dst[j] += w * v * v
		}
	}
}

func plainForward(l, z Matrix, from, to, n int) {
	for i := from; i < to; i++ {
		x, row := z.Row(i, n), l.Row(i-from, i+1)
		combine(x, -1, row[:i], z)
		reciprocal := 1 / row[i]
		for j := range x {
			x[j] *= reciprocal
		}
	}
}

// combine adds sign·Σ weights[i]·(row i of b) to dst, four rows at a time.
func combine(dst []float64, sign float64, weights []float64, b Matrix) {
	n, i := len(dst), 0
	for ; i+4 <= len(weights); i += 4 {
		w0, w1, w2, w3 := sign*weights[i], sign*weights[i+1], sign*weights[i+2], sign*weights[i+3]
		b0, b1, b2, b3 := b.Row(i, n), b.Row(i+1, n), b.Row(i+2, n), b.Row(i+3, n)
		for j := range dst {
			dst[j] += w0*b0[j] + w1*b1[j] + w2*b2[j] + w3*b3[j]
		}
	}
	for ; i < len(weights); i++ {
		for j, v := range b.Row(i, n) {
			dst[j] += sign * weights[i] * v
		}
	}
}
