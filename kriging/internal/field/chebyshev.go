package field

import (
	"math"

	"github.com/isoyeta/isoyeta/kriging/internal/dense"
)

// basis is polynomial interpolation on Chebyshev points of the second kind, in barycentric
// form (Berrut and Trefethen, SIAM Review 46, 2004). Values on a block are order×order, row-major.
type basis struct {
	order int
	nodes []float64 // from 0 to 1
	last  []float64 // two rows, which give the two highest Chebyshev coefficients
	lastT []float64 // their transpose
}

const (
	fineOrder   = 12 // for sums and positions
	coarseOrder = 8  // for the variance, whose nodes cost more and which needs fewer digits
	fineNodes   = fineOrder * fineOrder
)

var fine, coarse = newBasis(fineOrder), newBasis(coarseOrder)

func newBasis(order int) *basis {
	b := &basis{order, make([]float64, order), make([]float64, 2*order), make([]float64, 2*order)}
	degree := float64(order - 1)
	for i := range order {
		angle := math.Pi * float64(i) / degree
		b.nodes[i] = (1 - math.Cos(angle)) / 2
		for k := range 2 {
			c := math.Abs(b.weight(i)) * math.Cos((degree-float64(k))*angle) * float64(1+k) / degree
			b.last[k*order+i], b.lastT[2*i+k] = c, c
		}
	}
	return b
}

func (b *basis) weight(i int) float64 {
	w := float64(1 - 2*(i%2))
	if i == 0 || i == b.order-1 {
		return w / 2
	}
	return w
}

// lagrange sets row[i] to the share of node i in the interpolant at t.
func (b *basis) lagrange(row []float64, t float64) {
	var total float64
	for i, node := range b.nodes {
		if t == node {
			clear(row)
			row[i] = 1
			return
		}
		row[i] = b.weight(i) / (t - node)
		total += row[i]
	}
	for i := range row {
		row[i] /= total
	}
}

// tail estimates the error of interpolating values: the largest two highest coefficients
// along any row, plus those along any column. It is NaN if a value is.
func (b *basis) tail(values []float64) float64 {
	var across, down [2 * fineOrder]float64
	n := b.order
	dense.MulAdd(matrix(across[:], 2), matrix(values, n), matrix(b.lastT, 2), n, n, 2)
	dense.MulAdd(matrix(down[:], n), matrix(b.last, n), matrix(values, n), 2, n, n)
	var x, y float64
	for i := range n {
		x = max(x, math.Abs(across[2*i])+math.Abs(across[2*i+1]))
		y = max(y, math.Abs(down[i])+math.Abs(down[n+i]))
	}
	return x + y
}

// stencil takes the values at the nodes of one side of a block to other places along it.
type stencil struct {
	order, targets     int
	matrix, transposed []float64 // targets×order and order×targets
}

// stencilKey describes a stencil. Nodes run from the first cell's centre to the last's.
type stencilKey struct {
	source, target *basis // no target means every cell
	length         int    // of the side, in cells
	from, to       int    // the cells that the targets span
}

// stencilCache keeps stencils, since a grid's blocks come in few sizes.
type stencilCache struct {
	known   map[stencilKey]*stencil
	entries int
}

func (c *stencilCache) get(key stencilKey) *stencil {
	const mostEntries = 1 << 18
	if s := c.known[key]; s != nil {
		return s
	}
	order, n := key.source.order, key.to-key.from
	if key.target != nil {
		n = key.target.order
	}
	s := &stencil{order, n, make([]float64, n*order), make([]float64, n*order)}
	for j := range n {
		row := s.matrix[j*order:][:order]
		key.source.lagrange(row, place(key.target, key.from, key.to, j)/float64(max(1, key.length-1)))
		for i, v := range row {
			s.transposed[i*n+j] = v
		}
	}
	if c.known == nil || c.entries > mostEntries {
		c.known, c.entries = map[stencilKey]*stencil{}, 0
	}
	c.known[key] = s
	c.entries += 2 * n * order
	return s
}

// place returns where node j of cells from to to−1 lies, counted in cells; with no basis, cell j.
func place(b *basis, from, to, j int) float64 {
	if b == nil {
		return float64(from + j)
	}
	return float64(from) + b.nodes[j]*float64(to-from-1)
}

// resample interpolates one channel of values at nodes into dst. A nil stencil leaves its direction as it is.
func (w *workspace) resample(dst dense.Matrix, values []float64, across, down *stencil) {
	product := func(c, a, b dense.Matrix, m, k, n int) {
		// Rows are cleared and summed while they fit the first-level cache.
		const cached = 2048
		for from, rows := 0, max(1, cached/n/dense.Band)*dense.Band; from < m; from += rows {
			part, rows := c.From(from, 0), min(rows, m-from)
			if c.Stride == n {
				clear(part.Data[:rows*n])
			} else {
				for i := range rows {
					clear(part.Row(i, n))
				}
			}
			dense.MulAdd(part, a.From(from, 0), b, rows, k, n)
		}
	}
	if across == nil {
		n := down.order
		product(dst, matrix(down.matrix, n), matrix(values, n), down.targets, n, n)
		return
	}
	n, cols := across.order, across.targets
	if down == nil {
		product(dst, matrix(values, n), matrix(across.transposed, cols), n, n, cols)
		return
	}
	halfway := matrix(w.halfway.take(n*cols), cols)
	product(halfway, matrix(values, n), matrix(across.transposed, cols), n, n, cols)
	product(dst, matrix(down.matrix, n), halfway, down.targets, n, cols)
}

// stencils returns the stencils from the nodes of a whole block to other nodes of it, or to its cells.
func (w *workspace) stencils(r rect, source, target *basis) (across, down *stencil) {
	return w.stencil.get(stencilKey{source, target, r.cols, 0, r.cols}), w.stencil.get(stencilKey{source, target, r.rows, 0, r.rows})
}
