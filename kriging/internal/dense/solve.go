package dense

import "gonum.org/v1/gonum/floats"

// Dot returns Σ a[i]·b[i]; b may be the longer.
func Dot(a, b []float64) float64 { return floats.Dot(a, b[:len(a)]) }

// SolveLower replaces each of the nrhs vectors in b, stored one after another, by L⁻¹·b.
func SolveLower(l []float64, n int, b []float64, nrhs int) {
	vectors := Matrix{b, n}
	if nrhs <= 2 { // too few to pay for a strip
		for r := range nrhs {
			x := vectors.Row(r, n)
			for i := range x {
				x[i] = (x[i] - Dot(x[:i], l[i*n:])) / l[i*n+i]
			}
		}
		return
	}
	eachPanel(nrhs, n, func(p *panel) {
		for v := range p.count {
			z, _, _ := p.strip(v / stripWidth)
			for i, x := range vectors.Row(p.first+v, n) {
				z.Data[i*stripWidth+v%stripWidth] = x
			}
		}
		p.forward(Matrix{l, n}, 0, 0, n)
		for v := range p.count {
			z, _, _ := p.strip(v / stripWidth)
			x := vectors.Row(p.first+v, n)
			for i := range x {
				x[i] = z.Data[i*stripWidth+v%stripWidth]
			}
		}
	})
}

// Solve replaces b by (L·Lᵀ)⁻¹·b.
func Solve(l []float64, n int, b []float64) {
	SolveLower(l, n, b, 1)
	for i := n - 1; i >= 0; i-- {
		b[i] /= l[i*n+i]
		floats.AddScaled(b[:i], -b[i], l[i*n:][:i])
	}
}

// InverseDiagonal returns the diagonal of (L·Lᵀ)⁻¹: the squared lengths of the columns of L⁻¹.
func InverseDiagonal(l []float64, n int) []float64 {
	diagonal, ones := make([]float64, n), make([]float64, n)
	floats.AddConst(1, ones)
	eachPanel(n, n, func(p *panel) {
		for v := range p.count {
			z, _, _ := p.strip(v / stripWidth)
			z.Data[(p.first+v)*stripWidth+v%stripWidth] = 1
		}
		p.forward(Matrix{l, n}, p.first, p.first, n)
		for s := range p.strips() {
			z, first, count := p.strip(s)
			AddSquares(diagonal[first:first+count], ones[first:], z.From(first, 0))
		}
	})
	return diagonal
}
