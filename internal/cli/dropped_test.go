package cli

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

// The tests here are of input that could be lost, or replaced by a default, between a file and an answer.

func TestListedPeaksDoNotHideDailyFlows(t *testing.T) {
	daily := "gauge_id,date,flow_m3s\n"
	for day := time.Date(1990, 1, 1, 0, 0, 0, 0, time.UTC); day.Year() < 1996; day = day.AddDate(0, 0, 1) {
		flow := map[string]int{"1991-08-01": 2500, "1994-08-01": 200, "1995-08-01": 400}[day.Format(time.DateOnly)]
		daily += fmt.Sprintf("G1,%s,%d\n", day.Format(time.DateOnly), max(flow, 5))
	}
	args := []string{write(t, "daily.csv", daily), "--stations", write(t, "gauge.csv", "gauge_id,lon,lat,area_km2\nG1,-107.5,25,800\n"), "--area", "800"}
	for peaks, years := range map[string]int{"gauge_id,year,peak_m3s\nG1,1994,224\nG1,1995,223\nG1,1996,338\n": 7, "gauge_id,peak_m3s\nG1,224\nG1,223\nG1,338\n": 3} {
		r := envelopeOf(t, append([]string{write(t, "peaks.csv", peaks)}, args...)...)
		if got := *r.Envelopes[0].SiteM3S; got < 2499.999 || got > 2500.001 || r.Gauges[0].Years != years {
			t.Errorf("%q gives %v m³/s from %d peaks", peaks, got, r.Gauges[0].Years)
		}
	}
}

type answer struct {
	Flood *struct {
		Area *float64 `json:"area_km2"`
	}
	Alerts []note.Alert
}

func (a answer) says(code note.Code, words string) bool {
	return slices.ContainsFunc(a.Alerts, func(a note.Alert) bool { return a.Code == code.Name && strings.Contains(a.Text, words) })
}

func TestSitesKeepTheirOwnAreas(t *testing.T) {
	for heading, want := range map[string]float64{"area_km2": 1200, "area": 1200, "Área (km2)": 1200, "area_ha": 12} {
		var r struct{ Points []answer }
		runJSON(t, &r, "query", "--area", "50", "--at", write(t, "sites.csv", "id,lon,lat,"+heading+"\na,-108.3,26.7,1200\nb,-108.3,26.7,12O0\nc,-108.3,26.7,\n"))
		if area := r.Points[0].Flood.Area; area == nil || *area != want {
			t.Errorf("%s gives the area %v", heading, area)
		}
		for i, words := range map[int]string{1: "12O0", 2: "blank"} {
			if p := r.Points[i]; p.Flood.Area != nil || !p.says(note.NoAnswer, words) || p.Alerts[0].Level != note.Severe {
				t.Errorf("%s, row %d: %+v", heading, i, p)
			}
		}
	}
	run(t, "query", "--at", write(t, "blank.csv", "id,lon,lat,area_km2\na,-108.3,26.7,\n"))
}

func TestQuerySaysWhatItCouldNotUse(t *testing.T) {
	file := filepath.Join(t.TempDir(), "a.atlas")
	fails(t, 0, "--rain-unit was not used", "build", "--values", slopeTable(t), "--rain-unit", "in", "-o", file)
	fails(t, 0, "--area was not used", "query", "--atlas", file, "--lon", "-102.5", "--lat", "23.5", "--area", "12")
	for _, c := range []struct{ lon, lat, periods, says string }{
		{"-108.3", "26.7", "100,5000", "Floods stop at 1000 years"}, {"-108.3", "26.7", "5000", "Floods stop at 1000 years"},
		{"-105.5", "25", "500", "Droughts stop at 100 years"},
	} {
		var a answer
		runJSON(t, &a, "query", "--lon", c.lon, "--lat", c.lat, "--area", "1200", "--return-period", c.periods)
		if !a.says(note.NoAnswer, c.says) || c.lat == "26.7" && a.says(note.NoData, "floods") {
			t.Errorf("%+v: %+v", c, a.Alerts)
		}
	}
}

func TestListFromStandardInputIsWhole(t *testing.T) {
	list := testenv.Published(t, "data/floods/gauges.csv")
	piped, err := os.Open(list)
	if err != nil {
		t.Fatal(err)
	}
	defer func(stdin *os.File) { os.Stdin = stdin }(os.Stdin)
	defer piped.Close()
	os.Stdin = piped
	build := []string{"build", "--flow", testenv.Published(t, "data/floods/annual_maxima.csv"), "-o", filepath.Join(t.TempDir(), "a.atlas"), "--stations"}
	fails(t, 0, "el_mahone: left out of the T-year flood maps: its river is regulated", append(build, "-")...)
	fails(t, 2, "only one file", append(build, "-", "--stations", "-")...)
}

