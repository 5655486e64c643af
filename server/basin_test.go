package server_test

import (
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/isoyeta/isoyeta/internal/atlas/basin"
	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/server"
	"github.com/isoyeta/isoyeta/server/internal/servertest"
)

func basinBox(west, south, east, north float64) string {
	return fmt.Sprintf(`{"type":"Polygon","coordinates":[[[%[1]g,%[2]g],[%[3]g,%[2]g],[%[3]g,%[4]g],[%[1]g,%[4]g]]]}`, west, south, east, north)
}

func askBasin(t *testing.T, s *servertest.Server, query, body string) (a basin.Answer) {
	t.Helper()
	r := s.Do(http.MethodPost, "/v1/basin?"+query, []byte(body))
	if err := json.Unmarshal(r.Body, &a); err != nil || r.Status != http.StatusOK {
		t.Fatalf("%s: %d %.300s %v", query, r.Status, r.Body, err)
	}
	return a
}

func TestBasinIsTheMeanOfItsPoints(t *testing.T) {
	s, box := servertest.Demo(t, server.Options{}), basinBox(-107.4, 24.7, -107, 25.1)
	const query = "duration=6h&return_period=25&ratio_1h_24h=0.35"
	var mean float64
	for i := range 144 {
		mean += *valueAt(s, "hpdt", "&"+query, -107.4+(float64(i%12)+0.5)/30, 24.7+(float64(i/12)+0.5)/30) / 144
	}
	a := askBasin(t, s, query+"&areal_reduction=0.8", box)
	cell := a.Hpdt.Value[slices.Index(a.Hpdt.Durations, 6*hydro.Hour)][slices.Index(a.Hpdt.ReturnPeriods, 25)]
	if math.Abs(a.Storm.DepthMM/(0.8*mean)-1) > 1e-3 || math.Abs(float64(cell)-a.Storm.DepthMM) > 0.05 || a.Covered != 1 {
		t.Errorf("the storm has %v mm and the table %v; the points give %v", a.Storm.DepthMM, cell, 0.8*mean)
	}
	hourly := askBasin(t, s, "ratio_1h_24h=0.35", box).Storm
	if got := floats.Max(hourly.BlocksMM) / hourly.DepthMM; hourly.Step != hydro.Hour || math.Abs(got-0.35) > 1e-9 {
		t.Errorf("the wettest block of %s holds %v of the day", hourly.Step, got)
	}
}

func TestDrawnBasinNeedsNoSettings(t *testing.T) {
	s, box := servertest.Demo(t, server.Options{}), basinBox(-107.4, 24.7, -107, 25.1)
	a := askBasin(t, s, "", box)
	if st := a.Storm; st.ReturnPeriod != 100 || st.Duration != hydro.Day || st.Step != 3*hydro.Hour || math.Abs(floats.Sum(st.BlocksMM)-st.DepthMM) > 1e-9 {
		t.Errorf("the storm is %+v", st)
	}
	if all := strings.Join(a.Warnings, ""); !strings.Contains(all, "extrapolated") || !strings.Contains(all, "No areal reduction") {
		t.Errorf("the warnings are %q", a.Warnings)
	}
	kml := `<kml><Placemark><Polygon><outerBoundaryIs><LinearRing><coordinates>-107.4,24.7 -107,24.7 -107,25.1 -107.4,25.1</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></kml>`
	if got := askBasin(t, s, "", kml).Storm.DepthMM; got != a.Storm.DepthMM {
		t.Errorf("KML gives %v mm, and GeoJSON %v", got, a.Storm.DepthMM)
	}
	whole := `{"polygon":` + box + `,"runoff_coefficient":0.25,"channel":[{"length_km":60,"slope":0.005}],
		"streams":[{"order":1,"length_km":20,"area_km2":400},{"order":1,"length_km":24,"area_km2":500},{"order":2,"length_km":35,"area_km2":1790}]}`
	if got, want := askBasin(t, s, "", whole).Flood.VolumeHM3, 0.25*a.Storm.DepthMM*float64(a.AreaKM2)/1000; math.Abs(got/want-1) > 1e-9 {
		t.Errorf("the flood holds %v hm³, want %v", got, want)
	}
	for query, want := range map[string]string{
		"format=csv": "hour,rain_mm", "format=csv&table=hpdt": "thiessen,10d,10000,", "format=csv&table=thiessen": "lat,weight",
		"format=svg&narrow=true&lang=es": "Tormenta", "format=svg&chart=flood": "Direct runoff",
	} {
		if r := s.Do(http.MethodPost, "/v1/basin?"+query, []byte(whole)); !strings.Contains(string(r.Body), want) {
			t.Errorf("%s: %d %.200s", query, r.Status, r.Body)
		}
	}
}

func TestBasinBeyondTheData(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	inland, atSea := basinBox(-107.4, 24.7, -107, 25.1), basinBox(-120.2, 24.7, -119, 25.1)
	a := askBasin(t, s, "", `{"type":"GeometryCollection","geometries":[`+inland+","+atSea+"]}")
	if want := askBasin(t, s, "", inland).Storm.DepthMM; a.Covered != 0.25 || !strings.Contains(a.Warnings[0], "25.0%") || math.Abs(a.Storm.DepthMM/want-1) > 0.01 {
		t.Errorf("%v is covered, with %v mm and %q", a.Covered, a.Storm.DepthMM, a.Warnings)
	}
	if a := askBasin(t, s, "", atSea); a.Covered != 0 || a.Hpdt != nil || a.Storm != nil || !strings.Contains(a.Warnings[0], "None of the basin") {
		t.Errorf("at sea: %+v", a)
	}
}

func TestImpossibleBasinsAreRefused(t *testing.T) {
	s, box := servertest.Demo(t, server.Options{}), basinBox(-107.4, 24.7, -107, 25.1)
	for _, c := range []struct{ query, body, says string }{
		{"", `{"type":"Polygon","coordinates":[[[-107,24],[-106,25],[-106,24],[-107,25]]]}`, "crosses itself at lon -106.5"},
		{"", basinBox(-180, -90, 180, 90), "over the limit"},
		{"", "", "body"},
		{"", `{"polygon":` + box + `,"chanel":[]}`, "chanel"},
		{"", `{"polygon":` + box + `,"runoff_coefficient":21}`, "runoff_coefficient"},
		{"runoff_coefficient=0.3", `{"polygon":` + box + `,"runoff_coefficient":0.2}`, "differs"},
		{"step=7h", box, "whole blocks"},
		{"duration=11d", box, "10d"},
		{"format=svg&chart=flood", box, "no flood"},
	} {
		if r := s.Do(http.MethodPost, "/v1/basin?"+c.query, []byte(c.body)); r.Status != http.StatusBadRequest || !strings.Contains(string(r.Body), c.says) {
			t.Errorf("want %q: %d %.300s", c.says, r.Status, r.Body)
		}
	}
}
