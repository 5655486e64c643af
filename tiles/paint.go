package tiles

import (
	"image"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/geo"
)

// Paint colours a raster, one pixel per cell. No data gets index 0, which is
// transparent; every other cell is opaque and depends on its own value alone.
func Paint(r geo.Raster, s Scale) *image.Paletted {
	s = s.orDefault()
	img := image.NewPaletted(image.Rect(0, 0, r.Grid.Cols, r.Grid.Rows), slices.Clone(s.palette))
	s.paint(img.Pix, r.Values)
	return img
}

// paint sets the palette index of each value. pix starts as no data.
func (s Scale) paint(pix []byte, values []float32) {
	values = values[:min(len(values), len(pix))]
	pix, edges := pix[:len(values)], s.edges
	if edges == nil {
		s.even.Quantize(pix, values)
		return
	}
	// Neighbours nearly always share a step or lie in the next, so no logarithm or search is needed.
	step, low, high := 0, edges[0], edges[1]
	for i, value := range values {
		if v := float64(value); !(v >= low && v < high) {
			switch {
			case math.IsNaN(v):
				continue
			case v < low && v >= edges[step-1]:
				step--
			case v >= high && step+2 < len(edges) && v < edges[step+2]:
				step++
			default:
				step = stepOf(edges, v)
			}
			low, high = edges[step], edges[step+1]
		}
		pix[i] = uint8(firstStep + step)
	}
}

// DrawPoints adds dark dots with a white ring to an image that Paint made of g.
// The radius, in pixels, is that of the dark part. A point just outside the grid
// draws the part that reaches in, so dots join across tile edges and the date line.
func DrawPoints(img *image.Paletted, g geo.Grid, lonlat []orb.Point, radius float64) {
	if len(img.Palette) <= dotFringe || !(radius > 0) {
		return
	}
	var worlds []float64 // shifts in x that give the same place
	switch g.CRS {
	case geo.LonLat():
		worlds = []float64{-360, 0, 360}
	case geo.WebMercator():
		worlds = []float64{-2 * halfWorld, 0, 2 * halfWorld}
	default:
		worlds = []float64{0}
	}
	width, height := g.Bound.Max[0]-g.Bound.Min[0], g.Bound.Max[1]-g.Bound.Min[1]
	for _, point := range lonlat {
		p := g.CRS.FromLonLat(point)
		for _, shift := range worlds {
			drawDot(img, (p[0]+shift-g.Bound.Min[0])/width*float64(g.Cols), (g.Bound.Max[1]-p[1])/height*float64(g.Rows), radius)
		}
	}
}

// drawDot draws around (x, y), in pixels from the image's corner.
func drawDot(img *image.Paletted, x, y, radius float64) {
	outer := radius + max(1, radius/3)
	reach := outer + 0.5
	cols, rows := float64(img.Rect.Dx()), float64(img.Rect.Dy())
	if !(x > -reach && x < cols+reach && y > -reach && y < rows+reach) {
		return
	}
	for row := int(max(y-reach, 0)); row < int(min(y+reach+1, rows)); row++ {
		for col := int(max(x-reach, 0)); col < int(min(x+reach+1, cols)); col++ {
			pixel := &img.Pix[row*img.Stride+col]
			switch d := math.Hypot(float64(col)+0.5-x, float64(row)+0.5-y); {
			case d < radius-0.3:
				*pixel = dotInk
			case d < radius+0.3:
				*pixel = dotBlend
			case d < outer:
				*pixel = dotRing
			case d < reach && *pixel == 0:
				*pixel = dotFringe
			}
		}
	}
}
