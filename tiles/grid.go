// Package tiles turns rasters into map pictures: tile geometry, colour scales,
// PNG images and legends.
package tiles

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/maptile"

	"github.com/isoyeta/isoyeta/geo"
)

// Size is the side of a tile in pixels, on a screen of ordinary density.
const Size = 256

// halfWorld is the distance in Web Mercator from the origin to each edge, in metres.
const halfWorld = math.Pi * orb.EarthRadius

// Grid returns the pixels of an XYZ tile in Web Mercator, Size·scale a side.
// Neighbours share their edges exactly, also across zoom levels.
func Grid(t maptile.Tile, scale int) geo.Grid {
	edge := func(i float64) float64 { return (math.Ldexp(i, 1-int(t.Z)) - 1) * halfWorld }
	x, y, side := float64(t.X), float64(t.Y), Size*max(scale, 1)
	return geo.Grid{CRS: geo.WebMercator(), Cols: side, Rows: side, Bound: orb.Bound{
		Min: orb.Point{edge(x), -edge(y + 1)},
		Max: orb.Point{edge(x + 1), -edge(y)},
	}}
}
