package geo

import (
	"bufio"
	"context"
	"encoding/json"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/isoyeta/isoyeta/internal/note"
)

// WriteGeoJSON writes lon/lat features as RFC 7946 asks: shells counter-clockwise,
// longitudes within ±180, and shapes over the date line cut in two. Coordinates have
// six decimals, keys are sorted, and a property that is NaN or infinite is null.
// Bounding boxes are left out, and fc is not changed.
func WriteGeoJSON(w io.Writer, fc *geojson.FeatureCollection) error {
	return writeFeatures(w, fc, false)
}

// WritePlanarGeoJSON is WriteGeoJSON for coordinates that are not degrees.
func WritePlanarGeoJSON(w io.Writer, fc *geojson.FeatureCollection) error {
	return writeFeatures(w, fc, true)
}

func writeFeatures(w io.Writer, fc *geojson.FeatureCollection, planar bool) error {
	if fc == nil {
		fc = geojson.NewFeatureCollection()
	}
	e := newEncoder(w, planar, fc.ExtraMembers)
	for i, f := range fc.Features {
		if f == nil {
			continue
		}
		e.beginFeature(f.Geometry)
		e.members(f.Properties)
		e.text("}")
		if f.ID != nil {
			e.text(`,"id":`)
			e.value(f.ID)
		}
		e.foreign(f.ExtraMembers)
		if err := e.endFeature(); err != nil {
			return note.Errorf("feature %d: %v", i+1, err)
		}
	}
	return e.close()
}

