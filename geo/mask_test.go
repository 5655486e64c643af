package geo

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/maptile"
	"github.com/paulmach/orb/planar"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

func scatter(rng *rand.Rand, b orb.Bound, n int) []orb.Point {
	points := make([]orb.Point, n)
	for i := range points {
		points[i] = orb.Point{wrapLon(lerp(b.Min[0], b.Max[0], rng.Float64()), 0), lerp(b.Min[1], b.Max[1], rng.Float64())}
	}
	return points
}

var regions = []struct {
	b   orb.Bound
	crs string
}{
	{box(-116, 22, -105, 32), "6372"},
	{box(-111, 23, -108, 26), "32612"},
	{box(176, -20, 183, -15), "32760"},
	{box(170, 62, 192, 72), "32601"},
	{box(-130, 70, -50, 90), "3347"},
	{box(-125, 25, -66, 50), "5070"},
	{box(-180, -90, 180, 90), "32631"},
}

func randomSpec(rng *rand.Rand, b orb.Bound) MaskSpec {
	spec := MaskSpec{Stations: scatter(rng, b, 1+rng.IntN(150)), Land: rng.IntN(2) == 0}
	if rng.IntN(5) > 0 {
		spec.ReachKM = (b.Max[1] - b.Min[1]) * 60 * math.Pow(rng.Float64(), 3)
	}
	for range rng.IntN(5) - 1 { // triangles that may overlap, unclosed and wound either way
		ring := orb.Ring(scatter(rng, b, 3))
		for i := range ring {
			ring[i][0] = wrapLon(ring[i][0], b.Center()[0])
		}
		spec.Outline = append(spec.Outline, orb.Polygon{ring})
	}
	return spec
}

func requireFillEqualsContains(t *testing.T, m *Mask, g Grid) int {
	t.Helper()
	inside, count := m.Fill(g)
	want := 0
	for i, got := range inside {
		p := g.CRS.ToLonLat(g.Center(i%g.Cols, i/g.Cols))
		if got != m.Contains(p) {
			t.Fatalf("%v: cell %d at %v is %v in Fill only", g, i, p, got)
		} else if got {
			want++
		}
	}
	if count != want || len(inside) != g.Cols*g.Rows {
		t.Fatalf("count %d, want %d, of %d cells", count, want, len(inside))
	}
	return count
}

func TestFillEqualsContains(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(1, 2))
	mixed := 0
	for i := range 70 {
		region := regions[i%len(regions)]
		spec := randomSpec(rng, region.b)
		spec.ShoreKM = float64(10 * (i % 2))
		m := NewMask(spec)
		for _, crs := range []CRS{LonLat(), WebMercator(), testenv.Must(ParseCRS(region.crs))} {
			g := Grid{crs, crs.BoundFromLonLat(region.b), 1 + rng.IntN(140), 1 + rng.IntN(40)}
			zoomed := g.Window(rng.IntN(g.Cols), rng.IntN(g.Rows), 9, 9)
			zoomed.Cols, zoomed.Rows = 128, 24
			for _, g := range []Grid{g, zoomed} {
				if n := requireFillEqualsContains(t, m, g); n > 0 && n < g.Cols*g.Rows {
					mixed++
				}
			}
		}
	}
	if mixed < 150 {
		t.Errorf("only %d grids met the edge of a mask", mixed)
	}
}

func TestContainsFollowsTheDefinition(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(3, 4))
	for i := range 28 {
		b := regions[i%len(regions)].b
		spec := randomSpec(rng, b)
		spec.Land = spec.Land && b != world()
		m, land := NewMask(spec), Land(b.Pad(1))
		in := func(polygons orb.MultiPolygon, p orb.Point) bool {
			return planar.MultiPolygonContains(polygons, orb.Point{wrapLon(p[0], b.Center()[0]), p[1]})
		}
		for _, p := range append(scatter(rng, b, 300), spec.Stations...) {
			near := slices.ContainsFunc(spec.Stations, func(s orb.Point) bool { return Distance(s, p) <= spec.ReachKM })
			shore := slices.ContainsFunc(spec.Stations, func(s orb.Point) bool { return spec.Land && Distance(s, p) <= islandKM && !in(land, s) })
			want := (near || spec.ReachKM == 0) && (spec.Outline == nil || in(spec.Outline, p)) && (!spec.Land || shore || in(land, p))
			if m.Contains(p) != want {
				t.Fatalf("case %d: Contains(%v) is not %v", i, p, want)
			}
			if bound := m.Bound(); want && !bound.Contains(orb.Point{wrapLon(p[0], bound.Center()[0]), p[1]}) {
				t.Fatalf("case %d: %v is outside the bound %v", i, p, bound)
			}
		}
	}
}

