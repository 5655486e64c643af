package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

type curveAnswer struct {
	Coefficient float64
	Flow        *float64            `json:"flow_m3s"`
	Gauge       struct{ ID string } `json:"controlling_gauge"`
}

type envelopeAnswer struct {
	Envelope struct {
		Region         struct{ ID, Name string }
		Creager, Lowry curveAnswer
		FrancouRodier  curveAnswer `json:"francou_rodier"`
		Local          struct {
			Coefficient struct{ Value, Lower, Upper []float64 }
		}
	}
	Warnings []string
}

// The coefficients are those of Ruiz Morelos (2005); Calixtlahuaca drains 225 km² and had 912.56 m³/s.
func TestDemoEnvelopes(t *testing.T) {
	var p envelopeAnswer
	runJSON(t, &p, "query", "--lon", "-101.2", "--lat", "20.5", "--area", "225")
	e, warnings := p.Envelope, strings.Join(p.Warnings, " ")
	if e.Creager.Coefficient != 27.929 || e.Lowry.Coefficient != 1221.569 || e.FrancouRodier.Coefficient != 4.618 ||
		e.Creager.Gauge.ID != "12543" || math.Abs(*e.Creager.Flow-912.56) > 0.1 {
		t.Errorf("%+v", e)
	}
	if !strings.Contains(e.Region.Name, "Gauge coverage") || !strings.Contains(warnings, "no return period") {
		t.Errorf("region %q, warnings %q", e.Region.Name, warnings)
	}
	for _, band := range [][]float64{e.Local.Coefficient.Lower, e.Local.Coefficient.Value, e.Local.Coefficient.Upper} {
		if len(band) != 8 || !slices.IsSorted(band) || band[0] <= 0 {
			t.Errorf("coefficients by return period: %v", band)
		}
	}
	p = envelopeAnswer{}
	runJSON(t, &p, "query", "--lon", "-101.2", "--lat", "20.5")
	if p.Envelope.Creager.Flow != nil || !strings.Contains(strings.Join(p.Warnings, " "), "Give the drainage area") {
		t.Errorf("without an area: %+v", p)
	}
	fails(t, 1, "area", "query", "--lon", "-101.2", "--lat", "20.5", "--area", "0")
}

func TestNationalRegions(t *testing.T) {
	dir := t.TempDir()
	file, out := filepath.Join(dir, "mx.atlas"), filepath.Join(dir, "mx.geojson")
	run(t, "build", "--regions", testenv.Shared(t, "real/mx-boundaries/Regiones_Hidrologicas_2019.zip"), "-o", file)
	for _, c := range []struct {
		lon, lat, region string
		lowry            float64
	}{{"-107.39", "24.81", "10", 3290}, {"-104.65", "24.03", "11", 4630}} {
		var p envelopeAnswer
		runJSON(t, &p, "query", "--atlas", file, "--lon", c.lon, "--lat", c.lat)
		if p.Envelope.Region.ID != c.region || p.Envelope.Lowry.Coefficient != c.lowry {
			t.Errorf("%+v gives %+v", c, p.Envelope)
		}
	}
	run(t, "export", "--atlas", file, "envelopes", "-o", out)
	var fc struct{ Features []any }
	if data, _ := os.ReadFile(out); json.Unmarshal(data, &fc) != nil || len(fc.Features) != 37 || len(data) > 1<<20 {
		t.Errorf("%d regions in %d bytes", len(fc.Features), len(data))
	}
}

func squareRegion(t *testing.T, properties string, lon, lat float64) string {
	return write(t, "region.geojson", fmt.Sprintf(`{"type":"Feature","properties":{%s},"geometry":{"type":"Polygon",
		"coordinates":[[[%[2]g,%[3]g],[%[4]g,%[3]g],[%[4]g,%[5]g],[%[2]g,%[5]g],[%[2]g,%[3]g]]]}}`, properties, lon, lat, lon+1, lat+1))
}

func TestOwnRegions(t *testing.T) {
	file := filepath.Join(t.TempDir(), "a.atlas")
	fails(t, 1, "polygon 1 has no id", "build", "--regions", squareRegion(t, `"colour":"red"`, -108, 24), "-o", file)
	fails(t, 1, "not numbered as Mexico's", "build", "--regions", squareRegion(t, `"id":10`, -90, 20), "-o", file)

	// Q = 2000 m³/s from 741 km² is a Lowry coefficient of 2000·1000^0.85/741 = 957.7, under the published one.
	floods := write(t, "floods.csv", "id,lon,lat,area_km2,record_flood_m3s\na,-107.5,24.5,741,2000\n")
	run(t, "build", "--regions", squareRegion(t, `"id":10`, -108, 24), "--flow", floods, "-o", file)
	var p envelopeAnswer
	runJSON(t, &p, "query", "--atlas", file, "--lon", "-107.2", "--lat", "24.2", "--area", "741")
	if p.Envelope.Lowry.Coefficient != 3290 || *p.Envelope.Creager.Flow != 2000 {
		t.Errorf("%+v", p.Envelope)
	}
	fails(t, 1, "area", "build", "--flow", write(t, "bad.csv", "id,lon,lat,area_km2,record_flood_m3s\na,-107.5,24.5,-5,2000\n"), "-o", file)
}
