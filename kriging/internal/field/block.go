package field

import (
	"math"

	"github.com/isoyeta/isoyeta/kriging/internal/kernel"
)

// rect is a rectangle of cells.
type rect struct{ col, row, cols, rows int }

func (r rect) cells() int { return r.cols * r.rows }

// block is a rectangle of cells and where it lies among the stations.
type block struct {
	rect
	xyz      [3 * fineNodes]float64 // the positions of its nodes
	centre   [3]float64
	radius   float64 // from the centre to the farthest node
	smooth   bool    // the nodes show its shape, so centre and radius hold for every cell
	resolved bool    // the cells' positions may be interpolated from the nodes'
}

// bulge allows for cells that lie a little farther from the centre than any node.
const bulge = 1.05

func (b *block) nodes() kernel.Points { return asPoints(b.xyz[:]) }

// survey locates the block's nodes, by their shares of its sides, and finds out how well they describe it.
func (s *sum) survey(b *block, within func(x, y float64) [3]float64) {
	const (
		smoothShare   = 1e-3 // of the radius
		resolvedShare = 1e-5
	)
	for i := range fineNodes {
		b.nodes().Set(i, within(fine.nodes[i%fineOrder], fine.nodes[i/fineOrder]))
	}
	b.measure()
	var tail, size float64
	for axis, centre := range b.centre {
		tail += fine.tail(b.xyz[axis*fineNodes:])
		size += math.Abs(centre) + b.radius
	}
	tail -= 8 * epsilon * size
	b.smooth = tail <= smoothShare*b.radius
	b.resolved = tail <= min(resolvedShare*b.radius, s.displacement)
}

// within locates points by their shares of the way from a rectangle's first cell to its last.
func (g *grid) within(r rect) func(x, y float64) [3]float64 {
	return func(x, y float64) [3]float64 {
		return g.Locate(float64(r.col)+x*float64(r.cols-1)+0.5, float64(r.row)+y*float64(r.rows-1)+0.5)
	}
}

// locateAll calls locate for each node of the basis, or with none for each cell.
func (g *grid) locateAll(dst kernel.Points, r rect, at *basis) {
	cols, rows := r.cols, r.rows
	if at != nil {
		cols, rows = at.order, at.order
	}
	for i := range rows {
		row := place(at, r.row, r.row+r.rows, i) + 0.5
		for j := range cols {
			dst.Set(i*cols+j, g.Locate(place(at, r.col, r.col+r.cols, j)+0.5, row))
		}
	}
}

func (b *block) measure() {
	const middle = (fineOrder/2 - 1) * (fineOrder + 1) // and its mirror image, on the diagonal
	for axis := range b.centre {
		x := b.xyz[axis*fineNodes:]
		b.centre[axis] = (x[middle] + x[fineNodes-1-middle]) / 2
	}
	nodes, farthest := b.nodes(), 0.0
	for i := range fineNodes {
		if d := squaredDistance(&nodes, i, &b.centre); d > farthest {
			farthest = d
		}
	}
	b.radius = math.Sqrt(farthest)
}

// halves cuts the side that is longer among the stations, so that blocks tend to squares there.
func (b *block) halves() [2]rect {
	const middle = (fineOrder/2 - 1) * (fineOrder + 1)
	wide := b.cols >= b.rows
	if b.smooth && b.cols > 1 && b.rows > 1 {
		nodes := b.nodes()
		p := nodes.At(middle)
		wide = squaredDistance(&nodes, middle+1, &p) >= squaredDistance(&nodes, middle+fineOrder, &p)
	}
	first, second := b.rect, b.rect
	if wide {
		first.cols = half(b.cols)
		second.col, second.cols = b.col+first.cols, b.cols-first.cols
	} else {
		first.rows = half(b.rows)
		second.row, second.rows = b.row+first.rows, b.rows-first.rows
	}
	return [2]rect{first, second}
}

// half returns about n/2, rounded so that most blocks have the same few sizes and fill whole vectors.
func half(n int) int {
	unit := 1
	for unit*8 <= n {
		unit *= 2
	}
	return (n/2 + unit/2) / unit * unit
}

// descend makes child the given half of parent. It returns the stencil between their nodes; the other is nil.
func (g *grid) descend(w *workspace, child, parent *block, half rect) (across, down *stencil) {
	if half.cols < parent.cols {
		across = w.stencil.get(stencilKey{fine, fine, parent.cols, half.col - parent.col, half.col - parent.col + half.cols})
	} else {
		down = w.stencil.get(stencilKey{fine, fine, parent.rows, half.row - parent.row, half.row - parent.row + half.rows})
	}
	child.rect = half
	if parent.resolved {
		child.interpolate(w, parent, across, down)
	} else {
		g.sum.survey(child, g.within(half))
	}
	return across, down
}

// interpolate places the block's nodes within a resolved parent.
func (b *block) interpolate(w *workspace, parent *block, across, down *stencil) {
	for at := 0; at < len(b.xyz); at += fineNodes {
		w.resample(matrix(b.xyz[at:], fineOrder), parent.xyz[at:], across, down)
	}
	b.smooth, b.resolved = true, true
	b.measure()
}

// positions returns where the block's nodes of a basis lie, or with none its cells. They last until the next call.
func (g *grid) positions(w *workspace, b *block, at *basis) kernel.Points {
	across, down := w.stencils(b.rect, fine, at)
	n := across.targets * down.targets
	xyz := w.positions.take(3 * n)
	if !b.resolved {
		g.locateAll(asPoints(xyz), b.rect, at)
		return asPoints(xyz)
	}
	for axis := range 3 {
		w.resample(matrix(xyz[axis*n:], across.targets), b.xyz[axis*fineNodes:], across, down)
	}
	return asPoints(xyz)
}
