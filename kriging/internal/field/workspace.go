package field

import (
	"sync"

	"github.com/isoyeta/isoyeta/kriging/internal/dense"
	"github.com/isoyeta/isoyeta/kriging/internal/kernel"
)

const (
	epsilon = 0x1p-52
	batch   = 12 // stations whose kernels are tabled together: a leaf's table fits the first-level cache
)

// workspace is one goroutine's scratch memory.
type workspace struct {
	levels  []*level // one for each depth of the recursion
	stencil stencilCache

	sources, cells, gathered kernel.Points
	far                      []int32
	leaves                   []*cube

	table, weights, halfway, nodes, values, positions, chunk buffer
	clamped, features                                        buffer
	selection                                                selection
}

var workspaces = sync.Pool{New: func() any {
	return &workspace{sources: kernel.MakePoints(batch), cells: kernel.MakePoints(1), gathered: kernel.MakePoints(directCells)}
}}

func (w *workspace) level(depth int) *level {
	for len(w.levels) <= depth {
		w.levels = append(w.levels, new(level))
	}
	return w.levels[depth]
}

// buffer is a slice that is reused.
type buffer []float64

// take returns n entries, with whatever they held.
func (b *buffer) take(n int) []float64 {
	if len(*b) < n {
		*b = make([]float64, max(n, 2*len(*b)))
	}
	return (*b)[:n]
}

func (b *buffer) zeros(n int) []float64 {
	clear(b.take(n))
	return (*b)[:n]
}

func matrix(data []float64, stride int) dense.Matrix { return dense.Matrix{Data: data, Stride: stride} }

// asPoints views all the x, then all the y, then all the z as points.
func asPoints(xyz []float64) kernel.Points {
	n := len(xyz) / 3
	return kernel.Points{X: xyz[:n], Y: xyz[n : 2*n], Z: xyz[2*n:]}
}

func squaredDistance(points *kernel.Points, i int, p *[3]float64) float64 {
	x, y, z := points.X[i]-p[0], points.Y[i]-p[1], points.Z[i]-p[2]
	return x*x + y*y + z*z
}

func allStations(list []int32, n int) []int32 {
	list = list[:0]
	for i := range int32(n) {
		list = append(list, i)
	}
	return list
}
