package cli

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

// The tests here are of numbers that could come out confident and wrong.

const cases = "testdata/kriging/"

type estimates struct {
	Sites []struct{ Estimate, SD, Upper float64 }
	answer
}

type designAnswer struct {
	Hpdt *struct {
		Value, Design [][]float64
		Method        string
	}
	answer
}

func built(t *testing.T, args ...string) string {
	file := filepath.Join(t.TempDir(), "a.atlas")
	run(t, append([]string{"build", "-o", file}, args...)...)
	return file
}

func rainAt(t *testing.T, file string, lon, lat float64) (r designAnswer) {
	runJSON(t, &r, "query", "--atlas", file, fmt.Sprint("--lon=", lon), fmt.Sprint("--lat=", lat), "--duration", "1d", "--return-period", "100")
	return r
}

// With the decimal point in its place, the map gives 114 at the site, and the thesis's method 290 mm for 100 years.
func TestASlippedPointDrawsNoRidge(t *testing.T) {
	var r estimates
	runJSON(t, &r, "grid", cases+"outlier-streak/gauges.csv", "--at", cases+"outlier-streak/site.csv")
	if testenv.Near(t, "estimate", r.Sites[0].Estimate, 114, 5); !r.says(note.Model, "g00 (935.7") {
		t.Errorf("the gauge is not named: %+v", r.Alerts)
	}
	file := built(t, "--rain", cases+"outlier-streak/statistics.csv", "--method", "thesis")
	testenv.Near(t, "depth", rainAt(t, file, -102.14268, 23.13999).Hpdt.Value[0][0], 290, 12)
	if at := rainAt(t, file, -101.72361, 23.09057); !at.says(note.Underestimate, "g00") || at.Hpdt.Method != "thesis" {
		t.Errorf("at the gauge: %+v", at)
	}
	kept := built(t, "--rain", cases+"outlier-streak/statistics.csv", "--keep-outliers")
	if depth := rainAt(t, kept, -101.72361, 23.09057).Hpdt.Value[0][0]; depth < 1000 {
		t.Errorf("kept, the gauge has only %g mm", depth)
	}
}

// cellsOf grids a case over its whole box.
func cellsOf(t *testing.T, name string, args ...string) (rows []testenv.Record, values []float64) {
	file := filepath.Join(t.TempDir(), "cells.csv")
	run(t, append([]string{"grid", cases + name, "--size", "60", "-o", file}, args...)...)
	rows = testenv.CSV(t, file)
	for _, r := range rows {
		values = append(values, r.Float(t, "estimate"))
	}
	return rows, values
}

// The means are those of gstat's maps.
func TestShowersKeepTheirVolume(t *testing.T) {
	for name, want := range map[string]float64{"flat.csv": 4.09, "structured.csv": 9.87} {
		_, cells := cellsOf(t, "patchy-rain-too-dry/"+name, "--mask", "none")
		var mean float64
		for _, mm := range cells {
			mean += mm / float64(len(cells))
		}
		testenv.Near(t, name, mean, want, want/10)
	}
}

func TestAwkwardNetworks(t *testing.T) {
	var r estimates
	runJSON(t, &r, "grid", cases+"few-gauges-log-sd/gauges.csv", "--at", cases+"few-gauges-log-sd/site.csv")
	if s := r.Sites[0]; s.SD > 100 || s.Upper > 250 { // the largest reading is 39
		t.Errorf("three gauges give %+v", s)
	}
	negative := "one-negative-reading/gauges.csv"
	if _, cells := cellsOf(t, negative); slices.Min(cells) < 0 {
		t.Errorf("the map falls to %g", slices.Min(cells))
	}
	fails(t, 0, "s1 (-0.1", "grid", cases+negative, "--at", cases+"few-gauges-log-sd/site.csv")
	rows, _ := cellsOf(t, "small-field/samples.csv")
	if metres := 111_000 * math.Abs(rows[0].Float(t, "lat")-rows[len(rows)-1].Float(t, "lat")); metres < 100 || metres > 200 {
		t.Errorf("the map of a 100 m field is %.0f m high", metres)
	}
}

// brokenGauge has 30 years at five gauges on the coast of Sinaloa. A storm puts the first out of service in September 2019.
func brokenGauge(t *testing.T, storm float64) string {
	random, file := rand.New(rand.NewPCG(1, 2)), strings.Builder{}
	file.WriteString("station,lon,lat,date,rain_mm\n")
	broke := time.Date(2019, 9, 9, 0, 0, 0, 0, time.UTC)
	for g := range 5 {
		for day := time.Date(1990, 1, 1, 0, 0, 0, 0, time.UTC); day.Year() < 2020 && (g > 0 || !day.After(broke)); day = day.AddDate(0, 0, 1) {
			mm := 0.0
			if day.Month() >= 7 && day.Month() <= 10 && random.IntN(3) == 0 {
				mm = 15 * random.ExpFloat64()
			}
			if day.Equal(broke) {
				mm = storm / float64(1+2*g)
			}
			fmt.Fprintf(&file, "g%d,%.2f,%.2f,%s,%.1f\n", g, -107.7+0.15*float64(g), 24.7+0.1*float64(g%2), day.Format(time.DateOnly), mm)
		}
	}
	return write(t, "daily.csv", file.String())
}

