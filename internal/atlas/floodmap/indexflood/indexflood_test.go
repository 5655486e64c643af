package indexflood

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/integrate"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/atlas/mapping"
	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/network"
	"github.com/isoyeta/isoyeta/internal/network/river"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

var periods = hydro.Periods{2, 5, 10, 25, 50, 100, 500, 1000}

func regionTen(t *testing.T) []river.Gauge {
	t.Helper()
	job := &mapping.Job{Intake: network.Intake{Files: os.DirFS(testenv.Root(t) + "/internal/demo/data"), Strict: true}}
	read, err := river.Read(t.Context(), &job.Intake, river.Input{Paths: []string{"flood-gauges.csv", "flood-maxima.csv", "flood-events.csv"}})
	if err != nil {
		t.Fatal(err)
	}
	return read.Gauges
}

func build(t *testing.T, all []river.Gauge) (*Maps, string) {
	t.Helper()
	job := &mapping.Job{Mask: mapping.MaskChoice{ReachKM: 300}}
	d, err := Build(t.Context(), job, all, nil, periods)
	if err != nil {
		t.Fatal(err)
	}
	report := job.Findings().Without(note.Used).String()
	if d == nil {
		return nil, report
	}
	return d.Open(locale.Text{}), report
}

// SciPy gives χ² 57.9 against 33.9 for the 23 gauges, and 32.8 against 30.1 for the unregulated.
func TestRegionTenIsReportedAsHeterogeneous(t *testing.T) {
	m, report := build(t, regionTen(t))
	_, warnings, _ := m.At(orb.Point{-107.8, 26.6}, 5000, periods, locale.English)
	for _, text := range []string{report, warnings.String()} {
		for _, want := range []string{"23 river gauges fail", "57.9 against 33.9; responsible: ", "el_mahone", "32.8 against 30.1"} {
			if !strings.Contains(text, want) {
				t.Errorf("%q is not in:\n%s", want, text)
			}
		}
	}
}

// Each gauge in turn is taken as ungauged, and its record is held against the map.
func TestLeavingEachGaugeOut(t *testing.T) {
	all := slices.DeleteFunc(regionTen(t), river.Gauge.Regulated)
	var years, over10, over100, design10, design100, covered, squares float64
	for i, g := range all {
		m, _ := build(t, slices.Delete(slices.Clone(all), i, i+1))
		a, _, err := m.At(*g.Centroid, g.AreaKM2, hydro.Periods{10, 100}, locale.English)
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range g.Peaks {
			years++
			over10 += count(p.M3S > float64(a.Flow.Value[0]))
			over100 += count(p.M3S > float64(a.Flow.Value[1]))
			design10 += count(p.M3S > float64(a.Flow.Design[0]))
			design100 += count(p.M3S > float64(a.Flow.Design[1]))
		}
		growth, _ := growthOf(g, hydro.Periods{100}, &note.List{})
		own := output.Number(growth[0] * g.Series().Mean())
		covered += count(own >= a.Flow.Lower[1] && own <= a.Flow.Upper[1])
		squares += math.Pow(math.Log(float64(own/a.Flow.Value[1])), 2)
	}
	t.Logf("%g years: %.1f%% over T = 10, %.1f%% over T = 100; %g of %d 100-year floods in their interval; typical factor %.2f",
		years, 100*over10/years, 100*over100/years, covered, len(all), math.Exp(math.Sqrt(squares/float64(len(all)))))
	t.Logf("design floods: %.1f%% over T = 10, %.1f%% over T = 100", 100*design10/years, 100*design100/years)
	// The estimate's upper limit only pins today's figure, 19.9%: a sound map would be exceeded in 10% of years.
	// Fewer than 16 of 20 inside a 90% interval has a chance of 4%.
	if over10/years < 0.05 || over10/years > 0.2 || design10/years < 0.07 || design10/years > 0.14 || covered < 16 {
		t.Error("the map does not describe the gauges that it has not seen")
	}
}

func count(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func TestFloodsRiseAndHydrographsHoldTheirVolume(t *testing.T) {
	m, _ := build(t, regionTen(t))
	for i, area := range []float64{112, 200, 1000, 12000, 67000} {
		a, warnings, err := m.At(orb.Point{-108.6 + 0.4*float64(i), 26 + 0.3*float64(i)}, area, periods, locale.English)
		if err != nil {
			t.Fatal(err)
		}
		for _, band := range [][]output.Number{a.Flow.Lower, a.Flow.Value, a.Flow.Upper, a.Flow.Design} {
			if !slices.IsSorted(band) || !(band[0] > 0) {
				t.Errorf("%g km²: %v", area, band)
			}
		}
		h := a.Hydrograph
		volume := 0.0864 * float64(a.Flow.Value[5]) * integrate.Trapezoidal(output.Floats(h.Days), output.Floats(h.Share))
		if math.Abs(volume/float64(h.VolumeHM3[5])-1) > 0.002 {
			t.Errorf("%g km²: the ordinates hold %g hm³, not %v", area, volume, h.VolumeHM3[5])
		}
		text := warnings.String()
		if strings.Contains(text, "for this area they are extrapolated") != (area < 223 || area > 33590) || !a.DailyMeans {
			t.Errorf("%g km²: %s", area, text)
		}
	}
}

func TestNoFloodFarOutsideTheGaugedAreas(t *testing.T) {
	m, _ := build(t, regionTen(t))
	for area, remedy := range map[float64]string{12: "rainfall-runoff", 111: "rainfall-runoff", 67200: "a gauge on that river"} {
		a, warnings, err := m.At(orb.Point{-107.8, 26.6}, area, periods, locale.English)
		if err != nil || a.Flow != nil || a.Hydrograph != nil || !warnings.Has(note.OutOfRange) || !strings.Contains(warnings.String(), remedy) {
			t.Errorf("%g km²: %+v, %v, %v", area, a.Flow, warnings, err)
		}
	}
}

func TestTooLittleToMap(t *testing.T) {
	all := slices.DeleteFunc(regionTen(t), river.Gauge.Regulated)
	if m, report := build(t, all[:2]); m != nil || !strings.Contains(report, "needs 3 unregulated gauges") {
		t.Errorf("two gauges: %s", report)
	}
	for i := range all {
		all[i].AreaKM2 = 500
	}
	if m, report := build(t, all); m.Area.Exponent != usualExponent || !strings.Contains(report, "0.75 is assumed") {
		t.Errorf("one area: %s", report)
	}
}

func TestDesignGridAgreesWithThePoint(t *testing.T) {
	m, _ := build(t, regionTen(t))
	g := geo.Grid{Bound: orb.Bound{Min: orb.Point{-108.2, 26}, Max: orb.Point{-107.2, 27}}, Cols: 16, Rows: 16}
	raster := testenv.Must(testenv.Must(m.growth.View(map[string]string{"band": "design", "return_period": "30"})).Raster(t.Context(), g))
	for cell, growth := range raster.Values {
		a, _, _ := m.At(g.Center(cell%16, cell/16), m.Area.TypicalKM2, hydro.Periods{30}, locale.English)
		flood := float64(growth) * float64(a.Index.Value) * m.Area.factor(m.Area.TypicalKM2)
		testenv.Near(t, cell, flood/float64(a.Flow.Design[0]), 1, 2e-3)
	}
}
