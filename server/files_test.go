package server_test

import (
	"math"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/testenv"
	"github.com/isoyeta/isoyeta/server"
	"github.com/isoyeta/isoyeta/server/internal/servertest"
)

func saveDownload(t *testing.T, s *servertest.Server, route string) string {
	t.Helper()
	name, _, _ := strings.Cut(route, "?")
	path := filepath.Join(t.TempDir(), filepath.Base(name))
	if err := os.WriteFile(path, s.Get("/v1/layers/"+route), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestGDALReadsThePointValueFromGrids(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	const lon, lat = "-107.41", "24.81" // the centre of a cell of the default grid
	for query, period := range map[string]string{"": "100", "?duration=1d&return_period=50": "50"} {
		want := math.NaN()
		for line := range strings.Lines(string(s.Get("/v1/point?format=csv&lon=" + lon + "&lat=" + lat))) {
			if _, rest, ok := strings.Cut(line, ",1d,"+period+","); ok && math.IsNaN(want) {
				want, _ = strconv.ParseFloat(strings.Split(rest, ",")[0], 64)
			}
		}
		remote := "/vsicurl/" + s.URL + "/v1/layers/hpdt/grid.tif" + query
		testenv.Python(t, "osgeo", "-m", "osgeo_utils.samples.validate_cloud_optimized_geotiff", remote)
		if info := testenv.Run(t, "gdalinfo", remote); !strings.Contains(info, "RETURN_PERIOD="+period) ||
			!strings.Contains(info, "no basis for design") || !strings.Contains(info, "Unit Type: mm") || !strings.Contains(info, "Overviews:") {
			t.Errorf("metadata are missing from\n%s", info)
		}
		for _, file := range []string{remote, saveDownload(t, s, "hpdt/grid.asc"+query)} {
			text := testenv.Run(t, "gdallocationinfo", "-valonly", "-geoloc", file, lon, lat)
			// The point's answer has four digits.
			if got, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err != nil || !(math.Abs(got-want) <= 0.06) {
				t.Errorf("%s: GDAL reads %q, and the point has %g", file, text, want)
			}
		}
	}
}

const checkKML = `
import json, sys
from osgeo import ogr
source, twin = ogr.Open(sys.argv[1]), json.load(open(sys.argv[2]))["features"]
layer = source.GetLayer(0)
assert layer.GetSpatialRef().GetAuthorityCode(None) == "4326" and len(layer) == len(twin) > 0
for got, want in zip(layer, twin):
    assert got["Name"] and got.GetStyleString()
    assert (got.GetStyleString() == "@cffffff") == (want["geometry"]["type"] == "Point")
    assert got.geometry().GetEnvelope() == ogr.CreateGeometryFromJson(json.dumps(want["geometry"])).GetEnvelope()
    for key, value in want["properties"].items():
        assert key == "color" or value in (None, "") or got[key] == value, (key, got[key], value)
`

func TestGDALReadsKMLAsItsGeoJSON(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	for _, route := range []string{"rain-mean/contours.kml?size=200", "rain-mean/contours.kml?size=200&filled=true", "rain-regions/features.kml", "rain-stations/features.kml"} {
		testenv.Python(t, "osgeo", "-c", checkKML, saveDownload(t, s, route), saveDownload(t, s, strings.Replace(route, ".kml", ".geojson", 1)))
	}
}

func TestMapAndTableDownloads(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	if size := s.Picture("/v1/layers/rain-mean/map.png?size=800x300").Bounds().Size(); size.X < 800 || size.Y < 400 {
		t.Errorf("a sheet of %v has no room for its frame, title and legend", size)
	}
	for route, header := range map[string]string{"rain-mean/grid.csv?size=20": "lon,lat,value", "rain-stations/features.csv": "id,name,"} {
		if first, _, _ := strings.Cut(string(s.Get("/v1/layers/"+route)), "\n"); !strings.Contains(first, header) {
			t.Errorf("%s starts with %q", route, first)
		}
	}
}

func TestImpossibleDownloadsAreRefused(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	cases := map[string]string{
		"grid.tif?size=1000000x16": "over the limit", "map.png?size=100000x1": "over the limit",
		"grid.asc?cell=5km": "square", "grid.asc?size=100x10": "square",
	}
	for _, file := range []string{"grid.tif", "grid.asc", "grid.csv", "contours.kml", "map.png"} {
		cases[file+"?size=50000"], cases[file+"?bounds=-100,20,-110,30"] = "over the limit", "bounds:"
	}
	for route, want := range cases {
		if r := s.Do(http.MethodGet, "/v1/layers/rain-mean/"+route, nil); r.Status != http.StatusBadRequest || !strings.Contains(string(r.Body), want) {
			t.Errorf("%s: status %d, %.200q", route, r.Status, r.Body)
		}
	}
}
