package geo

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/floats"
)

func footprintOf(t *testing.T, polygons ...orb.Polygon) *Footprint {
	t.Helper()
	f, err := NewFootprint(polygons)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func boxPolygon(west, south, east, north float64) orb.Polygon {
	return orb.Polygon{{{west, south}, {east, south}, {east, north}, {west, north}}}
}

// starRing is a simple ring around (-107, 24), whose radius varies by roughness.
func starRing(r *rand.Rand, vertices int, roughness float64) (ring orb.Ring) {
	for i := range vertices {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(vertices))
		radius := 1 - roughness*r.Float64()
		ring = append(ring, orb.Point{-107 + radius*cos, 24 + radius*sin})
	}
	return ring
}

// The expected values are GDAL's, from intersections in a Lambert equal-area projection.
func TestFootprintAndThiessenMatchGDAL(t *testing.T) {
	f := footprintOf(t, orb.Polygon{
		{{-107, 24}, {-106, 24.1}, {-106.4, 24.5}, {-105.9, 25}, {-107.1, 24.8}},
		{{-106.8, 24.3}, {-106.6, 24.3}, {-106.7, 24.6}},
	})
	if math.Abs(f.AreaKM2-7915.8985) > 0.01 {
		t.Errorf("the area is %v", f.AreaKM2)
	}
	got := f.Thiessen([]orb.Point{{-106.9, 24.2}, {-106.2, 24.9}, {-105.8, 24.3}, {-106.7, 24.45}, {-100, 30}})
	if want := []float64{0.213989, 0.195084, 0.061694, 0.529232, 0}; !floats.EqualApprox(got, want, 2e-5) {
		t.Errorf("the weights are %v, want %v", got, want)
	}
}

func TestThiessenWeightsSumToOne(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 30 {
		f := footprintOf(t, orb.Polygon{starRing(r, 3+r.IntN(200), 0.7)})
		sites := make([]orb.Point, 1+r.IntN(60))
		for i := range sites {
			if sites[i] = (orb.Point{-109 + 4*r.Float64(), 22 + 4*r.Float64()}); trial%2 == 0 { // ties and repeats
				sites[i] = orb.Point{math.Round(sites[i][0]*2) / 2, math.Round(sites[i][1]*2) / 2}
			}
		}
		weights := f.Thiessen(sites)
		if math.Abs(floats.Sum(weights)-1) > 1e-9 || floats.Min(weights) < 0 {
			t.Fatalf("trial %d: %v", trial, weights)
		}
		if _, km2 := f.Sample(nil); math.Abs(floats.Sum(km2)/f.AreaKM2-1) > 1e-9 {
			t.Fatalf("trial %d: the patches hold %v of %v km²", trial, floats.Sum(km2), f.AreaKM2)
		}
	}
}

func TestFootprintIsAUnionAnywhere(t *testing.T) {
	want := footprintOf(t, boxPolygon(0, 10, 2, 11)).AreaKM2
	for name, polygons := range map[string]orb.MultiPolygon{
		"adjoining":              {boxPolygon(0, 10, 1, 11), boxPolygon(1, 10, 2, 11)},
		"overlapping and nested": {boxPolygon(0, 10, 1.5, 11), boxPolygon(1, 10, 2, 11), boxPolygon(0.2, 10.2, 0.4, 10.4)},
		"clockwise":              {boxPolygon(2, 10, 0, 11)},
		"over the date line":     {boxPolygon(179, 10, -179, 11)},
		"cut at the date line":   {boxPolygon(179, 10, 180, 11), boxPolygon(-180, 10, -179, 11)},
	} {
		f := footprintOf(t, polygons...)
		lon := polygons[0].Bound().Min[0]
		if strings.Contains(name, "date") {
			lon = 179
		}
		shares := f.Thiessen([]orb.Point{{lon, 10.5}, {wrapLon(lon+2, 0), 10.5}})
		if math.Abs(f.AreaKM2/want-1) > 1e-9 || math.Abs(shares[0]-0.5) > 1e-6 || Distance(f.Centroid, orb.Point{lon + 1, 10.5}) > 0.1 {
			t.Errorf("%s: %v km² at %v, shared as %v", name, f.AreaKM2, f.Centroid, shares)
		}
	}
}

func TestSampleKeepsToTheMask(t *testing.T) {
	f := footprintOf(t, boxPolygon(0, 10, 1, 11))
	centroids, km2 := f.Sample(NewMask(MaskSpec{Outline: orb.MultiPolygon{boxPolygon(-1, 9, 0.3141, 12)}}))
	if share := floats.Sum(km2) / f.AreaKM2; math.Abs(share-0.3141) > 1e-4 || orb.MultiPoint(centroids).Bound().Max[0] > 0.3141 {
		t.Errorf("the mask holds %v", share)
	}
}

func TestFootprintRefusesCrossingsAndAllowsTouching(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	long := starRing(r, 200_000, 1e-5)
	footprintOf(t, orb.Polygon{long})
	footprintOf(t, orb.Polygon{{{0, 0}, {2, 0}, {1, 1}, {2, 2}, {0, 2}, {1, 1}}})
	long[1000], long[1010] = long[1010], long[1000]
	scribble := starRing(r, 100_000, 0.5)
	r.Shuffle(len(scribble), func(i, j int) { scribble[i], scribble[j] = scribble[j], scribble[i] })
	for says, polygon := range map[string]orb.Polygon{
		"itself at lon 1.00000, lat 0.50000": {{{0, 0}, {2, 1}, {2, 0}, {0, 1}}},
		"itself at lon 0.50000, lat 1.00000": {{{0, 0}, {1, 0}, {0, 2}, {1, 2}}},
		"crosses itself":                     {long},
		"hole outside":                       {boxPolygon(0, 0, 1, 1)[0], boxPolygon(2, 0, 3, 1)[0]},
		"doubles back":                       {scribble},
		"no area":                            {{{0, 0}, {1, 0}, {2, 0}}},
		"not in degrees":                     {{{0, 0}, {1, 0}, {math.NaN(), 1}}},
	} {
		if _, err := NewFootprint(orb.MultiPolygon{polygon}); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("got %v, want %q", err, says)
		}
	}
}
