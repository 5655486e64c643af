// Package field evaluates sums of kernels, and the kriging variance, at points and on grids.
//
// A grid is halved again and again into blocks. Stations far from a block make a smooth
// sum over it, which is taken on Chebyshev nodes and handed down to the halves; only the
// near ones are summed cell by cell (farsum.go). Map tiles start from the far sums of the
// tiles above them (pyramid.go).
//
// The variance is one smooth function of position, whatever the grid: a blend of local
// kriging systems (cover.go, patch.go), each of which is an upper bound of the global
// variance. On a grid it is interpolated wherever that is accurate (variance.go).
package field

import (
	"context"
	"math"
	"sync"

	"github.com/isoyeta/isoyeta/kriging/internal/kernel"
)

// Field is a solved kriging model.
type Field struct {
	Kernel    kernel.Kernel
	Points    kernel.Points
	Sill      float64
	Weights   []float64    // value = Σ Weights[i]·K + drift; the sill is already in them
	Drift     [4]float64   // c + a·x + b·y + c·z
	DriftAxes [][3]float64 // nil, or the two directions of a linear drift, for the variance
	Noise     []float64    // each station's addition to the diagonal: nugget + error + jitter
	Nugget    float64      // the target's own
}

// Evaluator evaluates a Field. It is safe for concurrent use.
type Evaluator struct {
	direct sum
	fast   func() *sum
	cover  func() *cover
}

// New returns an evaluator that shares f's slices. It does no work until it is asked for something.
func New(f Field) *Evaluator {
	e := &Evaluator{direct: sum{kernel: f.Kernel, points: f.Points, weights: [][]float64{f.Weights}, drift: f.Drift}}
	e.fast = sync.OnceValue(func() *sum { return e.direct.within(valueTolerance * e.spread(f)) })
	e.cover = sync.OnceValue(func() *cover { return newCover(f) })
	return e
}

// valueTolerance is what one block may add to a value's error, as a share of the data's
// spread. The estimate it limits is cautious, and a tenfold margin is left for the levels to add up.
const valueTolerance = 1e-4

// spread returns the mean absolute deviation of the data, recovered at a sample of the stations.
// Unlike a standard deviation, one outlier in the sample cannot inflate it much.
func (e *Evaluator) spread(f Field) float64 {
	const sample = 128
	n := f.Points.Len()
	data := make([]float64, min(n, sample))
	var mean, deviation float64
	for j := range data {
		i := j * n / len(data)
		data[j] = e.Value(f.Points.At(i))
		if f.Sill > 0 && f.Noise != nil {
			data[j] += f.Noise[i] * f.Weights[i] / f.Sill
		}
		mean += data[j] / float64(len(data))
	}
	for _, v := range data {
		deviation += math.Abs(v-mean) / float64(len(data))
	}
	return deviation
}

// Value returns the direct sum at p.
func (e *Evaluator) Value(p [3]float64) float64 {
	var value [1]float64
	e.direct.at(value[:], p)
	return value[0]
}

// At returns the direct sum at p and the variance that Fill maps, which includes the nugget.
func (e *Evaluator) At(p [3]float64) (value, variance float64) {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	target := w.cells.Slice(0, 1)
	target.Set(0, p)
	var out [1]float64
	e.cover().variances(w, out[:], target)
	return e.Value(p), out[0]
}

// Fill is FillGrid for a grid that is no tile.
func (e *Evaluator) Fill(ctx context.Context, cols, rows int, locate func(col, row float64) [3]float64,
	inside []bool, wantVariance bool, emit func(offset int, value, variance []float64),
) error {
	return e.FillGrid(ctx, Grid{Cols: cols, Rows: rows, Locate: locate, Inside: inside}, wantVariance, emit)
}

// FillGrid evaluates a grid. emit receives each wanted cell once, in runs along a row from a
// row-major offset; it is called concurrently and may overwrite its slices but not keep them.
// variance is nil unless wanted. A cell's result depends neither on Inside nor on the number of cores.
func (e *Evaluator) FillGrid(ctx context.Context, cells Grid, wantVariance bool, emit func(offset int, value, variance []float64)) error {
	g := grid{Grid: cells, sum: e.fast()}
	g.emit = func(offset int, runs [][]float64) { emit(offset, runs[0], nil) }
	if wantVariance {
		g.cover = e.cover()
		g.emit = func(offset int, runs [][]float64) { emit(offset, runs[0], runs[1]) }
	}
	return g.fill(ctx)
}