func TestListsAndMasksAreReportedOn(t *testing.T) {
	peaks := write(t, "peaks.csv", "id,year,peak_m3s\na,1990,10\nb,1990,20\n")
	list := func(cells string) []string {
		return []string{"envelope", peaks, "--stations", write(t, "list.csv", "id,lon,lat,area_km2,centroid_lon,centroid_lat,regulated\na,-108,26,5,-108,26,natural\nb,-108,27,5,"+cells+"\n")}
	}
	fails(t, 0, "Gauge b sets an envelope and is flagged: regulated", list("-108,27,Regulated")...)
	fails(t, 1, `line 3: "partly" in column "regulated"`, list("-108,27,partly")...)
	fails(t, 0, "line 3: set aside: the centroid is not", list("-108,26.7.1,no")...)
	fails(t, 0, `no column "clave", so "id" was read`, "envelope", peaks, "--stations", list("-108,27,no")[3], "--id-column", "clave")
	mask := write(t, "mask.kml", `<kml><Placemark><name>pin</name><Point><coordinates>-102,23</coordinates></Point></Placemark><Placemark><Polygon>
<outerBoundaryIs><LinearRing><coordinates>-103,23 -102,23 -102,24 -103,23</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></kml>`)
	for _, command := range [][]string{{"grid", slopeTable(t), "--size", "8", "-o", mask + ".tif"}, {"build", "--values", slopeTable(t), "-o", mask + ".atlas"}} {
		fails(t, 0, `"pin" set aside`, append(command, "--mask", mask)...)
	}
}

func TestOfAYearGivenTwiceTheLargerStands(t *testing.T) {
	rows := "\n1980,90\n1980,40\n1981,50\n1982,61\n1983,47\n1984,72\n"
	for _, column := range []string{"rain_mm", "level", "peak_m3s"} {
		file := write(t, "a.csv", "year,"+column+rows)
		if r := fitDocument(t, file); len(r.Series.Values) != 5 || r.Series.Values[0] != 90 || !strings.Contains(r.Warnings[0], "line 3: set aside: another row") {
			t.Errorf("%s: %v, %q", column, r.Series.Values, r.Warnings)
		}
	}
}

func TestErrorsAndAlertsSpeakSpanish(t *testing.T) {
	fails(t, 2, "--return-period debe ser", "flood", "gauge", "--return-period", "1", "--lang", "es")
	fails(t, 1, "a.csv, línea 2: ", "fit", write(t, "a.csv", "fecha,lluvia\n01/02/1961,3\n03/02/1961,4\n"), "--lang", "es")
	points := slopeTable(t)
	var r struct {
		Sites []struct{ Estimate float64 }
		answer
	}
	far := write(t, "far.csv", "lon,lat\n-102.5,23.5\n-90,15\n-91,15\n")
	if err := json.Unmarshal([]byte(run(t, "grid", points, "--at", far, "--format", "json", "--lang", "es")), &r); err != nil {
		t.Fatal(err)
	}
	if len(r.Sites) != 3 || r.Sites[0].Estimate < 548 || r.Sites[0].Estimate > 552 || !r.says(note.OutOfRange, "(también la línea 4)") {
		t.Errorf("%+v", r)
	}
}

func TestNothingIsPassedOverInSilence(t *testing.T) {
	const years = "1981,31\n1982,58\n1983,44\n1985,90\n1986,37\n1987,61\n"
	fails(t, 0, "line 2: set aside: the row lacks a value or a year", "fit", write(t, "q.csv", "year,peak_m3s\n19844,50\n"+years))
	fails(t, 0, "line 2: set aside: the row gives no depth", "fit", write(t, "p.csv", "year,depth_mm\n1984,\n"+years))
	fails(t, 0, "--sheet was not used", "fit", write(t, "p.csv", "year,depth_mm\n"+years), "--sheet", "x")
	out := write(t, "out", "")
	fails(t, 0, "--levels was not used", "export", "hpdt", "-o", out+".tif", "--size", "8", "--levels", "100")
	fails(t, 0, "--bounds was not used", "export", "rain-stations", "-o", out+".csv", "--bounds", "-108,24,-107,25")
	fails(t, 0, "the file holds no values", "export", "hpdt", "-o", out+".tif", "--size", "8", "--bounds", "0,0,1,1")
	fails(t, 1, "--set quantity: ", "export", "hpdt", "-o", out+".tif", "--set", "quantity=z")
	fails(t, 1, `no column "sd" for --error`, "variogram", slopeTable(t), "--error", "sd")
}
