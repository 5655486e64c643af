package kriging_test

import (
	"bytes"
	"context"
	"fmt"
	"image/png"
	"log"
	"os"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/maptile"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/kriging"
	"github.com/isoyeta/isoyeta/tiles"
)

// fit kriges made-up depths at four towns in Sinaloa.
func fit() *kriging.Model {
	samples := []kriging.Sample{
		{Name: "Culiacán", At: orb.Point{-107.39, 24.81}, Value: 82},
		{Name: "Mazatlán", At: orb.Point{-106.41, 23.25}, Value: 118},
		{Name: "Cosalá", At: orb.Point{-106.69, 24.41}, Value: 96},
		{Name: "Eldorado", At: orb.Point{-107.36, 24.32}, Value: 75},
	}
	variogram := kriging.Variogram{Model: "exponential", Sill: 400, Range: 100, Nugget: 20}
	model, err := kriging.Fit(context.Background(), samples, kriging.Options{Variogram: &variogram})
	check(err)
	return model
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// The estimate for La Cruz is gstat's.
func Example() {
	p := fit().At(orb.Point{-106.89, 23.92})
	fmt.Printf("%.0f mm, from %.0f to %.0f\n", p.Value, p.Lower, p.Upper)
	// Output: 96 mm, from 70 to 122
}

// The writer asks for one window at a time, so a large grid is never held whole.
func Example_geoTIFF() {
	model := fit()
	grid, err := geo.GridByCell(geo.LonLat(), orb.Bound{Min: orb.Point{-108, 23}, Max: orb.Point{-106, 25}}, "0.01deg")
	check(err)
	file, err := os.CreateTemp("", "rain-*.tif")
	check(err)
	defer os.Remove(file.Name())
	source := func(ctx context.Context, window geo.Grid, bands [][]float32) error {
		return model.Fill(ctx, window, nil, kriging.Bands{Value: bands[0], SD: bands[1]})
	}
	bands := []geo.Band{{Name: "estimate", Unit: "mm"}, {Name: "sd", Unit: "mm"}}
	check(geo.WriteGeoTIFF(context.Background(), file, grid, bands, source, geo.GeoTIFFOptions{}))
	check(file.Close())
	fmt.Println(grid.Cols, "×", grid.Rows, "cells")
	// Output: 200 × 200 cells
}

// The Web Mercator tile that holds La Cruz, as a PNG.
func Example_tile() {
	tile := maptile.At(orb.Point{-106.89, 23.92}, 7)
	raster := geo.Raster{Grid: tiles.Grid(tile, 1), Values: make([]float32, tiles.Size*tiles.Size)}
	check(fit().Fill(context.Background(), raster.Grid, nil, kriging.Bands{Value: raster.Values}))
	scale, err := tiles.NewScale("rain", 70, 120)
	check(err)
	picture, err := png.Decode(bytes.NewReader(tiles.PaintPNG(raster, scale)))
	check(err)
	fmt.Println(tile, picture.Bounds().Size())
	// Output: {25 55 7} (256,256)
}
