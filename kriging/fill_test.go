package kriging

import (
	"math"
	"testing"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

// fillTolerance is the share of the data's standard deviation by which a cell may miss the direct sum.
const fillTolerance = 1e-3

func squareGrid(side int) geo.Grid {
	return geo.Grid{CRS: geo.Planar(), Bound: orb.Bound{Max: orb.Point{100, 100}}, Cols: side, Rows: side}
}

func allBands(g geo.Grid) Bands {
	band := func() []float32 { return make([]float32, g.Cols*g.Rows) }
	return Bands{Value: band(), SD: band(), Lower: band(), Upper: band()}
}

func mustFill(t testing.TB, m *Model, g geo.Grid, inside []bool, out Bands) Bands {
	t.Helper()
	if err := m.Fill(t.Context(), g, inside, out); err != nil {
		t.Fatal(err)
	}
	return out
}

// checkFill compares a spread of cells with the direct sum and the global sd.
func checkFill(t *testing.T, m *Model, g geo.Grid) {
	const step = 37
	t.Helper()
	out := mustFill(t, m, g, nil, allBands(g))
	var points []orb.Point
	for cell := 0; cell < len(out.Value); cell += step {
		points = append(points, g.CRS.ToLonLat(g.Center(cell%g.Cols, cell/g.Cols)))
	}
	tolerance := fillTolerance * spreadOf(m.Samples())
	var miss, shortfall float64
	for i, p := range mustPredict(t, m, points...) {
		miss = max(miss, math.Abs(float64(out.Value[i*step])-p.Value))
		shortfall = max(shortfall, p.SD-float64(out.SD[i*step]))
	}
	what := m.Summary().String() + " On " + g.CRS.String()
	testenv.Near(t, what+", largest error", miss, 0, tolerance)
	testenv.Near(t, what+", largest shortfall of sd", shortfall, 0, tolerance)
}

func TestFillMatchesDirectSum(t *testing.T) {
	random := seeded(1)
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	for _, f := range append(automaticFamilies(), family{model: matern, smoothness: 0.5}, family{model: linear}, family{model: power}) {
		for round := range 9 {
			crs := []geo.CRS{geo.Planar(), geo.LonLat(), geo.WebMercator()}[round%3]
			samples, box, side := hills(20+random.IntN(400)), squareGrid(1).Bound, 100.0
			if !crs.IsPlanar() {
				size := between(0.5, 20)
				west, south := []float64{-110, 180 - size/2, 10}[round/3], []float64{15, -30, 80 - size}[round/3]
				onGlobe(samples, west, south, size, size)
				box, side = orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{west + size, south + size}}, 111*size
			}
			v := f.unit(side * math.Exp(between(-3.5, 0.5))).times(80)
			if v.Model == power {
				v.Exponent = between(0.2, 1.9)
			}
			if v.unbounded() {
				v.Slope = 80 / math.Pow(side, v.kernel().Exponent)
			}
			v.Nugget = []float64{0, 0.1, 10}[random.IntN(3)]
			if random.IntN(2) == 0 {
				v.Azimuth, v.Ratio = between(0, 180), between(0.2, 1)
			}
			m := mustFit(t, samples, Options{Planar: crs.IsPlanar(), Variogram: &v, LinearDrift: random.IntN(3) == 0})
			box = crs.BoundFromLonLat(box.Pad((box.Max[0] - box.Min[0]) * between(-0.4, 0.15)))
			checkFill(t, m, geo.Grid{CRS: crs, Bound: box, Cols: 60 + random.IntN(200), Rows: 60 + random.IntN(200)})
		}
	}
}

func TestFillMatchesDirectSumForFittedModels(t *testing.T) {
	smooth := hills(300)
	for i, s := range smooth {
		smooth[i].Value = 3 + math.Sin(s.At[0]/25)*math.Cos(s.At[1]/30)
	}
	for _, samples := range [][]Sample{withErrors(hills(300)), smooth, hills(2), simulate(t, seeded(0), 200, "nugget:nugget=1")} {
		for _, opt := range []Options{{}, {Model: matern}, {LinearDrift: true}} {
			opt.Planar = true
			checkFill(t, mustFit(t, samples, opt), squareGrid(200))
		}
	}
}