func TestPlanarMask(t *testing.T) {
	m := NewMask(MaskSpec{Planar: true, Stations: []orb.Point{{1000, 5000}, {9000, 5000}}, ReachKM: 500})
	count := requireFillEqualsContains(t, m, Grid{Planar(), box(0, 4000, 10000, 6000), 1000, 200})
	if want := 2 * math.Pi * 50 * 50; math.Abs(float64(count)-want) > 0.005*want {
		t.Errorf("%d cells in two discs, want about %.0f", count, want)
	}
	if got := m.Bound(); got != box(500, 4500, 9500, 5500) {
		t.Errorf("bound %v", got)
	}
}

func TestEmptyAndNilMasks(t *testing.T) {
	g := Grid{LonLat(), world(), 4, 2}
	if n := requireFillEqualsContains(t, NewMask(MaskSpec{}), g); n != 8 {
		t.Errorf("no conditions: %d cells", n)
	}
	for _, spec := range []MaskSpec{{ReachKM: 5}, {Land: true, Outline: orb.MultiPolygon{box(-140, 0, -130, 9).ToPolygon()}}} {
		if m := NewMask(spec); requireFillEqualsContains(t, m, g) != 0 || m.Bound() != (orb.Bound{}) {
			t.Errorf("%v is not empty: %v", spec, m.Bound())
		}
	}
}

func TestLandKnowsPlaces(t *testing.T) {
	m := NewMask(MaskSpec{Land: true})
	for p, want := range map[orb.Point]bool{
		{-107.4, 24.8}: true, {-110, 25}: false, // Culiacán, the Gulf of California
		{180, 67}: true, {-180, 67}: true, {-175, 66.5}: true, {0, 67}: false, // Chukotka, the Norwegian Sea
		{-179.95, -16.82}: true, {0, -16.82}: false, // Taveuni, the Atlantic
		{10, -89}: true, {51, 42}: false, // Antarctica, the Caspian
	} {
		if m.Contains(p) != want {
			t.Errorf("land at %v is not %v", p, want)
		}
	}
}

func TestShoreAndExclusions(t *testing.T) {
	spec := DefaultMask([]orb.Point{{-107.4, 24.8}, {-109.4, 27.1}})
	spec.Outline = orb.MultiPolygon{box(-111, 22, -105, 27.5).ToPolygon()}
	m := NewMask(spec)
	for p, want := range map[orb.Point]Exclusion{
		{-107.931, 24.634}: Included, {-109.52, 26.705}: Included, // Altata and Yavaros
		{-108.5, 24.5}: AtSea, {-105.1, 27}: OutOfReach, {-109.4, 27.6}: OutsideOutline, {20, 0}: OutsideOutline,
	} {
		if got := m.Excludes(p); got != want {
			t.Errorf("%v has the exclusion %d, want %d", p, got, want)
		}
	}
}

