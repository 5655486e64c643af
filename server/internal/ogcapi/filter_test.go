package ogcapi

import (
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
)

func TestBoxMeetsGeometryNotItsEnvelope(t *testing.T) {
	square := func(low, high float64) orb.Ring {
		return orb.Bound{Min: orb.Point{low, low}, Max: orb.Point{high, high}}.ToRing()
	}
	diagonal, holed := orb.MultiLineString{{{0, 0}, {10, 10}}}, orb.MultiPolygon{{square(0, 10), square(4, 6)}}
	for _, c := range []struct {
		g    orb.Geometry
		bbox string
		want bool
	}{
		{diagonal, "4,4,6,6", true}, {diagonal, "7,0,10,3", false}, {diagonal, "5,0,9,5", true}, {diagonal, "11,11,12,12", false},
		{holed, "1,1,2,2", true}, {holed, "4.5,4.5,5,5", false}, {holed, "-5,-5,20,20", true}, {holed, "2,2,2,2", true},
		{orb.Point{179, 0}, "170,-1,-170,1", true}, {orb.Point{-179, 0}, "170,-1,-170,1", true}, {orb.Point{0, 0}, "170,-1,-170,1", false},
		{orb.Point{181, 0}, "-180,-1,-170,1", true}, {orb.Point{-179, 0}, "170,-1,190,1", true}, {orb.Point{1, 2}, "0,1,-5,2,3,5", true},
	} {
		boxes, err := parseBox(c.bbox)
		if got := slices.ContainsFunc(boxes, func(b orb.Bound) bool { return intersects(c.g, b) }); err != nil || got != c.want {
			t.Errorf("%v in %s: %v, %v", c.g, c.bbox, got, err)
		}
	}
}

func TestUnevenFeaturesGetAllPropertiesAndDistinctIDs(t *testing.T) {
	all := []*geojson.Feature{
		{Geometry: orb.Point{181, 0}, Properties: geojson.Properties{"id": "a"}},
		{Geometry: orb.Point{1, 0}, Properties: geojson.Properties{"id": "a", "rare": 1}},
	}
	got, err := present(all, []int{0})
	if err != nil {
		t.Fatal(err)
	}
	if _, ok := got[0].Properties["rare"]; !ok || got[0].ID != 1.0 || len(all[0].Properties) != 1 {
		t.Errorf("%+v from %+v", got[0], all[0])
	}
	if box := extent(orb.Bound{Min: orb.Point{177, -19}, Max: orb.Point{182, -16}}); box != [4]float64{177, -19, -178, -16} {
		t.Errorf("extent over the date line: %v", box)
	}
}

func FuzzParameter(f *testing.F) {
	for _, seed := range []string{"170,-5,-170,5", "../2020-01-01T00:00:00Z", "12", "POINT Z(-107 25 3)", "MULTIPOINT((1 2),(3 4))"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		_ = checkDatetime(text)
		if boxes, _ := parseBox(text); len(boxes) > 0 && boxes[0].IsEmpty() {
			t.Errorf("bbox %q is inside out", text)
		}
		if n, err := parseCount("limit", text, DefaultLimit, 1, MaxLimit); err == nil && (n < 1 || n > MaxLimit) {
			t.Errorf("limit %q is %d", text, n)
		}
		if places, _, err := parseCoords(text); err == nil && (len(places) == 0 || len(places) > MaxPoints) {
			t.Errorf("coords %q has %d places", text, len(places))
		}
	})
}
