package records

import (
	"bytes"
	"io/fs"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/note"
)

// ReadPolygons reads a file as ParsePolygons does; a .shp is read with the parts beside
// it. A nil fsys is the operating system's, where "-" is standard input.
func ReadPolygons(fsys fs.FS, path string, opt PointOptions, notes *note.List) (*geojson.FeatureCollection, error) {
	data, err := ReadFileFS(fsys, path)
	if err != nil {
		return nil, err
	}
	return ParsePolygons(path, data, opt, notes)
}

// ParsePolygons reads GeoJSON, KML, KMZ or a zipped shapefile; the content decides which.
// Each feature is an orb.Polygon or orb.MultiPolygon wound as in RFC 7946, in lon/lat or,
// if opt.CRS is planar, as written. Attributes are properties: a shapefile's numbers are
// float64 and its empty cells nil. opt.CRS serves a file that names no CRS and is not in degrees.
func ParsePolygons(name string, data []byte, opt PointOptions, notes *note.List) (*geojson.FeatureCollection, error) {
	t := &Table{Origin: Origin{name, notes}, upload: opt.Upload}
	fc, err := t.polygons(data, opt)
	if err != nil {
		return nil, err
	} else if len(fc.Features) == 0 {
		return nil, t.Errorf(0, "the file holds no polygons")
	}
	return fc, nil
}

func (t *Table) polygons(data []byte, opt PointOptions) (*geojson.FeatureCollection, error) {
	switch {
	case len(data) > MaxFileBytes:
		return nil, tooLarge(t.Source)
	case bytes.HasPrefix(data, []byte("SQLite format 3")):
		return nil, t.Errorf(0, "this is a GeoPackage; export its polygons as GeoJSON or a shapefile")
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		if err := t.checkUploadedZip(data); err != nil {
			return nil, err
		}
		parts, err := t.unpackShapefile(data, true)
		if err != nil {
			return nil, err
		} else if parts != nil {
			return t.shapePolygons(parts, opt)
		}
		if data, err = unpackKMZ(t.Source, data); err != nil {
			return nil, err
		} else if data == nil {
			return nil, t.Errorf(0, "the zip archive is truncated, or holds no shapefile and no KML")
		}
	}
	encoding := opt.Encoding
	if utf8.Valid(data) { // the option may be meant for other files
		encoding = ""
	}
	text, err := t.Decode(data, encoding)
	if err != nil {
		return nil, err
	}
	if err := t.checkUploadedText(text); err != nil {
		return nil, err
	}

	switch start := strings.TrimSpace(text); {
	case looksLikeKML(start):
		return t.kmlPolygons(text, opt.CRS)
	case strings.HasPrefix(start, "{"):
		return t.geoJSONPolygons(text, opt.CRS)
	}
	return nil, t.Errorf(0, "not GeoJSON, KML, KMZ or a shapefile")
}

func (t *Table) geoJSONPolygons(text string, crs geo.CRS) (*geojson.FeatureCollection, error) {
	read := geo.ReadPolygons
	if crs.IsPlanar() {
		read = geo.ReadPlanarPolygons
	}
	fc, err := read([]byte(text))
	if err == nil {
		return fc, nil
	} else if crs.IsLonLat() || crs.IsPlanar() || strings.Contains(text, `"crs"`) {
		return nil, fileError(t.Source, err)
	}
	if fc, err = geo.ReadPlanarPolygons([]byte(text)); err != nil {
		return nil, fileError(t.Source, err)
	}
	for i, f := range fc.Features {
		polygons, _ := f.Geometry.(orb.MultiPolygon)
		if one, ok := f.Geometry.(orb.Polygon); ok {
			polygons = orb.MultiPolygon{one}
		}
		if f.Geometry, err = outline(polygons, crs); err != nil {
			return nil, t.Errorf(0, "polygon %d: %v", i+1, err)
		}
	}
	return fc, nil
}

// outline converts a feature's polygons; a single one is an orb.Polygon.
func outline(polygons orb.MultiPolygon, crs geo.CRS) (orb.Geometry, error) {
	polygons, err := crs.PolygonsToLonLat(polygons)
	if len(polygons) == 1 {
		return polygons[0], err
	}
	return polygons, err
}

