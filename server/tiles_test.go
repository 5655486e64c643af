package server_test

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/testenv"
	"github.com/isoyeta/isoyeta/server"
	"github.com/isoyeta/isoyeta/server/internal/servertest"
	"github.com/isoyeta/isoyeta/tiles"
)

// Tile 7/25/54 holds the coast of Sinaloa: land, sea and many stations.
const coastZ, coastX, coastY = 7, 25, 54

// Neighbouring steps of a colour scale differ by no more than this in any channel.
const oneColourStep = 4

func pixel(img image.Image, x, y int) color.NRGBA {
	return color.NRGBAModel.Convert(img.At(x, y)).(color.NRGBA)
}

func sameShade(a, b color.NRGBA) bool {
	near := func(p, q uint8) bool { return math.Abs(float64(p)-float64(q)) <= oneColourStep }
	return a.A == b.A && (a.A == 0 || near(a.R, b.R) && near(a.G, b.G) && near(a.B, b.B))
}

// pixelCentre is the slippy-map formula, written apart from the product's.
func pixelCentre(z, x, y, col, row int) (lon, lat float64) {
	side := 256 * math.Exp2(float64(z))
	lon = (float64(256*x+col)+0.5)/side*360 - 180
	lat = math.Atan(math.Sinh(math.Pi*(1-2*(float64(256*y+row)+0.5)/side))) * 180 / math.Pi
	return lon, lat
}

func valueAt(s *servertest.Server, layer, query string, lon, lat float64) *float64 {
	var answer struct{ Value *float64 }
	s.JSON(fmt.Sprintf("/v1/layers/%s/value?lon=%.10f&lat=%.10f%s", layer, lon, lat, query), &answer)
	return answer.Value
}

func TestFourTilesEqualOneLargeImage(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	large := s.Picture(fmt.Sprintf("/v1/layers/rain-mean/tiles/%d/%d/%d@2x.png", coastZ, coastX, coastY))
	painted := 0
	for quarter := range 4 {
		dx, dy := quarter%2, quarter/2
		small := s.Picture(fmt.Sprintf("/v1/layers/rain-mean/tiles/%d/%d/%d.png", coastZ+1, 2*coastX+dx, 2*coastY+dy))
		for i := range 256 * 256 {
			got, want := pixel(small, i%256, i/256), pixel(large, 256*dx+i%256, 256*dy+i/256)
			if !sameShade(got, want) {
				t.Fatalf("quarter %d, pixel %d,%d is %v; the large image has %v", quarter, i%256, i/256, got, want)
			}
			painted += int(got.A / 255)
		}
	}
	if painted < 50_000 {
		t.Fatalf("only %d pixels are painted", painted)
	}
}

// Pixels beside the coast are all checked: a rim, or a half-pixel shift, shows there.
func TestPixelsAgreeWithPointQueries(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	img := s.Picture(fmt.Sprintf("/v1/layers/rain-mean/tiles/%d/%d/%d.png?colormap=viridis&range=30,130", coastZ, coastX, coastY))
	scale, err := tiles.NewScale("viridis", 30, 130)
	if err != nil {
		t.Fatal(err)
	}
	edges := 0
	for i := range 256 * 256 {
		col, row := i%256, i/256
		got := pixel(img, col, row)
		edge := got.A != pixel(img, min(col+1, 255), row).A || got.A != pixel(img, max(col-1, 0), row).A
		if !edge && i%211 != 0 {
			continue
		}
		if edge {
			edges++
		}
		var want color.NRGBA
		lon, lat := pixelCentre(coastZ, coastX, coastY, col, row)
		if v := valueAt(s, "rain-mean", "", lon, lat); v != nil {
			want = scale.Color(*v)
		}
		if !sameShade(got, want) {
			t.Fatalf("pixel %d,%d is %v; the point query gives %v", col, row, got, want)
		}
	}
	if edges < 200 {
		t.Fatalf("only %d pixels lie on the coast", edges)
	}
}

func TestGeoTIFFCellsAgreeWithPointQueries(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	for band, tolerance := range map[string]float64{"value": 1e-3, "upper": 5e-3, "sd": 1e-2} {
		path := filepath.Join(t.TempDir(), "grid.tif")
		if err := os.WriteFile(path, s.Get("/v1/layers/rain-mean/grid.tif?bounds=-110,23,-105,27&size=50x40&band="+band), 0o600); err != nil {
			t.Fatal(err)
		}
		for _, at := range [][2]float64{{-107.35, 24.85}, {-108.55, 26.05}, {-106.15, 23.45}} {
			out := testenv.Run(t, "gdallocationinfo", "-valonly", "-wgs84", path, fmt.Sprint(at[0]), fmt.Sprint(at[1]))
			got, err := strconv.ParseFloat(strings.TrimSpace(out), 64)
			want := *valueAt(s, "rain-mean", "&band="+band, at[0], at[1])
			if err != nil || !(math.Abs(got/want-1) <= tolerance) {
				t.Errorf("%s at %v: GDAL reads %q, the query gives %v", band, at, out, want)
			}
		}
	}
}

func TestTileOutsideTheDataIsTransparent(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	for path, side := range map[string]int{"rain-mean/tiles/7/70/40.png": 256, "rain-stations/tiles/7/70/40@2x.png": 512} {
		img := s.Picture("/v1/layers/" + path)
		if img.Bounds() != image.Rect(0, 0, side, side) {
			t.Fatalf("%s is %v", path, img.Bounds())
		}
		for i := range side * side {
			if pixel(img, i%side, i/side).A != 0 {
				t.Fatalf("%s is painted", path)
			}
		}
	}
}
