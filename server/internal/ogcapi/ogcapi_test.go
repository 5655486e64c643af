package ogcapi_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/testenv"
	"github.com/isoyeta/isoyeta/server"
	"github.com/isoyeta/isoyeta/server/internal/ogcapi"
	"github.com/isoyeta/isoyeta/server/internal/servertest"
)

const stations = "/ogc/collections/rain-stations"

func href(s *servertest.Server, links []ogcapi.Link, rel string) string {
	if i := slices.IndexFunc(links, func(l ogcapi.Link) bool { return l.Rel == rel }); i >= 0 {
		return strings.TrimPrefix(links[i].Href, s.URL)
	}
	return ""
}

func coords(wkt string) string { return "/position?coords=" + url.QueryEscape(wkt) }

func TestEveryLayerIsACollectionWhoseLinksAnswer(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	var catalogue struct{ Layers []struct{ ID, Kind string } }
	var list ogcapi.Collections
	s.JSON("/v1/layers", &catalogue)
	s.JSON("/ogc/collections", &list)
	for i, l := range catalogue.Layers {
		c := list.Collections[i]
		var page ogcapi.Page
		s.JSON(href(s, c.Links, "items")+"?limit=1", &page)
		var detail struct{ Variogram struct{ Method string } }
		s.JSON("/v1/layers/"+l.ID, &detail)
		want := 1
		if detail.Variogram.Method == "mean" && len(c.ParameterNames) == 3 { // one flat surface, with no contours
			want = 0
		}
		if c.ID != l.ID || page.NumberReturned != want || len(page.Warnings) == 0 || (len(c.ParameterNames) == 0) != (l.Kind == "points") {
			t.Fatalf("%s: collection %s, %d features, %d parameters", l.ID, c.ID, page.NumberReturned, len(c.ParameterNames))
		}
		for _, first := range page.Features {
			var one ogcapi.Feature
			s.JSON(fmt.Sprint(href(s, c.Links, "items"), "/", first.ID), &one)
			if one.Links, one.Warnings = nil, nil; !reflect.DeepEqual(one, first) {
				t.Errorf("%s: feature %v differs when asked for alone", l.ID, one.ID)
			}
		}
		if l.Kind != "points" {
			var answer ogcapi.Coverage
			s.JSON(href(s, c.Links, "data")+"?coords=POINT(-107.4+24.8)", &answer)
			if !reflect.DeepEqual(answer.Parameters, c.ParameterNames) || len(answer.Ranges) != len(c.ParameterNames) {
				t.Errorf("%s: the coverage's parameters are not the collection's", l.ID)
			}
		}
	}
}

func TestNextLinksKeepFiltersAndLayerParameters(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	const filter = "bbox=-108,24,-106,26&datetime=2020-01-01T00:00:00Z/..&f=json"
	var preset, usual ogcapi.Page
	s.JSON("/ogc/collections/hpdt_1d_10/items?"+filter, &preset)
	s.JSON("/ogc/collections/hpdt/items?"+filter, &usual)
	var paged []ogcapi.Feature
	for next := "/ogc/collections/hpdt/items?duration=1d&return_period=10&limit=2&" + filter; next != ""; {
		var page ogcapi.Page
		s.JSON(next, &page)
		paged, next = append(paged, page.Features...), href(s, page.Links, "next")
	}
	if len(paged) < 3 || len(paged) != preset.NumberMatched || !reflect.DeepEqual(paged, preset.Features) || reflect.DeepEqual(paged, usual.Features) {
		t.Errorf("%d features by pages, %d in the preset", len(paged), preset.NumberMatched)
	}
}