func TestARecordStormCountsThoughItsYearIsIncomplete(t *testing.T) {
	daily := brokenGauge(t, 450)
	file := built(t, "--rain", daily)
	with, without := rainAt(t, file, -107.7, 24.7), rainAt(t, built(t, "--rain", brokenGauge(t, 0)), -107.7, 24.7)
	if h := with.Hpdt; h.Value[0][0] < 1.15*without.Hpdt.Value[0][0] || h.Design[0][0] <= h.Value[0][0] || h.Method != "regional" {
		t.Errorf("with the storm %+v, and without %+v", h, without.Hpdt)
	}
	const storm = "measured 450 mm in 1d on 2019-09-09"
	if !with.says(note.RecordStorm, storm) || without.says(note.RecordStorm, "") || rainAt(t, file, -107.1, 24.7).says(note.RecordStorm, storm) {
		t.Errorf("the alerts at the gauge are %+v", with.Alerts)
	}
	s := testenv.Must(testenv.Must(atlasFlag{file}.open(t.Context())).Station("g0"))
	if len(s.Series) != 29 || s.Incomplete[0].Dates[0] != "2019-09-09" || s.ThesisTable.Value[0][9] > s.Table.Value[0][9] {
		t.Errorf("%d years, incomplete %+v, tables %v and %v", len(s.Series), s.Incomplete, s.Table.Value[0], s.ThesisTable.Value[0])
	}
	var fit struct {
		Series struct{ Dates []string }
		answer
	}
	runJSON(t, &fit, "fit", daily, "--station", "g0")
	if !slices.Contains(fit.Series.Dates, "2019-09-09") || !fit.says(note.Meaning, "A map will give other depths") {
		t.Errorf("%+v", fit)
	}
}

func TestNoDataHasItsTrueReason(t *testing.T) {
	file := built(t, "--rain", brokenGauge(t, 0))
	if altata := rainAt(t, file, -107.931, 24.634); altata.Hpdt == nil {
		t.Errorf("Altata: %+v", altata.Alerts)
	}
	for words, at := range map[string][2]float64{"the place is at sea": {-107.88, 24.48}, "the nearest gauge is 111 km away": {-106, 24.7}} {
		if r := rainAt(t, file, at[0], at[1]); r.Hpdt != nil || !r.says(note.NoData, words) {
			t.Errorf("%v: %+v", at, r)
		}
	}
	var demo designAnswer
	if runJSON(t, &demo, "query", "--lon=-103", "--lat=28"); !demo.says(note.NoData, "reaches only 100 km") {
		t.Errorf("the demo says %+v", demo.Alerts)
	}
	if yavaros := run(t, "query", "--lon=-109.52", "--lat=26.705", "--area", "12", "--format", "csv"); !strings.Contains(yavaros, ",hpdt,") || strings.Contains(yavaros, ",flood,") ||
		strings.Contains(yavaros, ",flood-from-coefficient,") || !strings.Contains(yavaros, ",unit,warnings,design\n") {
		t.Errorf("12 km² at Yavaros:\n%s", yavaros)
	}
}

func TestListedMaximaKeepTheirDates(t *testing.T) {
	file := "date,max_mm\n"
	for y := range 12 {
		file += fmt.Sprintf("%d-08-%02d,%d\n", 1990+y, 10+y, 50+y*y)
	}
	var fit struct{ Series struct{ Dates []string } }
	if runJSON(t, &fit, "fit", write(t, "maxima.csv", file)); len(fit.Series.Dates) != 12 || fit.Series.Dates[11] != "2001-08-21" {
		t.Errorf("dates %v", fit.Series.Dates)
	}
}

func TestFitChoosesNoDoubtfulFit(t *testing.T) {
	random, passedOver := rand.New(rand.NewPCG(3, 4)), 0
	for range 25 {
		list := "max_mm\n"
		for range 15 {
			list += fmt.Sprintf("%.1f\n", 60*math.Exp(0.5*random.NormFloat64()))
		}
		var r struct {
			Fits   []struct{ Flags []string }
			Best   int
			Design struct{ Pair int }
			answer
		}
		if runJSON(t, &r, "fit", write(t, "list.csv", list), "--value", "max_mm"); r.Fits[r.Design.Pair-1].Flags != nil || r.says(note.DoubtfulFit, "") {
			t.Errorf("pair %d is doubtful: %+v", r.Design.Pair, r.Alerts)
		}
		if r.Best != r.Design.Pair && r.says(note.Model, "is passed over") {
			passedOver++
		}
	}
	if passedOver == 0 {
		t.Error("no closest fit was passed over")
	}
	run(t, "fit", write(t, "levels.csv", "level\n1520.1\n1520.9\n1521.4\n1519.8\n1520.5\n1522\n"))
}

