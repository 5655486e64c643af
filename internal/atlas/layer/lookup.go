package layer

import (
	"context"
	"math"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/kriging"
)

// Lookup is a Surface that has a value, or NaN, at each lon/lat and no interval.
type Lookup func(lonlat orb.Point) float64

// At returns the value at a place.
func (f Lookup) At(lonlat orb.Point) kriging.Prediction {
	return kriging.Prediction{Value: f(lonlat), SD: math.NaN(), Lower: math.NaN(), Upper: math.NaN()}
}

// Fill looks up the centre of each cell.
func (f Lookup) Fill(ctx context.Context, g geo.Grid, inside []bool, out kriging.Bands) error {
	Clear(out)
	for row := 0; row < g.Rows && ctx.Err() == nil; row++ {
		for col := range g.Cols {
			if i := row*g.Cols + col; inside == nil || inside[i] {
				out.Value[i] = float32(f(g.CRS.ToLonLat(g.Center(col, row))))
			}
		}
	}
	return ctx.Err()
}

// Clear sets every cell of every band to no data.
func Clear(b kriging.Bands) {
	for _, band := range [][]float32{b.Value, b.SD, b.Lower, b.Upper} {
		fillNoData(band)
	}
}