func TestPositionEqualsPointQuery(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	for _, query := range []string{"", "&duration=36h&return_period=75&quantity=intensity"} {
		var point struct {
			Hpdt struct {
				Unit                        string
				Durations                   []string
				Periods                     hydro.Periods `json:"return_periods"`
				Value, Lower, Upper, Design [][]float64
			}
		}
		var answer ogcapi.Coverage
		s.JSON("/v1/point?lon=-107.4&lat=24.8"+query, &point)
		s.JSON("/ogc/collections/hpdt"+coords("POINT(-107.4 24.8)")+query, &answer)
		h, compared := point.Hpdt, 0
		for suffix, table := range map[string][][]float64{"": h.Value, "_lower": h.Lower, "_upper": h.Upper, "_design": h.Design} {
			for i, duration := range h.Durations {
				for j, period := range h.Periods {
					name := fmt.Sprintf("hpdt_%s_%g%s", duration, period, suffix)
					if r, ok := answer.Ranges[name]; ok {
						compared++
						if float64(r.Values[0]) != table[i][j] || answer.Parameters[name].Unit.Symbol != h.Unit {
							t.Errorf("%s is %v, and %v %s in /v1/point", name, r.Values[0], table[i][j], h.Unit)
						}
					}
				}
			}
		}
		if compared == 0 || compared != len(answer.Ranges) {
			t.Errorf("%q: compared %d of %d", query, compared, len(answer.Ranges))
		}
	}
}

func TestMultipointIsNullAtSea(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	var answer ogcapi.Coverage
	s.JSON("/ogc/collections/hpdt"+coords("multipoint((-107.4 24.8),(-130 10))")+"&parameter-name=hpdt_1d_100&f=CoverageJSON", &answer)
	if len(answer.Coverages) != 2 || len(answer.Parameters) != 1 {
		t.Fatalf("%+v", answer)
	}
	land, sea := answer.Coverages[0], answer.Coverages[1]
	if !(land.Ranges["hpdt_1d_100"].Values[0] > 0) || sea.Ranges["hpdt_1d_100"].Values[0].Known() || strings.Count(fmt.Sprint(sea.Warnings), "no data here") != 1 {
		t.Errorf("land %+v, sea %+v", land, sea)
	}
}

func TestErrorsHaveTheProtocolsForm(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	const hpdt = "/ogc/collections/hpdt"
	for _, c := range []struct {
		path   string
		status int
		says   string
	}{
		{"/ogc/collections/nope/items", 404, "nope"}, {"/ogc/nope", 404, "/ogc/collections"}, {stations + "/items/nope", 404, "nope"},
		{stations + "/items?bbox=1,2,3", 400, "bbox"}, {stations + "/items?bbox=24,-108,26,-106", 400, "longitude first"},
		{stations + "/items?bbox=0,5,1,4", 400, "bbox"}, {stations + "/items?limit=0", 400, "limit"}, {stations + "/items?offset=-1", 400, "offset"},
		{stations + "/items?datetime=soon", 400, "datetime"}, {stations + "/items?f=xml", 400, "json"},
		{hpdt + "/items?return_perod=5", 400, "return_period"}, {hpdt + "_1d_100/items?return_period=5", 400, "return_period"},
		{hpdt + "/position", 400, "coords"}, {hpdt + coords("POINT(24.8 -107.4)"), 400, "longitude first"}, {hpdt + coords("POINT(1"), 400, "coords"},
		{hpdt + coords("POINT EMPTY"), 400, "coords"}, {hpdt + coords("LINESTRING(0 0,1 1)"), 400, "coords"},
		{hpdt + coords("MULTIPOINT("+strings.Repeat("1 1,", ogcapi.MaxPoints)+"1 1)"), 413, "limit"},
		{hpdt + coords("POINT(1 1)") + "&parameter-name=x", 400, "parameter_names"}, {hpdt + coords("POINT(1 1)") + "&crs=EPSG:3857", 400, "CRS84"},
		{stations + coords("POINT(1 1)"), 404, "items"},
	} {
		r := s.Do(http.MethodGet, c.path, nil)
		var e ogcapi.Exception
		if err := json.Unmarshal(r.Body, &e); err != nil || r.Status != c.status || e.Code == "" || !strings.Contains(e.Description, c.says) {
			t.Errorf("%.90s: %d %s", c.path, r.Status, r.Body)
		}
	}
	var page ogcapi.Page
	s.JSON(stations+"/items?limit=99999999999999999999999", &page)
	if page.NumberReturned != page.NumberMatched || !strings.Contains(href(s, page.Links, "self"), fmt.Sprint("limit=", ogcapi.MaxLimit, "&")) {
		t.Errorf("an oversized limit is not lowered: %v", page.Links)
	}
}