func TestInfoGivesTheErrorOfTheMapOnShow(t *testing.T) {
	file, checks := built(t, "--rain", brokenGauge(t, 0)), map[string]layer.Check{}
	for _, period := range []string{"2", "1000"} {
		var info struct {
			Layers []struct {
				Check layer.Check `json:"left_out"`
			}
		}
		runJSON(t, &info, "info", "--atlas", file, "--duration", "3d", "--return-period", period)
		checks[period] = info.Layers[0].Check
	}
	// 149 years at even odds have an sd of 6.
	if common := checks["2"].Exceedances; common.Years != 149 || common.Expected != 74.5 || math.Abs(float64(common.Value)-74.5) > 18 ||
		checks["1000"].TypicalErrorPercent < 2*checks["2"].TypicalErrorPercent {
		t.Errorf("%+v, %+v", checks, common)
	}
	fails(t, 1, "--duration", "info", "--duration", "11d")
	fails(t, 0, "flood-growth", "info", "--return-period", "5000")
}

func TestStormOfTheDesignBand(t *testing.T) {
	square := write(t, "basin.geojson", `{"type":"Polygon","coordinates":[[[-107.4,24.8],[-107.3,24.8],[-107.3,24.9],[-107.4,24.9],[-107.4,24.8]]]}`)
	usual, design := stormOf(t, square), stormOf(t, square, "--band", "design")
	if testenv.Near(t, "depth", design.Storm.DepthMM, float64(usual.Hpdt.Design[0][5]), 0.05); design.Storm.DepthMM <= usual.Storm.DepthMM {
		t.Errorf("%g mm against %g", design.Storm.DepthMM, usual.Storm.DepthMM)
	}
	fails(t, 1, "--band", "storm", square, "--band", "design", "--method", "thiessen")
}

func TestRealFaultsGoAndRealStormsStay(t *testing.T) {
	wupper := string(testenv.Must(os.ReadFile(testenv.Shared(t, "real/networks/wupper.csv"))))
	meta := testenv.CSV(t, testenv.Shared(t, "real/recording/wupper_meta.csv"))
	faulty := meta[slices.IndexFunc(meta, func(r testenv.Record) bool { return r["num"] == "85" })]
	for _, r := range testenv.CSV(t, testenv.Shared(t, "real/recording/wupper_yearMax.csv")) {
		if r["station"] == "85" && r["ds"] == "24" {
			wupper += fmt.Sprintf("85,%s,%s,%s,%s,%.1f\n", faulty["lon"], faulty["lat"], faulty["alt"], r["year"], 24*r.Float(t, "xdat"))
		}
	}
	a := testenv.Must(atlasFlag{built(t, "--rain", write(t, "wupper.csv", wupper))}.open(t.Context()))
	outliers := slices.DeleteFunc(note.List(a.Report()), func(n note.Note) bool { return n.Code != note.Outlier })
	if s := testenv.Must(a.Station("85")); len(outliers) != 1 || outliers[0].Subject.ID != "85" || s.MeanMM > 65 {
		t.Errorf("station 85 has a mean of %v mm; set aside: %v", s.MeanMM, outliers)
	}
	a = testenv.Must(atlasFlag{built(t, "--rain", testenv.Shared(t, "real/smn-daily-iso-sinaloa"))}.open(t.Context()))
	if mazatlan := testenv.Must(a.Station("25062")); note.List(a.Report()).Has(note.Outlier) || mazatlan.Table.Value[0][7] < 1.13*342.2 {
		t.Errorf("Mazatlán measured 342.2 mm, and its table is %v", mazatlan.Table.Value[0])
	}
}

func TestDesertDepthsAreDoubted(t *testing.T) {
	for cv, want := range map[float64]bool{0.9: false, 1.6: true} {
		file := built(t, "--rain", write(t, "a.csv", fmt.Sprintf("id,lon,lat,mean,cv\na,-107,25,20,%g\nb,-107.1,25.1,25,%[1]g\n", cv)))
		if r := rainAt(t, file, -107, 25); r.says(note.Underestimate, "erratic") != want {
			t.Errorf("a Cv of %g gives %+v", cv, r.Alerts)
		}
	}
}

func TestAGaugeTooShortToMapStillWarnsOfItsStorm(t *testing.T) {
	short := write(t, "short.csv", "station,lon,lat,year,max_mm\nnew,-107.5,24.75,2021,60\nnew,-107.5,24.75,2022,480\n")
	if r := rainAt(t, built(t, "--rain", brokenGauge(t, 0), "--rain", short), -107.5, 24.8); !r.says(note.RecordStorm, "measured 480 mm in 1d in 2022") {
		t.Errorf("%+v", r.Alerts)
	}
}

func TestGaugesInOneTownReachBeyondIt(t *testing.T) {
	file := built(t, "--rain", write(t, "a.csv", "id,lon,lat,mean,cv\na,-107,25,70,0.4\nb,-107.005,25.005,75,0.4\n"))
	if r := rainAt(t, file, -107, 24.96); r.Hpdt == nil {
		t.Errorf("4 km away: %+v", r.Alerts)
	}
}
