package field

import (
	"context"
	"runtime"
	"slices"
	"sync"

	"github.com/isoyeta/isoyeta/internal/simd"
	"github.com/isoyeta/isoyeta/kriging/internal/dense"
)

const (
	chunkCells = 128 * 128 // the most cells that a goroutine holds at once
	tileCells  = 256 * 256 // grids up to this stay on the caller's goroutine: a server has other tiles for its cores
)

// Grid is the cells to evaluate.
type Grid struct {
	Cols, Rows int
	// Locate gives the position of a point of the grid, with cell centres at +0.5. It is
	// called concurrently; where it is smooth it is called seldom.
	Locate func(col, row float64) [3]float64
	Inside []bool // which cells are wanted; nil means all
	Tile   *Tile  // nil unless the grid is one
}

// grid is one call of Fill.
type grid struct {
	Grid
	emit  func(offset int, runs [][]float64)
	sum   *sum
	cover *cover // nil unless the variance is wanted, as one more channel
}

// level is a block on the way down, and what is known of its sums.
type level struct {
	block
	far     []float64 // each channel's sum so far, at the nodes
	floor   []float64 // for each channel, a lower bound of Σ|w·K| over that sum
	near    []int32   // the stations not yet in it
	drifted bool      // whether the drift is
}

// chunk is the results for a rectangle of cells, one channel after another.
type chunk struct {
	rect
	data []float64
}

// view returns a channel from the corner of r on.
func (c chunk) view(channel int, r rect) dense.Matrix {
	return matrix(c.data[channel*c.cells():], c.cols).From(r.row-c.row, r.col-c.col)
}

// put copies a channel's values at the cells of r.
func (c chunk) put(channel int, r rect, values []float64) {
	view := c.view(channel, r)
	for i := range r.rows {
		copy(view.Row(i, r.cols), values[i*r.cols:])
	}
}

// fill cuts the grid into chunks on the calling goroutine, and has them finished there or by workers.
func (g *grid) fill(ctx context.Context) error {
	if g.Cols <= 0 || g.Rows <= 0 {
		return ctx.Err()
	}
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	root := w.level(0)
	root.rect = rect{0, 0, g.Cols, g.Rows}
	if !g.wanted(root.rect) {
		return ctx.Err()
	}
	if g.Tile != nil {
		g.startAtTile(w, root)
	} else {
		g.sum.survey(&root.block, g.within(root.rect))
		g.sum.begin(root)
	}

	cores := runtime.GOMAXPROCS(0)
	if cores == 1 || root.cells() <= tileCells {
		g.divide(ctx, w, 0, func(l *level, depth int) { g.finish(w, l, depth) })
		return ctx.Err()
	}
	queue := make(chan *level, 4*cores)
	var workers sync.WaitGroup
	for range min(cores, root.cells()/chunkCells) {
		workers.Go(func() {
			w := workspaces.Get().(*workspace)
			defer workspaces.Put(w)
			for l := range queue {
				if ctx.Err() == nil {
					g.finish(w, l, 0)
				}
			}
		})
	}
	g.divide(ctx, w, 0, func(l *level, _ int) {
		queue <- &level{l.block, slices.Clone(l.far), slices.Clone(l.floor), slices.Clone(l.near), l.drifted}
	})
	close(queue)
	workers.Wait()
	return ctx.Err()
}

// divide halves the block at a depth until its parts are chunks.
func (g *grid) divide(ctx context.Context, w *workspace, depth int, finish func(l *level, depth int)) {
	l := w.level(depth)
	if ctx.Err() != nil {
		return
	}
	if l.cells() <= chunkCells {
		finish(l, depth)
		return
	}
	g.sum.absorb(w, l)
	for _, half := range l.halves() {
		if g.wanted(half) {
			g.handDown(w, w.level(depth+1), l, half)
			g.divide(ctx, w, depth+1, finish)
		}
	}
}

// finish evaluates and emits a chunk, using the workspace's levels below depth.
func (g *grid) finish(w *workspace, l *level, depth int) {
	channels := len(g.sum.weights)
	if g.cover != nil {
		channels++
	}
	out := chunk{l.rect, w.chunk.take(channels * l.cells())}
	g.fillSums(w, out, l, depth)
	if g.cover != nil {
		l.near = allStations(l.near, g.sum.points.Len())
		g.fillVariance(w, out, &l.block, l.near, depth)
	}
	runs := make([][]float64, channels)
	for row := out.row; row < out.row+out.rows; row++ {
		for col, end := out.col, out.col+out.cols; col < end; {
			offset := row*g.Cols + col
			n := end - col
			if g.Inside != nil {
				if change := simd.Index(g.Inside[offset:offset+n], !g.Inside[offset]); change > 0 {
					n = change
				}
			}
			if g.Inside == nil || g.Inside[offset] {
				for c := range runs {
					runs[c] = out.data[c*out.cells()+(row-out.row)*out.cols+col-out.col:][:n]
				}
				g.emit(offset, runs)
			}
			col += n
		}
	}
}

// wanted reports whether any cell of r is inside.
func (g *grid) wanted(r rect) bool {
	for row := r.row; row < r.row+r.rows; row++ {
		if g.Inside == nil || simd.Index(g.Inside[row*g.Cols+r.col:][:r.cols], true) >= 0 {
			return true
		}
	}
	return false
}
