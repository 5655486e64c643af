package server_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/mvt"
	"github.com/paulmach/orb/geojson"
	"github.com/paulmach/orb/maptile"
	"github.com/paulmach/orb/planar"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/export"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/demo"
	"github.com/isoyeta/isoyeta/internal/testenv"
	"github.com/isoyeta/isoyeta/server"
	"github.com/isoyeta/isoyeta/server/internal/servertest"
)

func vectorPath(id string, t maptile.Tile) string {
	return fmt.Sprintf("/v1/layers/%s/tiles/%d/%d/%d.mvt", id, t.Z, t.X, t.Y)
}

// vectorsByGDAL reads a tile from the server as lon/lat features.
func vectorsByGDAL(t *testing.T, s *servertest.Server, id string, tile maptile.Tile) []*geojson.Feature {
	t.Helper()
	text := testenv.Run(t, "ogr2ogr", "-f", "GeoJSON", "-t_srs", "EPSG:4326", "/vsistdout/", "MVT:/vsicurl/"+s.URL+vectorPath(id, tile), id)
	fc, err := geojson.UnmarshalFeatureCollection([]byte(text))
	if err != nil || len(fc.Features) == 0 {
		t.Fatalf("no features in %v: %v", tile, err)
	}
	return fc.Features
}

func linesOf(g orb.Geometry) orb.MultiLineString {
	if line, ok := g.(orb.LineString); ok {
		return orb.MultiLineString{line}
	}
	return g.(orb.MultiLineString)
}

func TestVectorStationIsWhereGDALFindsIt(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	var stations geojson.FeatureCollection
	s.JSON("/v1/layers/rain-stations/features.geojson", &stations)
	want := stations.Features[0]
	for _, f := range vectorsByGDAL(t, s, "rain-stations", maptile.At(want.Point(), 12)) {
		if f.Properties["id"] != want.Properties["id"] {
			continue
		}
		const unit = 360.0 / (4096 << 12) // degrees
		if planar.Distance(f.Geometry.Bound().Center(), want.Point()) > unit {
			t.Errorf("the station is at %v, want %v", f.Geometry, want.Point())
		}
		for name, value := range want.Properties {
			if f.Properties[name] != value {
				t.Errorf("%s is %v, want %v", name, f.Properties[name], value)
			}
		}
		return
	}
	t.Error("the station is not in its tile")
}

func TestVectorContoursLieOnTheirValueAtEveryZoom(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	tile := maptile.New(coastX, coastY, coastZ)
	for tile.Z < 20 {
		var longest orb.LineString
		for _, f := range vectorsByGDAL(t, s, "rain-mean", tile) {
			for _, line := range linesOf(f.Geometry) {
				if len(line) < 5 && tile.Z == coastZ {
					continue // a stub at the coast
				}
				at, level := line[len(line)/2], f.Properties.MustFloat64("value")
				if got := valueAt(s, "rain-mean", "", at[0], at[1]); got == nil || math.Abs(*got/level-1) > 0.005 {
					t.Fatalf("zoom %d: the contour of %v passes %v, which has another value", tile.Z, level, at)
				}
				if len(line) > len(longest) {
					longest = line
				}
			}
		}
		middle := len(longest) / 2
		tile = maptile.At(orb.MultiPoint(longest[middle-1:middle+1]).Bound().Center(), tile.Z+3)
	}
}

func TestVectorContoursJoinAtTileEdges(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	read := func(x uint32) map[float64]orb.MultiLineString {
		layers, err := mvt.Unmarshal(s.Get(vectorPath("rain-mean", maptile.New(x, 2*coastY+1, coastZ+1)) + "?interval=5"))
		if err != nil || len(layers) != 1 {
			t.Fatal(len(layers), err)
		}
		lines := map[float64]orb.MultiLineString{}
		for _, f := range layers[0].Features {
			lines[f.Properties.MustFloat64("value")] = linesOf(f.Geometry)
		}
		return lines
	}
	east, crossings := read(2*coastX+2), 0
	for level, lines := range read(2*coastX + 1) {
		for _, line := range lines {
			for i, b := range line[1:] {
				if a := line[i]; (a[0] < 4096) != (b[0] < 4096) {
					crossings++
					at := orb.Point{0, a[1] + (b[1]-a[1])*(4096-a[0])/(b[0]-a[0])}
					if gap := planar.DistanceFrom(east[level], at); gap > 4 { // a quarter of a pixel
						t.Errorf("the contour of %v has a gap of %.1f units", level, gap)
					}
				}
			}
		}
	}
	if crossings == 0 {
		t.Error("no contour crosses the edge")
	}
}

