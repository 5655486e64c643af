package geo

import (
	"context"
	"math"

	"github.com/isoyeta/isoyeta/internal/note"
)

// Band names one quantity of a grid.
type Band struct{ Name, Unit string }

// Source fills one slice per band, row by row, with the values of a window of a grid.
// The slices arrive full of NaN and are reused once it returns.
type Source func(ctx context.Context, window Grid, bands [][]float32) error

// windowValues bounds the values, over all bands, that a writer asks for at once.
const windowValues = 4 << 20

func validateOutput(g Grid, bands []Band) error {
	if len(bands) == 0 {
		return note.Errorf("no bands to write")
	}
	return g.Validate()
}

// eachWindow reads g in windows, so that visit meets the cells in row-major order.
func eachWindow(ctx context.Context, g Grid, bands int, src Source, visit func(b block, values [][]float32) error) error {
	cells := max(1, windowValues/max(bands, 2))
	cols := min(cells, g.Cols)
	rows := min(cells/cols, g.Rows)
	values := make([][]float32, bands)
	for i := range values {
		values[i] = make([]float32, cols*rows)
	}
	for row := 0; row < g.Rows; row += rows {
		for col := 0; col < g.Cols; col += cols {
			if err := ctx.Err(); err != nil {
				return err
			}
			window := g.Window(col, row, min(cols, g.Cols-col), min(rows, g.Rows-row))
			for i := range values {
				values[i] = values[i][:window.Cols*window.Rows]
				setNoData(values[i])
			}
			if err := src(ctx, window, values); err != nil {
				return err
			}
			if err := visit(block{col, row, col + window.Cols, row + window.Rows}, values); err != nil {
				return err
			}
		}
	}
	return nil
}

func setNoData(v []float32) {
	v[0] = float32(math.NaN())
	for n := 1; n < len(v); n *= 2 {
		copy(v[n:], v[:n])
	}
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
