package tiles_test

import (
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/mvt"
	"github.com/paulmach/orb/geojson"
	"github.com/paulmach/orb/maptile"

	"github.com/isoyeta/isoyeta/tiles"
)

func TestVectorPolygonWithAHoleOverTheDateLine(t *testing.T) {
	// Both rings turn the same way, as careless files have them.
	shape := orb.Polygon{{{170, 5}, {190, 5}, {190, 25}, {170, 25}, {170, 5}}, {{183, 10}, {187, 10}, {187, 15}, {183, 15}, {183, 10}}}
	f := geojson.NewFeature(shape.Clone())
	f.Properties = geojson.Properties{"years": 30, "none": nil, "nan": math.NaN()}
	for tile, rings := range map[maptile.Tile]int{
		maptile.New(3, 1, 2): 1, maptile.New(0, 1, 2): 2, maptile.New(1, 1, 2): 0, maptile.At(orb.Point{-175, 12}, 12): 0,
	} {
		data, err := tiles.EncodeVector(tile, "regions", []*geojson.Feature{f})
		if err != nil || (len(data) == 0) != (rings == 0) {
			t.Fatalf("%v: %d bytes, %v", tile, len(data), err)
		}
		if rings == 0 {
			continue
		}
		layers, err := mvt.Unmarshal(data)
		if err != nil {
			t.Fatal(err)
		}
		got := layers[0].Features[0]
		polygon, _ := got.Geometry.(orb.Polygon)
		if len(polygon) != rings || polygon[0].Orientation() != orb.CCW || len(got.Properties) != 1 || got.Properties["years"] != 30.0 {
			t.Errorf("%v: %v %v", tile, got.Geometry, got.Properties)
		}
		if b := polygon.Bound(); b.Min[0] != -64 && b.Max[0] != 4096+64 {
			t.Errorf("%v is not cut at the buffer: %v", tile, b)
		}
	}
	if !shape.Equal(f.Geometry.(orb.Polygon)) {
		t.Error("the feature was changed")
	}
}