func TestBoundEndsAtTheCoast(t *testing.T) {
	// Jamaica spans 78.37° to 76.18° W and 17.70° to 18.53° N.
	got, want := NewMask(MaskSpec{Stations: []orb.Point{{-77.3, 18.1}}, ReachKM: 130, Land: true}).Bound(), box(-78.37, 17.70, -76.18, 18.53)
	if planar.Distance(got.Min, want.Min) > 0.02 || planar.Distance(got.Max, want.Max) > 0.02 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBaseMap(t *testing.T) {
	b := box(-118, 22, -104, 34)
	borders := Borders(b)
	if d := planar.DistanceFrom(borders, orb.Point{-110.94, 31.333}); d > 0.02 || !b.Contains(borders.Bound().Max) {
		t.Errorf("the border is %v° from Nogales, and spans %v", d, borders.Bound())
	}
	if d := planar.DistanceFrom(borders, orb.Point{-106.42, 23.2}); d < 5 {
		t.Errorf("a border %v° from Mazatlán", d)
	}
	whole, parts := woundArea(Land(b)), woundArea(Land(box(-118, 22, -111, 34)))+woundArea(Land(box(-111, 22, -104, 34)))
	if whole < 80 || math.Abs(whole-parts) > 1e-9 {
		t.Errorf("area %v, in halves %v", whole, parts)
	}
	requireValid(t, written(t, collect(Land(box(-112, 28.5, -104, 31)), Land(box(179, 66, 183, 72)))))
}

func TestDefaultMask(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	var towns, clusters []orb.Point
	for i := range 25 { // about 50 km apart
		town := orb.Point{20 + float64(i%5)*0.45, float64(i/5) * 0.45}
		towns, clusters = append(towns, town), append(clusters, scatter(rng, town.Bound().Pad(0.005), 20)...)
	}
	for name, stations := range map[string][]orb.Point{"even": towns, "clustered": clusters, "one remote": append(towns, orb.Point{-60, -10})} {
		if spec := DefaultMask(stations); math.Abs(spec.ReachKM-175) > 5 || !spec.Land {
			t.Errorf("%s: reach %v km, land %v", name, spec.ReachKM, spec.Land)
		}
	}
	if DefaultMask(scatter(rng, box(-140, 0, -130, 9), 20)).Land {
		t.Error("buoys are masked to land")
	}
	if spec := DefaultMask(towns[:1]); spec.ReachKM != 25 {
		t.Errorf("a lone station reaches %v km", spec.ReachKM)
	}
}

func TestDefaultMaskOfNorthWestMexico(t *testing.T) {
	var stations []orb.Point
	for _, r := range testenv.CSV(t, testenv.Shared(t, "data/rainfall/stations.csv")) {
		stations = append(stations, orb.Point{r.Float(t, "lon"), r.Float(t, "lat")})
	}
	m := NewMask(DefaultMask(stations))
	for _, p := range stations {
		if !m.Contains(p) {
			t.Errorf("the station at %v is masked", p)
		}
	}
	for name, p := range map[string]orb.Point{"Phoenix": {-112.07, 33.45}, "Chihuahua": {-106.07, 28.63}, "the Gulf": {-110, 25}} {
		if m.Contains(p) {
			t.Errorf("%s is in the mask", name)
		}
	}
}

func BenchmarkMask(b *testing.B) {
	area, land := box(-117, 15, -87, 33), NewMask(MaskSpec{Land: true})
	stations := slices.DeleteFunc(scatter(rand.New(rand.NewPCG(7, 8)), area, 9000), func(p orb.Point) bool { return !land.Contains(p) })[:3000]
	m := NewMask(DefaultMask(stations))
	run := func(name string, work func(i int)) {
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				work(i)
			}
		})
	}
	run("New", func(int) { NewMask(DefaultMask(stations)).Bound() })
	run("Contains", func(i int) { m.Contains(stations[i%len(stations)]) })
	for name, zoom := range map[string]maptile.Zoom{"TileZ3": 3, "TileZ5": 5, "TileZ9": 9} {
		g := Grid{WebMercator(), WebMercator().BoundFromLonLat(maptile.At(orb.Point{-108, 25}, zoom).Bound()), 256, 256}
		run(name, func(int) { m.Fill(g) })
	}
	for _, code := range []string{"4326", "32613", "6372"} {
		crs := testenv.Must(ParseCRS(code))
		g := Grid{crs, crs.BoundFromLonLat(area), 2048, 2048}
		run("2048/"+code, func(int) { m.Fill(g) })
	}
}