// WriteGridGeoJSON streams a polygon for each cell that has data in any band, with a
// property per band. Coordinates are lon/lat, or a planar grid's own. The collection's
// member "units" gives each band's unit.
func WriteGridGeoJSON(ctx context.Context, w io.Writer, g Grid, bands []Band, src Source) error {
	if err := validateOutput(g, bands); err != nil {
		return err
	}
	units := map[string]any{}
	keys := make([][]byte, len(bands))
	for i, b := range bands {
		if _, twice := units[b.Name]; twice {
			return note.Errorf("two bands are named %q", b.Name)
		}
		units[b.Name] = b.Unit
		keys[i], _ = json.Marshal(b.Name) // a string always encodes
	}
	e := newEncoder(w, g.CRS.IsPlanar(), map[string]any{"units": units})
	err := eachWindow(ctx, g, len(bands), src, func(b block, values [][]float32) error {
		for i := range values[0] {
			if !slices.ContainsFunc(values, func(v []float32) bool { return finite(float64(v[i])) }) {
				continue
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			e.beginFeature(cellPolygon(g, b.col0+i%(b.col1-b.col0), b.row0+i/(b.col1-b.col0)))
			for band, v := range values {
				e.comma(band)
				e.buf = append(append(e.buf, keys[band]...), ':')
				if value := float64(v[i]); finite(value) {
					e.buf = strconv.AppendFloat(e.buf, value, 'g', -1, 32)
				} else {
					e.text("null")
				}
			}
			e.text("}")
			if err := e.endFeature(); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return e.close()
}

func cellPolygon(g Grid, col, row int) orb.Polygon {
	corner := func(col, row int) orb.Point { return g.CRS.inverse(g.At(float64(col), float64(row))) }
	first := corner(col, row+1)
	return orb.Polygon{{first, corner(col+1, row+1), corner(col+1, row), corner(col, row), first}}
}

// encoder writes a FeatureCollection, a feature to a line. It keeps its first error.
type encoder struct {
	w        *bufio.Writer
	planar   bool
	buf      []byte
	features int
	err      error
}

func newEncoder(w io.Writer, planar bool, foreign map[string]any) *encoder {
	e := &encoder{w: bufio.NewWriterSize(w, 1<<16), planar: planar}
	e.text(`{"type":"FeatureCollection"`)
	e.foreign(foreign)
	e.text(`,"features":[`)
	return e
}

// beginFeature leaves the properties object open.
func (e *encoder) beginFeature(g orb.Geometry) {
	e.comma(e.features)
	e.features++
	e.text("\n" + `{"type":"Feature","geometry":`)
	e.geometry(g)
	e.text(`,"properties":{`)
}

func (e *encoder) endFeature() error {
	e.text("}")
	return e.drain()
}

func (e *encoder) drain() error {
	if e.err == nil {
		_, e.err = e.w.Write(e.buf)
	}
	e.buf = e.buf[:0]
	return e.err
}

func (e *encoder) close() error {
	e.text("\n]}\n")
	if err := e.drain(); err != nil {
		return err
	}
	return e.w.Flush()
}

func (e *encoder) text(s string) { e.buf = append(e.buf, s...) }

func (e *encoder) comma(index int) {
	if index > 0 {
		e.text(",")
	}
}

func (e *encoder) fail(err error) {
	if e.err == nil {
		e.err = err
	}
}

func (e *encoder) members(m map[string]any) {
	for i, key := range slices.Sorted(maps.Keys(m)) {
		e.comma(i)
		e.value(key)
		e.text(":")
		e.value(m[key])
	}
}

// foreign adds the members whose names GeoJSON does not reserve.
func (e *encoder) foreign(m map[string]any) {
	m = maps.Clone(m)
	for _, reserved := range []string{"type", "id", "bbox", "crs", "features", "geometry", "properties"} {
		delete(m, reserved)
	}
	e.comma(len(m))
	e.members(m)
}

func (e *encoder) value(v any) {
	if f, ok := v.(float64); ok && !finite(f) {
		v = nil
	} else if f, ok := v.(float32); ok && !finite(float64(f)) {
		v = nil
	}
	data, err := json.Marshal(v)
	e.fail(err)
	e.buf = append(e.buf, data...)
}

func (e *encoder) geometry(g orb.Geometry) {
	switch g := g.(type) {
	case orb.Point:
		shape(e, "Point", e.points(g), false, e.point)
	case orb.MultiPoint:
		shape(e, "Point", e.points(g...), true, e.point)
	case orb.LineString:
		shape(e, "LineString", e.lines(g), false, e.path)
	case orb.MultiLineString:
		shape(e, "LineString", e.lines(g...), true, e.path)
	case orb.Bound:
		e.geometry(g.ToPolygon())
	case orb.Ring:
		e.geometry(orb.Polygon{g})
	case orb.Polygon:
		shape(e, "Polygon", e.polygons(g), false, e.polygon)
	case orb.MultiPolygon:
		shape(e, "Polygon", e.polygons(g...), true, e.polygon)
	case orb.Collection:
		e.text(`{"type":"GeometryCollection","geometries":`)
		array(e, slices.DeleteFunc(slices.Clone(g), func(g orb.Geometry) bool { return g == nil }), e.geometry)
		e.text("}")
	default:
		e.text("null")
	}
}

// shape writes parts as a geometry of the given kind, or of its Multi kind.
func shape[T any](e *encoder, kind string, parts []T, multi bool, write func(T)) {
	if multi || len(parts) != 1 {
		e.text(`{"type":"Multi` + kind + `","coordinates":`)
		array(e, parts, write)
	} else {
		e.text(`{"type":"` + kind + `","coordinates":`)
		write(parts[0])
	}
	e.text("}")
}

func array[T any](e *encoder, items []T, write func(T)) {
	e.text("[")
	for i, item := range items {
		e.comma(i)
		write(item)
	}
	e.text("]")
}

func (e *encoder) polygon(p orb.Polygon) {
	array(e, p, func(r orb.Ring) { e.path(orb.LineString(r)) })
}

func (e *encoder) path(line orb.LineString) { array(e, line, e.point) }

func (e *encoder) point(p orb.Point) {
	e.buf = strconv.AppendFloat(append(e.buf, '['), p[0], 'f', -1, 64)
	e.buf = strconv.AppendFloat(append(e.buf, ','), p[1], 'f', -1, 64)
	e.text("]")
}

// accept reports whether all points can be written.
func (e *encoder) accept(points []orb.Point) bool {
	for _, p := range points {
		if !finitePoint(p) {
			e.fail(note.Errorf("the coordinates %v are not finite", p))
		} else if !e.planar && !inDegrees(p) {
			e.fail(note.Errorf("the coordinates %v are not longitude and latitude", p))
		}
	}
	return e.err == nil
}

// round keeps six decimals, about 0.1 m, in place.
func round(points []orb.Point) []orb.Point {
	for i := range points {
		for k, v := range points[i] {
			if math.Abs(v) < 1e15 {
				points[i][k] = math.Round(v*1e6)/1e6 + 0 // adding 0 turns -0 to 0
			}
		}
	}
	return points
}

func (e *encoder) points(points ...orb.Point) []orb.Point {
	points = slices.Clone(points)
	if e.accept(points) && !e.planar {
		for i, p := range points {
			points[i][0] = wrapLon(p[0], 0)
		}
	}
	return round(points)
}

func (e *encoder) lines(lines ...orb.LineString) (out []orb.LineString) {
	for _, line := range lines {
		if len(line) < 2 || !e.accept(line) {
			continue
		}
		parts := orb.MultiLineString{line.Clone()}
		if !e.planar {
			unwrap(parts[0], false)
			parts = splitLine(parts[0])
		}
		for _, part := range parts {
			if part = slices.Compact(round(part)); len(part) > 1 {
				out = append(out, part)
			}
		}
	}
	return out
}

func (e *encoder) polygons(polygons ...orb.Polygon) (out []orb.Polygon) {
	for _, p := range polygons {
		if len(p) == 0 || len(p[0]) < 3 || slices.ContainsFunc(p, func(r orb.Ring) bool { return !e.accept(r) }) {
			continue
		}
		parts := orb.MultiPolygon{orient(p.Clone())}
		if !e.planar {
			unwrapPolygon(parts[0])
			parts = splitPolygon(orient(parts[0]))
		}
		for _, part := range parts {
			if part = roundPolygon(part); len(part) > 0 {
				out = append(out, part)
			}
		}
	}
	return out
}

// roundPolygon drops the rings that rounding flattens.
func roundPolygon(p orb.Polygon) (kept orb.Polygon) {
	for i, ring := range p {
		if ring = slices.Compact(round(ring)); signedArea(ring) != 0 {
			kept = append(kept, ring)
		} else if i == 0 {
			return nil
		}
	}
	return kept
}
