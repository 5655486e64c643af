package kriging

import (
	"context"
	"image"
	"math"
	"slices"

	"github.com/isoyeta/isoyeta/kriging/internal/blend"
	"github.com/isoyeta/isoyeta/kriging/internal/field"
)

// windowSide is the side, in cells, of the squares in which a mosaic fills a grid.
const windowSide = 256

// window is the wanted cells of one such square.
type window struct {
	locate func(col, row float64) [3]float64
	cells  []image.Point // row by row
	at     []vector
}

// fill works as [field.Evaluator.Fill] does.
func (z *mosaic) fill(ctx context.Context, cols, rows int, locate func(col, row float64) [3]float64,
	inside []bool, wantVariance bool, emit func(offset int, mean, variance []float64),
) error {
	across, down := (cols+windowSide-1)/windowSide, (rows+windowSide-1)/windowSide
	return inParallel(ctx, across*down, func(job int) error {
		w, left, top := window{locate: locate}, job%across*windowSide, job/across*windowSide
		for row := top; row < min(top+windowSide, rows); row++ {
			for col := left; col < min(left+windowSide, cols); col++ {
				if inside == nil || inside[row*cols+col] {
					w.cells = append(w.cells, image.Pt(col, row))
				}
			}
		}
		w.at = make([]vector, len(w.cells))
		for i, cell := range w.cells {
			w.at[i] = locate(float64(cell.X)+0.5, float64(cell.Y)+0.5)
		}
		mean, variance, err := z.fillWindow(ctx, &w, wantVariance)
		if err != nil {
			return err
		}
		for from, to := 0, 1; from < len(w.cells); from, to = to, to+1 {
			for to < len(w.cells) && w.cells[to] == w.cells[to-1].Add(image.Pt(1, 0)) {
				to++
			}
			emit(w.cells[from].Y*cols+w.cells[from].X, mean[from:to], variance[from:to])
		}
		return nil
	})
}

func (z *mosaic) fillWindow(ctx context.Context, w *window, wantVariance bool) (mean, variance []float64, err error) {
	mean, variance = make([]float64, len(w.cells)), make([]float64, len(w.cells))
	for i, p := range w.at {
		if !allFinite(p[:]...) { // off the projection
			mean[i], variance[i] = math.NaN(), math.NaN()
		}
	}
	for _, part := range z.tree.Share(w.at) {
		local, err := z.patches[part.Cube]()
		if err != nil {
			return nil, nil, err
		}
		if err := w.add(ctx, mean, part, local.evaluator, false); err != nil {
			return nil, nil, err
		}
	}
	if wantVariance {
		for _, part := range z.regions.tree.Share(w.at) {
			if err := w.add(ctx, variance, part, z.regions.field(part.Cube), true); err != nil {
				return nil, nil, err
			}
		}
	}
	return mean, variance, nil
}

// add adds a cube's share of a field's estimate, or of its variance, to each cell that it reaches.
func (w *window) add(ctx context.Context, sums []float64, part blend.Part, e *field.Evaluator, ofVariance bool) error {
	var box image.Rectangle
	for _, i := range part.Targets {
		box = box.Union(image.Rectangle{w.cells[i], w.cells[i].Add(image.Pt(1, 1))})
	}
	offset := func(i int) int { return (w.cells[i].Y-box.Min.Y)*box.Dx() + w.cells[i].X - box.Min.X }
	inside := make([]bool, box.Dx()*box.Dy())
	for _, i := range part.Targets {
		inside[offset(i)] = true
	}
	locate := func(col, row float64) [3]float64 { return w.locate(col+float64(box.Min.X), row+float64(box.Min.Y)) }
	return e.Fill(ctx, box.Dx(), box.Dy(), locate, inside, ofVariance, func(start int, run, variance []float64) {
		if ofVariance {
			run = variance
		}
		first, _ := slices.BinarySearchFunc(part.Targets, start, func(i, start int) int { return offset(i) - start })
		for k, v := range run {
			sums[part.Targets[first+k]] += part.Shares[first+k] * v
		}
	})
}