func TestVectorEncodingAndTileJSON(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	path := vectorPath("rain-mean", maptile.New(coastX, coastY, coastZ))
	for accept, want := range map[string]string{"br, gzip": "gzip", "*": "gzip", "identity": "", "gzip;q=0, *": ""} {
		r, decode := s.Do("GET", path, nil, "Accept-Encoding", accept), mvt.Unmarshal
		if want == "gzip" {
			decode = mvt.UnmarshalGzipped
		}
		if layers, err := decode(r.Body); err != nil || len(layers) != 1 || r.Header.Get("Content-Encoding") != want || r.Header.Get("Vary") != "Accept-Encoding" {
			t.Errorf("Accept-Encoding %s: %v, %v", accept, err, r.Header)
		}
	}
	if body := s.Get("/v1/layers/rain-mean/tiles/5/0/0.mvt"); len(body) != 0 {
		t.Errorf("an empty tile has %d bytes", len(body))
	}
	if r := s.Do("GET", path+"?levels=a", nil); r.Status != 400 {
		t.Errorf("bad levels gave %d", r.Status)
	}
	var document struct {
		Tiles  []string
		Layers []layer.VectorLayer `json:"vector_layers"`
	}
	s.JSON("/v1/layers/rain-mean/tilejson.json?format=mvt&interval=5", &document)
	if document.Tiles[0] != s.URL+"/v1/layers/rain-mean/tiles/{z}/{x}/{y}.mvt?interval=5" ||
		document.Layers[0].ID != "rain-mean" || document.Layers[0].Fields["value"] != "Number" {
		t.Errorf("%+v", document)
	}
}

func archiveRequest(t *testing.T, id string, shape export.Shape, zoom string) export.Request {
	t.Helper()
	data, err := demo.File()
	if err != nil {
		t.Fatal(err)
	}
	a, err := atlas.Open(demo.Name, data)
	if err != nil {
		t.Fatal(err)
	}
	l, err := a.Layer(id)
	if err != nil {
		t.Fatal(err)
	}
	view, err := l.View(nil)
	if err != nil {
		t.Fatal(err)
	}
	return export.Request{View: view, Format: "pmtiles", Shape: shape, Zoom: zoom, Attribution: "Rain & Co"}
}

func archiveBytes(t *testing.T, r export.Request) []byte {
	t.Helper()
	write, err := export.Plan(r)
	if err != nil {
		t.Fatal(err)
	}
	data, err := write.Bytes(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestPMTilesEqualTheServersTiles(t *testing.T) {
	s := servertest.Demo(t, server.Options{})
	for _, c := range []struct {
		id    string
		shape export.Shape
	}{{"rain-mean", ""}, {"rain-mean", export.Contours}, {"rain-stations", export.Features}} {
		path := filepath.Join(t.TempDir(), "map.pmtiles")
		if err := os.WriteFile(path, archiveBytes(t, archiveRequest(t, c.id, c.shape, "0-7")), 0o600); err != nil {
			t.Fatal(err)
		}
		testenv.Run(t, "go-pmtiles", "verify", path)
		got := testenv.Run(t, "go-pmtiles", "tile", path, fmt.Sprint(coastZ), fmt.Sprint(coastX), fmt.Sprint(coastY))
		route := vectorPath(c.id, maptile.New(coastX, coastY, coastZ))
		if c.shape == "" {
			route = strings.Replace(route, ".mvt", ".png", 1)
		}
		if want := s.Get(route, "Accept-Encoding", "gzip"); got != string(want) {
			t.Errorf("%s: the archive has %d bytes that differ from the server's %d", route, len(got), len(want))
		}
		if metadata := testenv.Run(t, "go-pmtiles", "show", "--metadata", path); !strings.Contains(metadata, "Rain ") ||
			strings.Contains(metadata, "vector_layers") != (c.shape != "") {
			t.Errorf("%s: metadata %s", route, metadata)
		}
	}
}

func TestPMTilesSkipOnlyEmptyTilesOnAnyCoreCount(t *testing.T) {
	r := archiveRequest(t, "rain-stations", export.Features, "9")
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(8))
	data := archiveBytes(t, r)
	runtime.GOMAXPROCS(1)
	if !bytes.Equal(data, archiveBytes(t, r)) {
		t.Error("the bytes depend on the number of cores")
	}
	var want uint64
	b := r.View.Layer.Bounds.Pad(1)
	first, last := maptile.At(b.LeftTop(), 9), maptile.At(b.RightBottom(), 9)
	for x := first.X; x <= last.X; x++ {
		for y := first.Y; y <= last.Y; y++ {
			if tile, _ := r.View.FeatureTiles().Tile(t.Context(), maptile.New(x, y, 9)); len(tile) > 0 {
				want++
			}
		}
	}
	const addressedTilesAt = 72
	if got := binary.LittleEndian.Uint64(data[addressedTilesAt:]); got != want {
		t.Errorf("the archive has %d tiles, want %d", got, want)
	}
}

func TestPMTilesRefusals(t *testing.T) {
	r := archiveRequest(t, "rain-mean", "", "")
	for zoom, says := range map[string]string{"0-24": "over the limit", "9-3": "0-10", "0-25": "0-10", "deep": "0-10"} {
		r.Zoom = zoom
		if _, err := export.Plan(r); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("zoom %s: %v", zoom, err)
		}
	}
	r.Zoom, r.Grid.Bounds = "", "10,10,11,11"
	if _, err := export.Plan(r); err == nil || !strings.Contains(err.Error(), "outside the data") {
		t.Errorf("a box far away: %v", err)
	}
}
