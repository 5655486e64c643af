package server_test

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"image/png"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/server/internal/servertest"
)

const fuzzPlace = "lon=-107.4&lat=25.4"

// fuzzRequests are valid, so that one change reaches deep.
var fuzzRequests = []string{
	"/v1/atlas?lang=es",
	"/v1/layers?lang=es",
	"/v1/layers/hpdt?duration=2d&return_period=10",
	"/v1/layers/rain-cv/tiles/9/103/218.png?band=sd&colormap=viridis_r&range=0,1",
	"/v1/layers/flow-gauges/tiles/7/25/54.mvt?lang=es",
	"/v1/layers/rain-mean/tilejson.json?format=mvt&interval=20",
	"/v1/layers/drought-month/legend.png?level=90&month=3&range=0,1",
	"/v1/layers/hpdt/grid.tif?size=8&bounds=-108,25,-107,26&band=upper&duration=36h&return_period=5",
	"/v1/layers/rain-mean/grid.asc?cell=20km&crs=EPSG:32613&bounds=200000,2700000,300000,2800000",
	"/v1/layers/flood-growth/grid.csv?size=4x4&bounds=-108,25,-107,26&return_period=50",
	"/v1/layers/drought-deficit/grid.geojson?cell=0.5deg&bounds=-108,25,-107,26&level=85&return_period=20",
	"/v1/layers/rain-mean/contours.geojson?size=12&levels=60,80&filled=true&bounds=-108,25,-107,26",
	"/v1/layers/rain-cv/contours.kml?size=12&interval=0.1",
	"/v1/layers/envelopes/features.csv?formula=creager&return_period=100",
	"/v1/layers/rain-mean/map.png?size=200&bounds=-108,25,-107,26&range=0,100",
	"/v1/layers/hpdt/value?duration=30min&ratio_1h_24h=0.4&short_method=bell&quantity=intensity&return_period=25&" + fuzzPlace,
	"/v1/layers/drought-exceedance/value?level=95&threshold=20d&" + fuzzPlace,
	"/v1/layers/rain-mean/charts/variogram.svg?narrow=true",
	"/v1/point?duration=1h,1d&return_period=2,100&ratio_1h_24h=0.3&depth_mm=120&area_km2=500&level=90&format=json&" + fuzzPlace,
	"/v1/point?area_km2=50&depth_mm=80&duration=1d&format=csv&" + fuzzPlace,
	"/v1/point/charts/frequency.svg?return_period=2,10&duration=1d&narrow=true&" + fuzzPlace,
	"/v1/point/charts/envelope.svg?area_km2=500&lon=-102&lat=20.4",
	"/v1/point/charts/hydrograph.svg?area_km2=500&return_period=10&" + fuzzPlace,
	"/v1/stations/25015?lang=es",
	"/v1/locate?q=24°48'N+107°24'W",
	"/v1/points?crs=EPSG:4326&decimal=point&duration=1d&area_km2=10&format=csv",
	"/v1/basin?duration=1d&step=1h&return_period=10&runoff_coefficient=0.3&areal_reduction=0.9&ratio_1h_24h=0.4&area_km2=50&velocity=2&format=json",
	"/v1/basin?duration=2d&runoff_coefficient=0.3&velocity=1&format=svg&chart=flood",
	"/report?name=a&area_km2=500&depth_mm=90&duration=1d&return_period=10&" + fuzzPlace,
}

var fuzzBodies = map[string]string{
	"/v1/points": `[{"lon": -107.4, "lat": 25.4}]`,
	"/v1/basin": `{"polygon": {"type": "Polygon", "coordinates": [[[-107.4, 24.8], [-107.3, 24.8], [-107.3, 24.9]]]}, "channel": [{"length_m": 9000, "slope": 0.01}],
		"orders": [{"order": 1, "count": 3, "length_m": 3000, "area_km2": 12}, {"order": 2, "count": 1, "length_m": 6000, "area_km2": 56}]}`,
}