// The expected features are those that GDAL and GEOS find in the plain GeoJSON files.
const gdalScript = `
import json, sys, urllib.request
from osgeo import gdal, ogr
gdal.UseExceptions()
base = sys.argv[1]
service = gdal.OpenEx("OAPIF:" + base + "/ogc", open_options=["PAGE_SIZE=7"])
for name in "rain-stations", "rain-regions":
    plain = ogr.Open(urllib.request.urlopen(f"{base}/v1/layers/{name}/features.geojson").read().decode())
    shapes = {str(f["id"]): f.geometry().Clone() for f in plain.GetLayer(0)}
    layer = service.GetLayerByName(name)
    assert layer.GetFeatureCount() == len(shapes), layer.GetFeatureCount()
    assert sorted(str(f["id"]) for f in layer) == sorted(shapes)
    partial = 0
    for w, s, e, n in (-108, 24, -107, 25), (-107.4, 24.8, -107.39, 24.81), (-109, 23, -108, 24), (-106.5, 23, -105, 24):
        box = ogr.CreateGeometryFromWkt(f"POLYGON(({w} {s},{e} {s},{e} {n},{w} {n},{w} {s}))")
        want = sorted(key for key, shape in shapes.items() if shape.Intersects(box))
        layer.SetSpatialFilterRect(w, s, e, n)
        assert sorted(str(f["id"]) for f in layer) == want
        # GDAL filters again by itself, so the server's own count is checked too.
        page = json.load(urllib.request.urlopen(f"{base}/ogc/collections/{name}/items?bbox={w},{s},{e},{n}"))
        assert page["numberMatched"] == len(want), (name, w, s, page["numberMatched"], want)
        partial += 0 < len(want) < len(shapes)
    assert partial, name
def lines(address):
    source = ogr.Open("OAPIF:" + base + "/ogc/collections/" + address)
    return [(f["value"], f.geometry().ExportToWkt()) for f in source.GetLayer(0)]
assert lines("hpdt?duration=1d&return_period=10") == lines("hpdt_1d_10") != lines("hpdt")
`

func TestGDALPagesAndFilters(t *testing.T) {
	python(t, "osgeo", gdalScript)
}

const owslibScript = `
import sys
from owslib.ogcapi.features import Features
api = Features(sys.argv[1] + "/ogc")
assert "/collections/{collectionId}/items" in api.api()["paths"]
assert "http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/core" in api.conformance()["conformsTo"]
assert {"rain-stations", "hpdt", "hpdt_1d_100"} <= set(api.feature_collections())
page = api.collection_items("rain-stations", bbox=[-108, 24, -106, 26], limit=5)
assert len(page["features"]) == 5 < page["numberMatched"]
first = page["features"][0]
assert api.collection_item("rain-stations", first["id"])["properties"] == first["properties"]
assert "10 years" in api.collection_items("hpdt", duration="2d", return_period=10)["title"]
`

func TestOWSLibReadsFeatures(t *testing.T) {
	python(t, "owslib", owslibScript)
}

func python(t *testing.T, module, script string) {
	t.Helper()
	testenv.Python(t, module, "-c", script, servertest.Demo(t, server.Options{}).URL)
}

func FuzzQuery(f *testing.F) {
	s := servertest.Fuzz(f)
	for _, seed := range []string{
		"bbox=170,-5,-170,5&limit=3&offset=2", "datetime=../2020-01-01T00:00:00Z&f=json", "offset=99999999999999999999",
		"coords=POINT+Z(-107+25+3)&parameter-name=rain-mean", "coords=MULTIPOINT(1+2,(3+4))", "coords=POINT(1e999+.)", "coords=POINT(%00%ff%0a", "coords=POINT(1+2)%23",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, query string) {
		for _, path := range []string{stations + "/items", "/ogc/collections/rain-mean/position"} {
			response, _ := s.Ask(t, http.MethodGet, path, query, "")
			if response.Code >= 500 || !json.Valid(response.Body.Bytes()) {
				t.Fatalf("%s?%s: %d %s", path, query, response.Code, response.Body)
			}
		}
	})
}
