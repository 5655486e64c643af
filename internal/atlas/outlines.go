package atlas

import (
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
	"github.com/paulmach/orb/simplify"

	"github.com/isoyeta/isoyeta/geo"
)

// outlineDetail is how many simplification steps fit across the atlas: full detail
// for a region, and a bounded size for a continent.
const outlineDetail = 6000

// Outlines returns land and country borders around the atlas, for a base map that
// needs no other server.
func (a *Atlas) Outlines() *geojson.FeatureCollection {
	b := a.Bounds()
	span := max(b.Max[0]-b.Min[0], b.Max[1]-b.Min[1])
	b = b.Pad(max(1.5*span, 5))
	b.Min[1], b.Max[1] = max(b.Min[1], -85), min(b.Max[1], 85)
	if b.Max[0]-b.Min[0] >= 360 {
		b.Min[0], b.Max[0] = -180, 180
	}
	fc := geojson.NewFeatureCollection()
	add := func(kind string, shape orb.Geometry) {
		if shape = simplify.DouglasPeucker(span / outlineDetail).Simplify(orb.Clone(shape)); shape != nil {
			f := geojson.NewFeature(orb.Round(shape, 1e4))
			f.Properties["kind"] = kind
			fc.Append(f)
		}
	}
	add("land", geo.Land(b))
	add("border", geo.Borders(b))
	return fc
}
