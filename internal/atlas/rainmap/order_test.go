package rainmap_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/atlas/mapping"
	"github.com/isoyeta/isoyeta/internal/demo"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/network"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

func openDemo() *atlas.Atlas { return testenv.Must(atlas.Open(demo.Name, testenv.Must(demo.File()))) }

func checkOrder(t *testing.T, a *atlas.Atlas) {
	usual := testenv.Must(a.Ask(nil, locale.Voice{}))
	between := testenv.Must(a.Ask(map[string]string{
		"duration": "5min,1h,23h,1d,36h,2d,9.5d,10d", "return_period": "2,2.33,25,99,100,101,7000,10000", "ratio_1h_24h": "0.35",
	}, locale.Voice{}))
	random, b := rand.New(rand.NewPCG(3, 4)), a.Layers[0].Bounds
	for covered := 0; covered < 10_000; {
		at := orb.Point{b.Min[0] + random.Float64()*(b.Max[0]-b.Min[0]), b.Min[1] + random.Float64()*(b.Max[1]-b.Min[1])}
		if !a.Layers[0].Mask.Contains(at) {
			continue
		}
		covered++
		for _, q := range []*atlas.Question{usual, between} {
			h := testenv.Must(q.At(at)).Hpdt
			for band, table := range [][][]output.Number{h.Lower, h.Value, h.Upper, h.Design} {
				for d, row := range table {
					for c, v := range row {
						if !(v > 0) || v < row[max(c-1, 0)] || v < table[max(d-1, 0)][c] || v < h.Lower[d][c] || band < 3 && v > h.Upper[d][c] || h.Design[d][c] < h.Value[d][c] {
							t.Fatalf("at %v, %s and %v years: %v is out of order in %v", at, h.Durations[d], h.ReturnPeriods[c], v, table)
						}
					}
				}
			}
		}
	}
}

func TestSlowDemoIsOrderedEverywhere(t *testing.T) { checkOrder(t, openDemo()) }

func TestSlowSinaloaIsOrderedEverywhere(t *testing.T) {
	var in atlas.Input
	in.Rain.Paths = []string{testenv.Shared(t, "real/smn-daily-iso-sinaloa")}
	checkOrder(t, testenv.Must(atlas.Open("sinaloa", testenv.Must(atlas.Build(t.Context(), &mapping.Job{Intake: network.Intake{Strict: true}}, in)))))
}

func TestGridsAgreeWithPointQueries(t *testing.T) {
	a := openDemo()
	g := geo.Grid{Bound: orb.Bound{Min: orb.Point{-108, 24.9}, Max: orb.Point{-107, 25.9}}, Cols: 64, Rows: 64}
	for _, given := range []map[string]string{
		{"duration": "1d", "return_period": "100"},
		{"duration": "60h", "return_period": "25"},
		{"duration": "30min", "return_period": "10", "ratio_1h_24h": "0.4", "quantity": "intensity"},
	} {
		q := testenv.Must(a.Ask(given, locale.Voice{}))
		for _, band := range []string{"value", "lower", "upper", "design"} {
			given["band"] = band
			raster := testenv.Must(testenv.Must(testenv.Must(a.Layer("hpdt")).View(given)).Raster(t.Context(), g))
			for cell := 0; cell < len(raster.Values); cell += 97 {
				h := testenv.Must(q.At(g.Center(cell%g.Cols, cell/g.Cols))).Hpdt
				want := float64(layer.Estimate{Value: h.Value[0][0], Lower: h.Lower[0][0], Upper: h.Upper[0][0], Design: h.Design[0][0]}.Band(band))
				if got := float64(raster.Values[cell]); !(math.Abs(got/want-1) < 2e-3) {
					t.Fatalf("%v, cell %d: the grid has %v, the query %v", given, cell, got, want)
				}
			}
		}
	}
}

func TestUnderADayNeedsTheRatioAndKeepsIt(t *testing.T) {
	a := openDemo()
	if _, err := a.Ask(map[string]string{"duration": "1h"}, locale.Voice{}); err == nil {
		t.Error("an hour was given without a ratio")
	}
	h := testenv.Must(testenv.Must(a.Ask(map[string]string{"duration": "1h,1d", "ratio_1h_24h": "0.4"}, locale.Voice{})).At(orb.Point{-107.4, 24.8})).Hpdt
	if ratio := float64(h.Value[0][5] / h.Value[1][5]); math.Abs(ratio-0.4) > 1e-3 || h.Empirical == nil {
		t.Errorf("the ratio comes back as %v; empirical: %v", ratio, h.Empirical)
	}
}

func TestReturnPeriodOfADesignDepth(t *testing.T) {
	a, at := openDemo(), orb.Point{-107.4, 24.8}
	depth := testenv.Must(testenv.Must(a.Ask(map[string]string{"duration": "2d", "return_period": "37"}, locale.Voice{})).At(at)).Hpdt.Value[0][0]
	r := testenv.Must(testenv.Must(a.Ask(map[string]string{"duration": "2d", "depth_mm": depth.String()}, locale.Voice{})).At(at)).Hpdt.Observed[0]
	if !(math.Abs(float64(r.ReturnPeriod)-37) < 0.2 && r.Lower < 37 && r.Upper > 37) {
		t.Errorf("%v mm gives %+v, want 37 years", depth, r)
	}
}
