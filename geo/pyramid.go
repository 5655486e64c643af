package geo

import (
	"context"
	"io"
	"math"
)

// tiffLevel is the full grid or one of its overviews.
type tiffLevel struct {
	cols, rows int
	start      int64 // of its first tile in the file
}

func (l tiffLevel) across() int { return ceilDiv(l.cols, tiffTile) }
func (l tiffLevel) down() int   { return ceilDiv(l.rows, tiffTile) }
func (l tiffLevel) tiles() int  { return l.across() * l.down() }

// levelsOf halves a grid until one tile holds it.
func levelsOf(g Grid) []tiffLevel {
	levels := []tiffLevel{{cols: g.Cols, rows: g.Rows}}
	for l := levels[0]; l.tiles() > 1; levels = append(levels, l) {
		l.cols, l.rows = ceilDiv(l.cols, 2), ceilDiv(l.rows, 2)
	}
	return levels
}

// sheet holds, by band, cells in rows of stride and how many of the grid's values each stands for.
type sheet struct {
	values, counts [][]float32
	stride         int
}

// pyramid writes tiles depth first, so that it holds one tile a level and one window of the grid.
type pyramid struct {
	w           io.WriteSeeker
	grid        Grid
	src         Source
	classes     bool
	levels      []tiffLevel
	windowLevel int     // the grid is read one tile of this level at a time
	sheets      []sheet // the window, then the tile in hand of each overview
	packed      []byte
}

func newPyramid(w io.WriteSeeker, g Grid, bands int, levels []tiffLevel, src Source, classes bool) *pyramid {
	p := &pyramid{w: w, grid: g, src: src, classes: classes, levels: levels, packed: make([]byte, 4*tiffTile*tiffTile*bands)}
	side := tiffTile
	for p.windowLevel < len(levels)-1 && 4*side*side*max(bands, 2) <= windowValues {
		p.windowLevel, side = p.windowLevel+1, 2*side
	}
	planes := func(cells int) [][]float32 {
		all := make([][]float32, bands)
		for i := range all {
			all[i] = make([]float32, cells)
		}
		return all
	}
	p.sheets = []sheet{{values: planes(min(side, g.Cols) * min(side, g.Rows))}}
	for range levels[1:] {
		p.sheets = append(p.sheets, sheet{planes(tiffTile * tiffTile), planes(tiffTile * tiffTile), tiffTile})
	}
	return p
}

// write writes tile (x, y) of a level and all beneath it, and reduces it into the level above.
func (p *pyramid) write(ctx context.Context, level, x, y int) error {
	l := p.levels[level]
	if x >= l.across() || y >= l.down() {
		return nil
	}
	if level == p.windowLevel {
		if err := p.read(ctx, x, y); err != nil {
			return err
		}
	}
	var col, row int
	if level == 0 {
		col, row = x%(1<<p.windowLevel)*tiffTile, y%(1<<p.windowLevel)*tiffTile
	} else {
		for i := range 4 {
			if err := p.write(ctx, level-1, 2*x+i%2, 2*y+i/2); err != nil {
				return err
			}
		}
	}
	s := p.sheets[level]
	b := block{col, row, col + min(tiffTile, l.cols-x*tiffTile), row + min(tiffTile, l.rows-y*tiffTile)}
	if level+1 < len(p.levels) {
		for band := range s.values {
			p.halve(level, band, b, (y%2*tiffTile+x%2)*tiffTile/2)
		}
	}
	packTile(p.packed, s.values, s.stride, b)
	if _, err := p.w.Seek(l.start+int64(y*l.across()+x)*int64(len(p.packed)), io.SeekStart); err != nil {
		return err
	}
	_, err := p.w.Write(p.packed)
	return err
}

func (p *pyramid) read(ctx context.Context, x, y int) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	side := tiffTile << p.windowLevel
	window := p.grid.Window(x*side, y*side, min(side, p.grid.Cols-x*side), min(side, p.grid.Rows-y*side))
	s := &p.sheets[0]
	s.stride = window.Cols
	for i := range s.values {
		s.values[i] = s.values[i][:window.Cols*window.Rows]
		setNoData(s.values[i])
	}
	return p.src(ctx, window, s.values)
}

// halve reduces each 2 × 2 cells of a block to one of the level above, from its cell first on.
// Weighing by counts makes that the mean of the grid's own values.
func (p *pyramid) halve(level, band int, b block, first int) {
	from, to := p.sheets[level], p.sheets[level+1]
	width := b.col1 - b.col0
	for row := b.row0; row < b.row1; row += 2 {
		var sums, counts [tiffTile / 2]float64
		for r := row; r < min(row+2, b.row1); r++ {
			start := r*from.stride + b.col0
			for i, v := range from.values[band][start:][:width] {
				value, count := float64(v), 1.0
				if math.IsNaN(value) || p.classes && counts[i/2] > 0 {
					continue
				}
				if level > 0 {
					count = float64(from.counts[band][start+i])
				}
				sums[i/2] += value * count
				counts[i/2] += count
			}
		}
		at := first + (row-b.row0)/2*tiffTile
		means, totals := to.values[band][at:], to.counts[band][at:]
		for i := range ceilDiv(width, 2) {
			means[i], totals[i] = float32(math.NaN()), float32(counts[i])
			if counts[i] > 0 {
				means[i] = float32(sums[i] / counts[i])
			}
		}
	}
}