func (t *Table) shapePolygons(parts map[string][]byte, opt PointOptions) (*geojson.FeatureCollection, error) {
	shapes, fields, err := t.readShapefile(parts, opt.Encoding)
	if err != nil {
		return nil, err
	}
	crs, err := t.shapefileCRS(opt.CRS)
	if err != nil {
		return nil, err
	}
	if t.prj == "" && !crs.IsPlanar() {
		if !slices.ContainsFunc(shapes, beyondDegrees) {
			crs = geo.LonLat()
		} else if crs.IsLonLat() {
			return nil, t.Errorf(0, "the shapefile has no .prj and is not in degrees; add the .prj, or give {crs=EPSG:n}")
		}
		t.Notef(note.AssumedFormat, 0, "the shapefile has no .prj, so it was read as %s", crs)
	}
	fc := geojson.NewFeatureCollection()
	var empty tally
	for _, row := range t.Rows {
		switch shape := shapes[row.Line-1].(type) {
		case nil:
			empty.add(row.Line, "")
		case orb.MultiPolygon:
			geometry, err := outline(shape, crs)
			if err != nil {
				return nil, t.Errorf(0, "shape %d: %v", row.Line, err)
			}
			feature := geojson.NewFeature(geometry)
			feature.Properties = geojson.Properties{}
			for i, cell := range row.Cells {
				feature.Properties[t.Header[i]] = fields[i].property(cell)
			}
			fc.Append(feature)
		default:
			return nil, t.Errorf(0, "the shapefile holds points, not polygons")
		}
	}
	empty.report(t.Origin, note.RowSetAside, "record set aside: it has no shape")
	return fc, nil
}

func beyondDegrees(shape orb.Geometry) bool {
	if shape == nil {
		return false
	}
	b := shape.Bound()
	return max(-b.Min[0], b.Max[0]) > 360 || max(-b.Min[1], b.Max[1]) > 90.001
}

// property gives a cell as JSON would hold it. An integer too long for a float64 stays text.
func (f dbfField) property(cell string) any {
	if cell == "" {
		return nil
	} else if v, err := strconv.ParseFloat(cell, 64); f.numeric() && err == nil && math.Abs(v) < 1<<53 {
		return v
	}
	return cell
}

// kmlPolygons makes a feature of each placemark that has polygons, with its fields and its name.
func (t *Table) kmlPolygons(text string, crs geo.CRS) (*geojson.FeatureCollection, error) {
	marks, err := t.placemarks(text)
	if err != nil {
		return nil, err
	}
	if !crs.IsPlanar() {
		crs = geo.LonLat()
	}
	fc := geojson.NewFeatureCollection()
	var others tally
	for _, m := range marks {
		if len(m.polygons) == 0 {
			others.add(m.line, m.name)
			continue
		}
		polygons := make(orb.MultiPolygon, len(m.polygons))
		for i, rings := range m.polygons {
			for _, coordinates := range rings {
				ring, bad := kmlRing(coordinates)
				if bad != "" {
					return nil, t.Errorf(m.line, "placemark %s: %s is not longitude,latitude", quote(m.name), quote(bad))
				}
				polygons[i] = append(polygons[i], ring)
			}
		}
		geometry, err := outline(polygons, crs)
		if err != nil {
			return nil, t.Errorf(m.line, "placemark %s: %v", quote(m.name), err)
		}
		feature := geojson.NewFeature(geometry)
		feature.Properties = geojson.Properties{}
		if m.name != "" {
			feature.Properties["name"] = m.name
		}
		for i, cell := range m.fields {
			if cell != "" {
				feature.Properties[t.Header[i]] = cell
			}
		}
		fc.Append(feature)
	}
	others.report(t.Origin, note.RowSetAside, "placemark %s set aside: it is not a polygon", quote(others.example))
	return fc, nil
}

// kmlRing reads "lon,lat[,height]" tuples, or gives the first that is none. Some programs put spaces by the commas.
func kmlRing(coordinates string) (ring orb.Ring, bad string) {
	var spaced strings.Builder
	for word := range strings.FieldsSeq(coordinates) {
		spaced.WriteString(word)
		spaced.WriteByte(' ')
	}
	for tuple := range strings.FieldsSeq(strings.ReplaceAll(strings.ReplaceAll(spaced.String(), " ,", ","), ", ", ",")) {
		parts := strings.SplitN(tuple, ",", 4)
		lon, errLon := strconv.ParseFloat(parts[0], 64)
		lat, errLat := strconv.ParseFloat(cellAt(parts, 1), 64)
		if errLon != nil || errLat != nil || len(parts) > 3 {
			return nil, tuple
		}
		ring = append(ring, orb.Point{lon, lat})
	}
	return ring, ""
}
