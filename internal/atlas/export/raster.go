package export

import (
	"context"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
)

const (
	// asciiNoData is the lowest float32, which no layer takes as a value.
	asciiNoData = "-3.4028234663852886e+38"
	// A cell takes some three times more room as text than as a float32.
	asciiCellCost = 4
	tiffTile      = 256
)

// roundStep returns the least of 1, 2, 2.5 and 5 times a power of ten that is not below v.
func roundStep(v float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(v)))
	for _, m := range []float64{1, 2, 2.5, 5} {
		if m*power >= v {
			return m * power
		}
	}
	return 10 * power
}

func sides(g geo.Grid) (width, height float64) {
	return g.Bound.Max[0] - g.Bound.Min[0], g.Bound.Max[1] - g.Bound.Min[1]
}

// roundGrid is valueGrid, but where the user leaves all to it, cells are squares of a round
// size and their edges lie on its multiples.
func (r Request) roundGrid(longSide, maxCells int) (geo.Grid, error) {
	g, err := r.valueGrid(longSide, maxCells)
	if err != nil || r.Grid != (layer.GridRequest{CRS: r.Grid.CRS}) {
		return g, err
	}
	step := roundStep(max(sides(g)) / float64(longSide))
	round := g
	for i, count := range []*int{&round.Cols, &round.Rows} {
		low, high := math.Floor(g.Bound.Min[i]/step), math.Ceil(g.Bound.Max[i]/step)
		round.Bound.Min[i], round.Bound.Max[i], *count = low*step, high*step, int(high-low)
	}
	if round.Validate() != nil { // it has grown off the globe
		round = g
	}
	return round, nil
}

func planGeoTIFF(r Request) (Writer, error) {
	g, err := r.roundGrid(rasterLongSide, r.MaxCells)
	if err != nil {
		return nil, err
	}
	if stored := max(g.Cols, tiffTile) * max(g.Rows, tiffTile); stored > r.MaxCells {
		return nil, note.Refusef("size", "%d × %d cells, stored in tiles of %d a side, is over the limit of %d", g.Cols, g.Rows, tiffTile, r.MaxCells)
	}
	bands, source := r.source()
	opt := geo.GeoTIFFOptions{
		Classes:  r.View.Layer.Kind == layer.KindRegions,
		Metadata: map[string]string{"TITLE": r.View.Title.In(r.Lang), "LAYER": r.View.Layer.ID, "ATTRIBUTION": r.Attribution},
	}
	for name, value := range r.View.Settings {
		if name != "band" { // each band carries its own name
			opt.Metadata[strings.ToUpper(name)] = value
		}
	}
	return func(ctx context.Context, w io.WriteSeeker) error {
		return geo.WriteGeoTIFF(ctx, w, g, bands, source, opt)
	}, nil
}

// squareGrid lays a grid whose cells have one size both ways, in the units of its CRS.
func (r Request) squareGrid() (geo.Grid, error) {
	maxCells := r.MaxCells / asciiCellCost
	g, err := r.roundGrid(rasterLongSide, maxCells)
	if err != nil || isSquare(g) {
		return g, err
	}
	if r.Grid.Cell != "" {
		return g, note.Invalidf("cell", r.Grid.Cell, "degrees, as in 0.01deg, or a projected crs: an ASCII grid has square cells")
	}
	step := roundStep(max(sides(g)) / rasterLongSide)
	if r.Grid.Size != "" {
		longSide, err := strconv.Atoi(strings.TrimSpace(r.Grid.Size))
		if err != nil {
			return g, note.Invalidf("size", r.Grid.Size, "the longer side alone, or the proportions of the bounds: an ASCII grid has square cells")
		}
		step = max(sides(g)) / float64(longSide)
	}
	r.Grid.Size, r.Grid.Cell = "", strconv.FormatFloat(step, 'f', -1, 64)
	return r.valueGrid(rasterLongSide, maxCells)
}

// isSquare reports whether taking the cells' width for their height moves none by a thousandth of itself.
func isSquare(g geo.Grid) bool {
	width, height := sides(g)
	return math.Abs(height/(width/float64(g.Cols))-float64(g.Rows)) < 1e-3
}

// PRJ returns the text of the .prj file that goes with an ASCII grid, or "" for planar data.
func PRJ(r Request) (string, error) {
	g, err := r.squareGrid()
	return g.CRS.WKT(), err
}

// planASCII writes the first column as an Esri ASCII grid.
func planASCII(r Request) (Writer, error) {
	r.Columns = r.Columns[:1]
	g, err := r.squareGrid()
	return func(ctx context.Context, w io.WriteSeeker) error {
		width, _ := sides(g)
		text := fmt.Appendf(nil, "ncols %d\nnrows %d\nxllcorner %.14g\nyllcorner %.14g\ncellsize %.14g\nNODATA_value ",
			g.Cols, g.Rows, g.Bound.Min[0], g.Bound.Min[1], width/float64(g.Cols))
		noData := r.noDataText()
		text = append(text, noData+"\n"...)
		return r.eachStrip(ctx, g, func(_ int, values [][]float32) error {
			for i, v := range values[0] {
				switch value := float64(v); {
				case !output.Number(v).Known():
					text = append(text, noData...)
				case value == math.Trunc(value): // the point keeps readers from taking the grid for integers
					text = strconv.AppendFloat(text, value, 'f', 1, 32)
				default:
					text = strconv.AppendFloat(text, value, 'f', -1, 32)
				}
				if text = append(text, ' '); (i+1)%g.Cols == 0 {
					text[len(text)-1] = '\n'
				}
			}
			_, err := w.Write(text)
			text = text[:0]
			return err
		})
	}, err
}

// noDataText is the customary -9999, unless the layer's values come anywhere near it.
func (r Request) noDataText() string {
	if scale, err := r.View.Scale(layer.Style{}); err == nil {
		if low, high := scale.Range(); low >= 0 || low-10*(high-low) > -9999 {
			return "-9999.0"
		}
	}
	return asciiNoData
}
