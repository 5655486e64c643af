package server_test

import (
	"encoding/json"
	"math"
	"net/http"
	"reflect"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/server"
	"github.com/isoyeta/isoyeta/server/internal/servertest"
)

func TestEveryLinkOfEveryLayerAnswers(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	var catalogue struct {
		Layers []struct {
			ID    string
			Links map[string]string
		}
	}
	s.JSON("/v1/layers", &catalogue)
	if len(catalogue.Layers) < 3 {
		t.Fatalf("%d layers", len(catalogue.Layers))
	}
	for _, l := range catalogue.Layers {
		var detail struct{ Variogram struct{ Method string } }
		s.JSON("/v1/layers/"+l.ID, &detail)
		for name, link := range l.Links {
			path := strings.NewReplacer(s.URL, "", "{z}/{x}/{y}", "4/3/6").Replace(link)
			if name == "value" {
				path += "?lon=-107.4&lat=24.8"
			}
			flat := detail.Variogram.Method == "mean" && (strings.HasSuffix(path, ".mvt") || strings.Contains(path, "contours")) // so it has no contours
			if len(s.Get(path)) < 50 && !flat {
				t.Errorf("%s is all but empty", path)
			}
		}
	}
}

func TestLinksBehindAProxy(t *testing.T) {
	proxied := []string{"X-Forwarded-Proto", "https", "X-Forwarded-Host", "maps.example.org, inner", "X-Forwarded-Prefix", "/rain/"}
	for _, c := range []struct{ public, path, want string }{
		{"", "", "https://maps.example.org/rain"},
		{"https://agency.example/atlas/", "", "https://agency.example/atlas"},
		{"https://agency.example/atlas", "/atlas", "https://agency.example/atlas"},
	} {
		var document struct{ Tiles []string }
		servertest.Demo(t, server.Options{PublicURL: c.public}).JSON(c.path+"/v1/layers/rain-cv/tilejson.json?band=sd", &document, proxied...)
		if want := c.want + "/v1/layers/rain-cv/tiles/{z}/{x}/{y}.png?band=sd"; document.Tiles[0] != want {
			t.Errorf("got %s, want %s", document.Tiles[0], want)
		}
	}
}

func TestValidatorsRangesAndCORS(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	const path = "/v1/layers/rain-mean/tiles/7/25/54.png"
	first := s.Do(http.MethodGet, path, nil)
	if first.Header.Get("Access-Control-Allow-Origin") != "*" {
		t.Error("no CORS header")
	}
	if r := s.Do(http.MethodGet, path, nil, "If-None-Match", first.Header.Get("ETag")); r.Status != http.StatusNotModified {
		t.Errorf("with its ETag: %d", r.Status)
	}
	if r := s.Do(http.MethodGet, path+"?band=sd", nil, "If-None-Match", first.Header.Get("ETag")); r.Status != http.StatusOK {
		t.Errorf("another band with the same ETag: %d", r.Status)
	}
	if r := s.Do(http.MethodGet, path, nil, "Range", "bytes=1-3"); string(r.Body) != "PNG" {
		t.Errorf("a byte range gives %q", r.Body)
	}
	if r := s.Do(http.MethodOptions, "/v1/point", nil); r.Status != http.StatusNoContent {
		t.Errorf("preflight: %d", r.Status)
	}
}

