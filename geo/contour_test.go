package geo

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

func rasterOf(g Grid, value func(orb.Point) float64) Raster {
	r := Raster{g, make([]float32, g.Cols*g.Rows)}
	for i := range r.Values {
		r.Values[i] = float32(value(g.Center(i%g.Cols, i/g.Cols)))
	}
	return r
}

// noise has holes and, if whole, values that equal the levels 1 to 4.
func noise(rng *rand.Rand, g Grid, holes float64, whole bool) Raster {
	return rasterOf(g, func(orb.Point) float64 {
		if rng.Float64() < holes {
			return math.NaN()
		} else if whole {
			return float64(rng.IntN(5))
		}
		return 5 * rng.Float64()
	})
}

func TestContoursOfACone(t *testing.T) {
	r := rasterOf(Grid{Planar(), box(-10, -10, 10, 10), 200, 200}, func(p orb.Point) float64 { return math.Hypot(p[0]-1, p[1]-2) })
	levels := []float64{5, 3, math.NaN(), 5, 99}
	lines := Isolines(r, levels)
	if len(lines) != 2 {
		t.Fatalf("%d isolines", len(lines))
	}
	for _, l := range lines {
		if ring := orb.Ring(l.Lines[0]); len(l.Lines) != 1 || !ring.Closed() || ring.Orientation() != orb.CW {
			t.Fatalf("level %v is not one clockwise loop", l.Level)
		}
		for _, p := range l.Lines[0] {
			if d := math.Hypot(p[0]-1, p[1]-2); math.Abs(d-l.Level) > 1e-3 {
				t.Fatalf("level %v passes %v from the apex", l.Level, d)
			}
		}
	}
	bands := Isobands(r, levels)
	if len(bands) != 3 || !math.IsInf(bands[0].Lower, -1) || bands[2].Lower != 5 {
		t.Fatalf("%d bands", len(bands))
	}
	for i, want := range []float64{9 * math.Pi, 16 * math.Pi, 400 - 25*math.Pi} {
		if got := woundArea(bands[i].Polygons); math.Abs(got-want) > 0.02 {
			t.Errorf("band %d has area %v, want %v", i, got, want)
		}
	}
}

func TestIsolineStopsAtNoData(t *testing.T) {
	r := rasterOf(Grid{Planar(), box(0, 0, 6, 9), 6, 9}, func(p orb.Point) float64 {
		if p[1] == 4.5 {
			return math.NaN()
		}
		return p[0]
	})
	lines := Isolines(r, []float64{2.25})[0].Lines
	if len(lines) != 2 || math.Abs(planar.Length(lines)-8) > 1e-12 || lines.Bound() != box(2.25, 0, 2.25, 9) {
		t.Errorf("got %v", lines)
	}
}

func TestIsobandsTileTheData(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	for i := range 200 {
		cols, rows := 1+rng.IntN(20), 1+rng.IntN(20)
		r := noise(rng, Grid{Planar(), box(0, 0, float64(cols), float64(rows)), cols, rows}, float64(i%5)/8, i%2 == 0)
		bands := Isobands(r, []float64{1, 2, 3, 4}[:i%3*2])
		var cells, area float64
		for _, b := range bands {
			area += woundArea(b.Polygons)
		}
		for k, v := range r.Values {
			if v == v {
				cells++
			}
			for _, b := range bands {
				if want := b.Lower <= float64(v) && float64(v) < b.Upper; planar.MultiPolygonContains(b.Polygons, r.Grid.Center(k%cols, k/cols)) != want {
					t.Fatalf("case %d: cell %d of value %v in band %v to %v is not %v", i, k, v, b.Lower, b.Upper, want)
				}
			}
		}
		if math.Abs(area-cells) > cells*clearance { // cells that touch at a corner are parted
			t.Fatalf("case %d: area %v over %v cells", i, area, cells)
		}
	}
}

func TestIsobandsAreValidForGEOS(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(11, 12))
	fc := collect()
	for i := range 48 {
		// Inland, then with the date line on cell edges, on centres and on neither.
		west := []float64{-108, 179.85, 179.845, 179.8437}[i%4]
		r := noise(rng, Grid{LonLat(), box(west, 20, west+0.3, 20.3), 30, 30}, float64(i/4%3)/6, i/12%2 == 0)
		for _, b := range Isobands(r, []float64{1, 2, 3, 4}[:1+i/24*3]) {
			fc.Features = append(fc.Features, collect(b.Polygons).Features...)
		}
	}
	data := written(t, fc)
	for i, f := range testenv.Must(ReadPolygons(data)).Features {
		got, want := planar.Area(f.Geometry), planar.Area(fc.Features[i].Geometry)
		if b := f.Geometry.Bound(); math.Abs(got-want) > 1e-5 || b.Min[0] < -180 || b.Max[0] > 180 {
			t.Errorf("feature %d: area %v became %v, within %v", i, want, got, b)
		}
	}
	requireValid(t, data)
}

func BenchmarkIsobands(b *testing.B) {
	r := rasterOf(Grid{Planar(), box(0, 0, 40, 40), 2048, 2048}, func(p orb.Point) float64 { return math.Sin(p[0]) * math.Cos(p[1]) })
	for b.Loop() {
		Isobands(r, []float64{-0.8, -0.6, -0.4, -0.2, 0, 0.2, 0.4, 0.6, 0.8})
	}
}
