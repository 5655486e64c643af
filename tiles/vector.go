package tiles

import (
	"encoding/json"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/encoding/mvt"
	"github.com/paulmach/orb/geojson"
	"github.com/paulmach/orb/maptile"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"
	"github.com/paulmach/orb/simplify"
)

// Lengths in a vector tile's own units, of which a pixel has 16.
const (
	vectorExtent    = 4096
	vectorBuffer    = 64 // kept past each edge, so that strokes and dots join
	vectorTolerance = 1  // of simplification
)

// EncodeVector returns a Mapbox Vector Tile (version 2, not compressed) with one named layer.
// It takes lon/lat features, whose longitudes may run past ±180, and does not change them.
// Shapes are clipped a little outside the tile and simplified to its resolution; null
// properties are left out. A tile with nothing in it has no bytes.
func EncodeVector(t maptile.Tile, name string, features []*geojson.Feature) ([]byte, error) {
	side := math.Ldexp(vectorExtent, int(t.Z))
	toTile := func(p orb.Point) orb.Point {
		lat := max(-89.9, min(p[1], 89.9)) * math.Pi / 180
		return orb.Point{
			(p[0]/360+0.5)*side - float64(t.X)*vectorExtent,
			(0.5-math.Asinh(math.Tan(lat))/(2*math.Pi))*side - float64(t.Y)*vectorExtent,
		}
	}
	box := orb.Bound{Max: orb.Point{vectorExtent, vectorExtent}}.Pad(vectorBuffer)
	layer := &mvt.Layer{Name: name, Version: 2, Extent: vectorExtent}
	for _, f := range features {
		if f.Geometry == nil {
			continue
		}
		b := f.Geometry.Bound()
		for _, turn := range [...]float64{0, -360, 360} {
			place := func(p orb.Point) orb.Point { return toTile(orb.Point{p[0] + turn, p[1]}) }
			if !place(b.Min).Bound().Extend(place(b.Max)).Intersects(box) {
				continue
			}
			for _, shape := range snapShape(clip.Geometry(box, project.Geometry(orb.Clone(f.Geometry), place))) {
				layer.Features = append(layer.Features, &geojson.Feature{Geometry: shape, Properties: scalars(f.Properties)})
			}
		}
	}
	if len(layer.Features) == 0 {
		return nil, nil
	}
	return mvt.Marshal(mvt.Layers{layer})
}

// snapShape puts a shape on whole units, without the parts that collapse.
func snapShape(shape orb.Geometry) (kept []orb.Geometry) {
	switch shape := shape.(type) {
	case orb.Point, orb.MultiPoint:
		kept = append(kept, project.Geometry(shape, roundPoint))
	case orb.LineString:
		return snapShape(orb.MultiLineString{shape})
	case orb.Polygon:
		return snapShape(orb.MultiPolygon{shape})
	case orb.MultiLineString:
		var lines orb.MultiLineString
		for _, line := range shape {
			if line = snapLine(line); len(line) > 1 {
				lines = append(lines, line)
			}
		}
		if lines != nil {
			kept = append(kept, lines)
		}
	case orb.MultiPolygon:
		var polygons orb.MultiPolygon
		for _, polygon := range shape {
			if polygon = snapPolygon(polygon); polygon != nil {
				polygons = append(polygons, polygon)
			}
		}
		if polygons != nil {
			kept = append(kept, polygons)
		}
	case orb.Collection:
		for _, part := range shape {
			kept = append(kept, snapShape(part)...)
		}
	}
	return kept
}

func roundPoint(p orb.Point) orb.Point { return orb.Point{math.Round(p[0]), math.Round(p[1])} }

func snapLine(line orb.LineString) orb.LineString {
	return slices.Compact(project.LineString(simplify.DouglasPeucker(vectorTolerance).LineString(line), roundPoint))
}

// snapPolygon gives the shell a positive area in tile units and the holes a negative one,
// which is all that tells them apart in a tile.
func snapPolygon(polygon orb.Polygon) (kept orb.Polygon) {
	area := 0.0
	for i, ring := range polygon {
		ring = orb.Ring(snapLine(orb.LineString(ring)))
		if len(ring) < 4 || ring.Orientation() == 0 {
			if i == 0 {
				return nil
			}
			continue
		}
		if (ring.Orientation() == orb.CCW) != (i == 0) {
			ring.Reverse()
		}
		area += float64(ring.Orientation()) * math.Abs(planar.Area(ring))
		kept = append(kept, ring)
	}
	if area <= 0 { // the tile lies in a hole
		return nil
	}
	return kept
}

// scalars keeps the properties that have a value. Lists and objects become JSON text.
func scalars(properties geojson.Properties) geojson.Properties {
	kept := make(geojson.Properties, len(properties))
	for name, value := range properties {
		text, err := json.Marshal(value)
		var plain any
		if err != nil || json.Unmarshal(text, &plain) != nil {
			continue // NaN or infinite
		}
		switch plain.(type) {
		case nil:
		case string, bool, float64:
			kept[name] = plain
		default:
			kept[name] = string(text)
		}
	}
	return kept
}
