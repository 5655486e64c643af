package droughtmap

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/atlas/mapping"
	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/network"
	"github.com/isoyeta/isoyeta/internal/network/river"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

func nineGauges(t *testing.T) []river.Gauge {
	t.Helper()
	job := &mapping.Job{Intake: network.Intake{Files: os.DirFS(testenv.Root(t) + "/internal/demo/data"), Strict: true}}
	read, err := river.Read(t.Context(), &job.Intake, river.Input{Paths: []string{"drought-annual.csv", "drought-gauges.csv"}})
	if err != nil {
		t.Fatal(err)
	}
	return read.Gauges
}

func build(t *testing.T, read []river.Gauge) map[string]*layer.Layer {
	t.Helper()
	d, err := Build(t.Context(), &mapping.Job{}, read, 0)
	if err != nil {
		t.Fatal(err)
	}
	layers := map[string]*layer.Layer{}
	for _, l := range d.Open().Layers() {
		layers[l.ID] = l
	}
	return layers
}

// scattered puts copies of the gauges at random places with random areas, which is rough
// enough for kriging weights to put neighbouring rungs out of order.
func scattered(read []river.Gauge, seed uint64) (copies []river.Gauge) {
	random := rand.New(rand.NewPCG(seed, 0))
	for i := range 24 {
		g := read[i%len(read)]
		g.ID, g.Centroid, g.AreaKM2 = strconv.Itoa(i), &orb.Point{-105 + 3*random.Float64(), 23 + 3*random.Float64()}, 500+9000*random.Float64()
		copies = append(copies, g)
	}
	return copies
}

func TestMapsKeepTheirOrderInEveryCellAndBand(t *testing.T) {
	nine := nineGauges(t)
	for _, layers := range []map[string]*layer.Layer{build(t, nine), build(t, scattered(nine, 1))} {
		for _, c := range []struct {
			id, parameter, values string
			order                 float32
		}{
			{deficitID, "return_period", "2 2.1 5 7 10 20 49 50 100", 1},
			{durationID, "return_period", "2 3 5 10 11 50 99 100", 1},
			{exceedanceID, "threshold", "1d 4d 10d 49d 50d 51d 120d 365d", -1},
			{exceedanceID, "threshold", "0.01mm 0.03mm 0.05mm 0.1mm 0.4mm 0.5mm", -1},
			{monthID, "month", "1 5 6 12", 0},
		} {
			for _, level := range []string{"85", "95"} {
				checkOrder(t, layers[c.id], level, c.parameter, strings.Fields(c.values), c.order)
			}
		}
	}
}

func checkOrder(t *testing.T, l *layer.Layer, level, parameter string, values []string, order float32) {
	t.Helper()
	g := geo.GridBySize(geo.LonLat(), l.Bounds, 40)
	var before [][]float32
	for _, value := range values {
		view, err := l.View(map[string]string{"level": level, parameter: value})
		if err != nil {
			t.Fatal(err)
		}
		cells := make([]float32, g.Cols*g.Rows)
		bands := [][]float32{cells, slices.Clone(cells), slices.Clone(cells)}
		if err := view.Source("lower", "value", "upper")(t.Context(), g, bands); err != nil {
			t.Fatal(err)
		}
		mapped := 0
		for i, v := range bands[1] {
			at, _ := view.At(g.Center(i%g.Cols, i/g.Cols))
			if !at.Value.Known() {
				continue
			}
			mapped++
			if !(0 <= bands[0][i] && bands[0][i] <= v && v <= bands[2][i]) || order <= 0 && bands[2][i] > 1 || math.Abs(float64(v)-float64(at.Value)) > 0.01*float64(v)+1e-3 {
				t.Fatalf("%s %s: %g ≤ %g ≤ %g, and %v at the point", l.ID, value, bands[0][i], v, bands[2][i], at.Value)
			}
			for b := range before {
				if order*(bands[b][i]-before[b][i]) < 0 {
					t.Fatalf("%s, Q%s: band %d goes from %g to %g at %s", l.ID, level, b, before[b][i], bands[b][i], value)
				}
			}
		}
		if before = bands; mapped < len(cells)/4 {
			t.Fatalf("%s: only %d cells have data", l.ID, mapped)
		}
	}
}

// The gauges' own values on the map are SciPy's quantiles of all years, over the area. The table's
// laws are the published ones, so it serves where that law is also the best fit.
func TestGaugesCarryTheirOwnValues(t *testing.T) {
	read := nineGauges(t)
	layers, checked := build(t, read), 0
	areas := map[string]float64{}
	for _, g := range read {
		series, _ := g.Droughts(90, drought.UsualRules())
		if a, err := drought.Analyse(series); err == nil {
			areas[g.ID+" "+a.Deficit.Name] = g.AreaKM2
		}
	}
	for _, row := range testenv.Table(t, "expected/droughts/at_site_quantiles.csv") {
		area := areas[row["gauge_id"]+" "+row["distribution"]]
		if area == 0 || row["level_pct"] != "90" || !strings.Contains(row["variable"], "deficit") {
			continue
		}
		view, err := layers[deficitID].View(map[string]string{"level": "90", "return_period": row["return_period_years"]})
		if err != nil {
			t.Fatal(err)
		}
		want, _ := strconv.ParseFloat(row["recomputed_all_years"], 64)
		for _, f := range view.Features().Features {
			if f.Properties["station"] == row["gauge_id"] {
				e, warnings := view.At(f.Point())
				own := f.Properties["value"].(float64)
				if checked++; math.Abs(own*area-want) > 1e-3*want || own < float64(e.Lower) || own > float64(e.Upper) {
					t.Errorf("%v: the gauge has %g mm, and the map %+v", row, own, e)
				}
				if !strings.Contains(warnings.String(), "variogram, so it is assumed") {
					t.Errorf("warnings: %v", warnings)
				}
			}
		}
	}
	if checked < 18 {
		t.Errorf("%d values were checked", checked)
	}
}