func TestFillCoversTheWorldAndProjectedGrids(t *testing.T) {
	utm, err := geo.ParseCRS("EPSG:32613")
	if err != nil {
		t.Fatal(err)
	}
	opt := Options{Variogram: given(t, "exponential:sill=80,range=900,nugget=1")}
	world := orb.Bound{Min: orb.Point{-180, -90}, Max: orb.Point{180, 90}}
	checkFill(t, mustFit(t, onGlobe(hills(300), -180, -88, 360, 176), opt), geo.Grid{Bound: world, Cols: 360, Rows: 180})
	zone := orb.Bound{Min: orb.Point{2e5, 2.4e6}, Max: orb.Point{7e5, 2.9e6}}
	checkFill(t, mustFit(t, onGlobe(hills(200), -108, 22, 5, 4), opt), geo.Grid{CRS: utm, Bound: zone, Cols: 150, Rows: 150})
}

func TestFillAgreesWithAtInsideTheMask(t *testing.T) {
	g := squareGrid(70)
	inside := make([]bool, g.Cols*g.Rows)
	for cell := range inside {
		inside[cell] = cell%g.Cols > 36 && cell%5 != 0
	}
	for _, transform := range []Transform{TransformNone, TransformLog, TransformSqrt} {
		m := mustFit(t, hills(90), Options{Planar: true, Transform: transform})
		out, raw := mustFill(t, m, g, inside, allBands(g)), allBands(g)
		raw.Transformed = true
		mustFill(t, m, g, inside, raw)
		upper := mustFill(t, m, g, inside, Bands{Upper: make([]float32, len(inside))}).Upper
		for cell, in := range inside {
			centre := g.Center(cell%g.Cols, cell/g.Cols)
			p := m.At(centre)
			mean, sd := m.AtTransformed(centre)
			got := []float32{out.Value[cell], raw.Value[cell], out.SD[cell], raw.SD[cell], out.Lower[cell], out.Upper[cell], upper[cell]}
			// The sd on a grid is promised to 5%, and the bounds inherit that.
			tolerances := []float64{fillTolerance * 9, fillTolerance * 9 * transform.slope(50), 0.05 * p.SD, 0.05 * sd, 0.1 * p.SD, 0.1 * p.SD, 0.1 * p.SD}
			for band, want := range []float64{p.Value, mean, p.SD, sd, p.Lower, p.Upper, p.Upper} {
				if value := float64(got[band]); math.IsNaN(value) == in || math.Abs(value-want) > tolerances[band] {
					t.Fatalf("%s, cell %d (inside: %t), band %d: %g, want %g", transform, cell, in, band, value, want)
				}
			}
		}
	}
}

func TestFillRefusesMismatches(t *testing.T) {
	m, g := mustFit(t, hills(10), Options{Planar: true}), squareGrid(4)
	wantError(t, m.Fill(t.Context(), g, nil, Bands{SD: make([]float32, 15)}), "a band has 15 cells")
	wantError(t, m.Fill(t.Context(), g, make([]bool, 3), Bands{}), "the mask has 3 cells")
	g.CRS = geo.WebMercator()
	wantError(t, m.Fill(t.Context(), g, nil, Bands{}), "planar stations need a planar grid")
}

func BenchmarkFill(b *testing.B) {
	m := mustFit(b, northAmerica(b), Options{Variogram: given(b, "exponential:sill=1,range=1500,nugget=0.01"), Transform: TransformLog})
	points, _ := split(m.Samples())
	g := geo.Grid{Bound: geo.Extent(points), Cols: 2048, Rows: 2048}
	out := Bands{Value: make([]float32, g.Cols*g.Rows), SD: make([]float32, g.Cols*g.Rows)}
	for b.Loop() {
		mustFill(b, m, g, nil, out)
	}
}