func TestProblemsNameTheParameter(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	for _, c := range []struct {
		path   string
		status int
		says   string
	}{
		{"/v1/layers/rain", 404, "rain-mean"},
		{"/v1/nothing", 404, "/v1/layers"},
		{"/v1/point?lon=-107&latt=24", 400, "latt: is not a parameter"},
		{"/v1/point?lon=-107", 400, "lat: is required"},
		{"/v1/point?lon=24&lat=-107", 400, "lat:"},
		{"/v1/point?lon=NaN&lat=24", 400, "lon:"},
		{"/v1/point?lon=1&lon=2&lat=24", 400, "more than once"},
		{"/v1/layers/rain-mean/tiles/1/2/0.png", 400, "0 to 1"},
		{"/v1/layers/rain-mean/tiles/1/0/0.png?band=mean", 400, "value, lower, upper, sd"},
		{"/v1/layers/rain-mean/legend.png?colormap=jet", 400, "viridis"},
		{"/v1/layers/rain-mean/legend.png?range=5,1", 400, "range:"},
		{"/v1/layers/rain-mean/grid.tif?size=100000x100000", 400, "over the limit"},
		{"/v1/layers/rain-mean/grid.tif?bounds=1,2,3", 400, "bounds:"},
		{"/v1/layers/rain-mean/contours.geojson?interval=1e-9", 400, "at least"},
		{"/v1/layers/rain-stations/grid.tif", 400, "holds points"},
	} {
		r := s.Do(http.MethodGet, c.path, nil)
		var problem struct{ Detail string }
		err := json.Unmarshal(r.Body, &problem)
		if err != nil || r.Status != c.status || r.Header.Get("Content-Type") != "application/problem+json" || !strings.Contains(problem.Detail, c.says) {
			t.Errorf("%s: %d %s; want %d with %q", c.path, r.Status, r.Body, c.status, c.says)
		}
	}
}

func TestPointAtSeaIsNullWithAWarning(t *testing.T) {
	var p struct {
		Values   map[string]any
		Warnings []string
	}
	servertest.Demo(t, server.Options{}).JSON("/v1/point?lon=-109&lat=24.3", &p)
	if text := strings.Join(p.Warnings, " "); p.Values != nil || !strings.Contains(text, "no data here") || !strings.Contains(text, "no basis for design") {
		t.Errorf("%+v", p)
	}
}

func TestManySitesMatchSinglePoints(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	type point struct{ Hpdt *struct{ Value [][]float64 } }
	var one point
	s.JSON("/v1/point?lon=-107.4&lat=24.8&return_period=50", &one)
	for _, body := range []string{
		"nombre;longitud;latitud\nPuente;-107,4;24,8\nMar;-109;24,3\n",
		`[{"lon": -107.4, "lat": 24.8}, {"lon": -109, "lat": 24.3}]`,
		`{"points": [{"lon": -107.4, "lat": 24.8}, {"lon": -109, "lat": 24.3}]}`,
	} {
		var many struct{ Points []point }
		r := s.Do(http.MethodPost, "/v1/points?return_period=50", []byte(body))
		if err := json.Unmarshal(r.Body, &many); err != nil || len(many.Points) != 2 || !reflect.DeepEqual(many.Points[0], one) || many.Points[1].Hpdt != nil {
			t.Errorf("%s gives %d %.300s", body, r.Status, r.Body)
		}
	}
	unnamed := []byte("a,b\n-107.4,24.8\n")
	if r := s.Do(http.MethodPost, "/v1/points", unnamed); r.Status != 400 || !strings.Contains(string(r.Body), " with lon_column and lat_column") {
		t.Errorf("unknown columns give %d %s", r.Status, r.Body)
	}
	if r := s.Do(http.MethodPost, "/v1/points?lon_column=a&lat_column=b", unnamed); r.Status != 200 {
		t.Errorf("the advice gives %d %s", r.Status, r.Body)
	}
}

func TestStationDocument(t *testing.T) {
	var station struct {
		Series []struct{ Year int }
		Fits   []any
		Table  struct{ Value [][]float64 } `json:"thesis_table"`
	}
	servertest.Demo(t, server.Options{}).JSON("/v1/stations/25115", &station)
	// Its region's family is Gumbel. SciPy's 100-year quantile by L-moments is 153.7948 mm.
	if len(station.Series) != 25 || len(station.Fits) != 19 || math.Abs(station.Table.Value[0][5]-1.13*153.7948) > 0.02 {
		t.Errorf("%d years, %d fits, table %v", len(station.Series), len(station.Fits), station.Table.Value[0])
	}
}