// askChecked wants no fault of the server's, and a body that is what its type says.
func askChecked(t *testing.T, s servertest.Fuzzed, path, query string) *httptest.ResponseRecorder {
	t.Helper()
	method := http.MethodGet
	if fuzzBodies[path] != "" {
		method = http.MethodPost
	}
	w, ok := s.Ask(t, method, path, query, fuzzBodies[path])
	if !ok {
		return nil
	}
	var err error
	switch kind := w.Header().Get("Content-Type"); {
	case w.Code >= http.StatusBadRequest && kind != "application/problem+json":
		t.Fatalf("%s?%s: %d as %s", path, query, w.Code, kind)
	case strings.Contains(kind, "json"):
		err = json.Unmarshal(w.Body.Bytes(), new(json.RawMessage))
	case strings.Contains(kind, "xml"):
		err = xml.Unmarshal(w.Body.Bytes(), new(struct{}))
	case kind == "image/png":
		_, err = png.DecodeConfig(bytes.NewReader(w.Body.Bytes()))
	}
	if err != nil {
		t.Fatalf("%s?%s: %v", path, query, err)
	}
	return w
}

var threeDigits = regexp.MustCompile(`\d{3,}`)

// isCostly is true of a grid that is allowed but large, which would stall the fuzzer.
func isCostly(path, query string) bool {
	if !strings.Contains(path, "/grid.") && !strings.Contains(path, "/contours.") && !strings.Contains(path, "/map.") {
		return false
	}
	q, err := url.ParseQuery(query)
	if err != nil {
		return false
	}
	return q.Get("size") == "" && q.Get("cell") == "" || slices.ContainsFunc(threeDigits.FindAllString(q.Get("size"), -1), func(digits string) bool {
		n, _ := strconv.Atoi(digits)
		return n > 256 && n < 1<<25
	})
}

// FuzzRequest changes the path and the query of the /v1 routes and of /report.
func FuzzRequest(f *testing.F) {
	s := servertest.Fuzz(f)
	for _, request := range fuzzRequests {
		path, query, _ := strings.Cut(request, "?")
		f.Add(path, query)
	}
	f.Fuzz(func(t *testing.T, path, query string) {
		if !strings.HasPrefix(path, "/v1/") && !strings.HasPrefix(path, "/report") || isCostly(path, query) {
			return
		}
		if w := askChecked(t, s, path, query); slices.Contains(fuzzRequests, path+"?"+query) && w.Code != http.StatusOK {
			t.Errorf("%s?%s should be valid: %d %s", path, query, w.Code, w.Body)
		}
	})
}

// FuzzParameterValue changes one value of a valid request, where FuzzRequest mostly breaks the names.
func FuzzParameterValue(f *testing.F) {
	s := servertest.Fuzz(f)
	for i := range fuzzRequests {
		f.Add(uint8(i), uint8(i), "1e-300")
	}
	f.Fuzz(func(t *testing.T, request, parameter uint8, value string) {
		path, query, _ := strings.Cut(fuzzRequests[int(request)%len(fuzzRequests)], "?")
		q, _ := url.ParseQuery(query)
		names := slices.Sorted(maps.Keys(q))
		if q.Set(names[int(parameter)%len(names)], value); !isCostly(path, q.Encode()) {
			askChecked(t, s, path, q.Encode())
		}
	})
}

// Changing bytes seldom finds these.
func TestExtremeValuesInEveryParameter(t *testing.T) {
	s := servertest.Fuzz(t)
	for _, value := range []string{
		"0", "-1", "NaN", "Inf", "5e-324", "1e308", "9223372036854775807", "1e308d", "1e-300min", "1e-300km", "\x00\xff<",
		"-1e308,1e308", "0,5e-324", "1,1.0000000000000002", "-1e308,-1e308,1e308,1e308", "0,0,5e-324,5e-324", "-180,-90,180,90",
	} {
		for _, request := range fuzzRequests {
			path, query, _ := strings.Cut(request, "?")
			valid, _ := url.ParseQuery(query)
			for name := range valid {
				q := maps.Clone(valid)
				if q.Set(name, value); !isCostly(path, q.Encode()) {
					t.Run("", func(t *testing.T) { askChecked(t, s, path, q.Encode()) })
				}
			}
		}
	}
}
