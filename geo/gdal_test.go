package geo

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

func box(west, south, east, north float64) orb.Bound {
	return orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{east, north}}
}

func tempFile(t *testing.T, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func collect(geometries ...orb.Geometry) *geojson.FeatureCollection {
	fc := geojson.NewFeatureCollection()
	for _, g := range geometries {
		fc.Append(geojson.NewFeature(g))
	}
	return fc
}

func written(t *testing.T, fc *geojson.FeatureCollection) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := WriteGeoJSON(&out, fc); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// askGEOS returns the rows of an SQL query by ogr2ogr on GeoJSON, whose table is "shapes".
func askGEOS(t *testing.T, data []byte, query string) (rows []geojson.Properties) {
	t.Helper()
	out := testenv.Run(t, "ogr2ogr", "-f", "GeoJSON", "/vsistdout/", tempFile(t, "shapes.geojson", data), "-dialect", "sqlite", "-sql", query)
	var answer struct {
		Features []struct{ Properties geojson.Properties }
	}
	if err := json.Unmarshal([]byte(out), &answer); err != nil || len(answer.Features) == 0 {
		t.Fatalf("ogr2ogr gave %q, error %v", out, err)
	}
	for _, f := range answer.Features {
		rows = append(rows, f.Properties)
	}
	return rows
}

func requireValid(t *testing.T, data []byte) {
	t.Helper()
	for i, row := range askGEOS(t, data, "select ST_IsValidReason(geometry) as reason from shapes") {
		if row["reason"] != "Valid Geometry" {
			t.Errorf("feature %d: GEOS says %v", i, row["reason"])
		}
	}
}

// woundArea counts a ring that is wound the wrong way against the total.
func woundArea(polygons orb.MultiPolygon) (area float64) {
	for _, p := range polygons {
		for _, ring := range p {
			area += signedArea(ring)
		}
	}
	return area
}
