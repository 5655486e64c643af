package tiles

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/maptile"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

var sinaloa = maptile.At(orb.Point{-107.4, 24.8}, 6)

// surface is smooth, from 20 to 180, with no data to the south-west.
func surface(g geo.Grid) geo.Raster {
	r := geo.Raster{Grid: g, Values: make([]float32, g.Cols*g.Rows)}
	for i := range r.Values {
		p := g.CRS.ToLonLat(g.Center(i%g.Cols, i/g.Cols))
		r.Values[i] = float32(100 + 80*math.Sin(p[0]*0.7)*math.Cos(p[1]*0.9))
		if p[0]+p[1] < -88 {
			r.Values[i] = float32(math.NaN())
		}
	}
	return r
}

func decode(t *testing.T, data []byte) image.Image {
	t.Helper()
	img, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	return img
}

func pixel(img image.Image, x, y int) color.NRGBA {
	if c := color.NRGBAModel.Convert(img.At(x, y)).(color.NRGBA); c.A > 0 {
		return c
	}
	return color.NRGBA{}
}

// Expected bounds are orb's, which works in degrees.
func TestGridMatchesTileBounds(t *testing.T) {
	for _, tile := range []maptile.Tile{{}, sinaloa, maptile.New(0, 1023, 10), maptile.At(orb.Point{179.9999, -16}, 22)} {
		g, want := Grid(tile, 2), tile.Bound()
		nw, se := g.CRS.ToLonLat(g.At(0, 0)), g.CRS.ToLonLat(g.At(512, 512))
		if off := max(geo.Distance(nw, want.LeftTop()), geo.Distance(se, want.RightBottom())); off > 1e-6 || g.Cols != 512 || g.Rows != 512 {
			t.Errorf("tile %v: %d × %d cells, corners %g km off", tile, g.Cols, g.Rows, off)
		}
	}
}

func TestFourTilesEqualOneLargeImage(t *testing.T) {
	parent := Grid(sinaloa, 2)
	var dots []orb.Point
	for _, at := range [][2]float64{{256.2, 255.1}, {100.3, 258.4}, {253.6, 40.2}, {-1.2, 300.1}, {400.7, 90.2}} {
		dots = append(dots, parent.CRS.ToLonLat(parent.At(at[0], at[1])))
	}
	for _, scale := range []Scale{testenv.Must(NewScale("rain", 20, 180)), testenv.Must(NewLogScale("magma", 30, 150))} {
		picture := func(g geo.Grid) image.Image {
			img := Paint(surface(g), scale)
			DrawPoints(img, g, dots, 4)
			return decode(t, EncodePNG(img))
		}
		whole := picture(parent)
		if pixel(whole, 256, 255) != ink || pixel(whole, 0, 300) != ink {
			t.Fatal("the dots on the edges are missing")
		}
		for _, child := range sinaloa.Children() {
			part := picture(Grid(child, 1))
			for i := range Size * Size {
				x, y := i%Size, i/Size
				if got, want := pixel(part, x, y), pixel(whole, x+int(child.X%2)*Size, y+int(child.Y%2)*Size); got != want {
					t.Fatalf("tile %v, pixel (%d, %d) is %v, but %v in the large image", child, x, y, got, want)
				}
			}
		}
	}
}

// Each pixel has the colour of its own value, so there is no rim beside no data.
func TestPixelsHaveTheirValuesColours(t *testing.T) {
	r := surface(Grid(sinaloa, 1))
	random := rand.New(rand.NewPCG(1, 2))
	odd := []float64{math.NaN(), math.Inf(1), math.Inf(1), math.Inf(-1), 0, -5, 20, 180, 1e30}
	for range 3000 {
		r.Values[random.IntN(len(r.Values))] = float32(odd[random.IntN(len(odd))])
	}
	for _, s := range []Scale{
		testenv.Must(NewScale("viridis_r", 20, 180)), testenv.Must(NewLogScale("rain", 30, 150)), {},
		testenv.Must(NewClassScale("categorical", []Class{{50, "a"}, {150, "c"}, {100, "b"}})), testenv.Must(NewClassScale("blues", []Class{{1, ""}})),
	} {
		if !bytes.Equal(PaintPNG(r, s), EncodePNG(Paint(r, s))) {
			t.Error("PaintPNG differs from its two steps")
		}
		img := decode(t, EncodePNG(Paint(r, s)))
		for i, v := range r.Values {
			got := pixel(img, i%Size, i/Size)
			if want := s.Color(float64(v)); got != want || (got.A == 0xff) == math.IsNaN(float64(v)) {
				t.Fatalf("cell %d, value %g: colour %v, want %v", i, v, got, want)
			}
		}
	}
}

func TestDotsCrossTheDateLine(t *testing.T) {
	for _, tile := range []maptile.Tile{maptile.New(0, 4, 3), maptile.New(7, 4, 3)} {
		g := Grid(tile, 1)
		img := Paint(geo.Raster{Grid: g}, Scale{})
		DrawPoints(img, g, []orb.Point{{179.95, -16.8}, {math.NaN(), 0}}, 4)
		if !bytes.Contains(img.Pix, []byte{dotInk}) || !bytes.Contains(img.Pix, []byte{dotRing}) {
			t.Errorf("tile %v has no dot", tile)
		}
	}
}

func TestEncodePNGOfAPartAndConcurrently(t *testing.T) {
	whole := Paint(surface(Grid(sinaloa, 3)), testenv.Must(NewScale("rain", 20, 180)))
	part := whole.SubImage(image.Rect(300, 7, 651, 700)).(*image.Paletted)
	want := EncodePNG(part)
	if img := decode(t, want); img.Bounds().Size() != part.Rect.Size() || pixel(img, 350, 692) != pixel(whole, 650, 699) {
		t.Error("the part differs from the whole")
	}
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			if EncodePNG(whole); !bytes.Equal(EncodePNG(part), want) {
				t.Error("the bytes changed")
			}
		})
	}
	group.Wait()
}

func BenchmarkTile(b *testing.B) {
	r := surface(Grid(sinaloa, 1))
	size := 0
	for b.Loop() {
		size = len(EncodePNG(Paint(r, testenv.Must(NewLogScale("rain", 20, 180)))))
	}
	b.ReportMetric(float64(size), "bytes/tile")
}
