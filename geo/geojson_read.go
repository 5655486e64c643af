package geo

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/isoyeta/isoyeta/internal/note"
)

const maxGeoJSONBytes = 256 << 20

// ReadPolygons reads a GeoJSON FeatureCollection, Feature or bare geometry of up to
// 256 MB. Each feature returned is an orb.Polygon or orb.MultiPolygon in lon/lat, closed
// and wound as in RFC 7946, and has non-nil properties. A legacy "crs" member is obeyed.
// Points and null geometries, which cover nothing, are passed over; a line is an error,
// since it may have been meant as an outline.
func ReadPolygons(data []byte) (*geojson.FeatureCollection, error) {
	return readPolygons(data, LonLat())
}

// ReadPlanarPolygons is ReadPolygons for planar data: coordinates stay as written.
func ReadPlanarPolygons(data []byte) (*geojson.FeatureCollection, error) {
	return readPolygons(data, Planar())
}

// object is any GeoJSON object.
type object struct {
	Type        string
	ID          any
	Properties  any
	Features    []object
	Geometry    *object
	Geometries  []object
	Coordinates json.RawMessage
	CRS         *struct {
		Properties struct {
			Name string
			Code any
		}
	}
}

func readPolygons(data []byte, crs CRS) (*geojson.FeatureCollection, error) {
	root, err := decodeObject(data)
	if err != nil {
		return nil, err
	}
	features := []object{root}
	if strings.EqualFold(root.Type, "FeatureCollection") {
		features = root.Features
		if crs, err = root.crs(crs); err != nil {
			return nil, err
		}
	}
	fc := geojson.NewFeatureCollection()
	for i, f := range features {
		polygons, err := f.polygons(crs)
		if err != nil {
			return nil, note.Errorf("feature %d: %v", i+1, err)
		} else if len(polygons) == 0 {
			continue
		}
		feature := geojson.NewFeature(polygons)
		if len(polygons) == 1 {
			feature.Geometry = polygons[0]
		}
		if properties, ok := f.Properties.(map[string]any); ok {
			feature.Properties = properties
		}
		feature.ID = f.ID
		fc.Append(feature)
	}
	if len(fc.Features) == 0 {
		return nil, note.Errorf("the GeoJSON holds no polygons")
	}
	return fc, nil
}

func decodeObject(data []byte) (root object, err error) {
	switch {
	case len(data) > maxGeoJSONBytes:
		err = note.Errorf("the GeoJSON is over the limit of %d MB: simplify it", maxGeoJSONBytes>>20)
	case bytes.HasPrefix(data, []byte("\xff\xfe")), bytes.HasPrefix(data, []byte("\xfe\xff")):
		data, err = unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM).NewDecoder().Bytes(data)
	default:
		if data = bytes.TrimPrefix(data, []byte("\xef\xbb\xbf")); !utf8.Valid(data) {
			data, err = charmap.Windows1252.NewDecoder().Bytes(data)
		}
	}
	if err != nil {
		return root, err
	}
	err = json.Unmarshal(data, &root)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + bytes.Count(data[:min(int(syntax.Offset), len(data))], []byte("\n"))
		return root, note.Errorf("not GeoJSON: line %d: %v", line, err)
	} else if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return root, note.Errorf("not GeoJSON: unexpected %s at byte %d", wrong.Value, wrong.Offset)
	}
	return root, err
}

// crs returns the CRS that o names, or else the one it inherits.
func (o *object) crs(inherited CRS) (CRS, error) {
	if o.CRS == nil || inherited.IsPlanar() {
		return inherited, nil
	}
	name := o.CRS.Properties.Name
	if code := o.CRS.Properties.Code; name == "" && code != nil {
		name = fmt.Sprint(code)
	}
	crs, err := ParseCRS(name)
	if err != nil {
		return crs, note.Errorf(`the "crs" member: %v`, err)
	} else if crs.IsPlanar() {
		return crs, note.Errorf(`the "crs" member says planar, which has no longitude and latitude`)
	}
	return crs, nil
}

func (o *object) polygons(inherited CRS) (all orb.MultiPolygon, err error) {
	crs, err := o.crs(inherited)
	if err != nil {
		return nil, err
	}
	// Pointers tell null from 0.
	var coordinates [][][][]*float64
	switch strings.ToLower(o.Type) {
	case "feature":
		if o.Geometry == nil {
			return nil, nil
		}
		return o.Geometry.polygons(crs)
	case "geometrycollection":
		for _, member := range o.Geometries {
			polygons, err := member.polygons(crs)
			if err != nil {
				return nil, err
			}
			all = append(all, polygons...)
		}
		return all, nil
	case "point", "multipoint":
		return nil, nil
	case "linestring", "multilinestring":
		return nil, note.Errorf("it is a %s, not a polygon: convert it or remove it", o.Type)
	case "polygon":
		coordinates = make([][][][]*float64, 1)
		err = json.Unmarshal(o.Coordinates, &coordinates[0])
	case "multipolygon":
		err = json.Unmarshal(o.Coordinates, &coordinates)
	default:
		return nil, note.Errorf("the type is %q; want GeoJSON's FeatureCollection, Feature, Polygon or MultiPolygon", o.Type)
	}
	if err != nil {
		return nil, note.Errorf("the coordinates are not nested lists of numbers, as a %s has", o.Type)
	}
	for _, rings := range coordinates {
		polygon := make(orb.Polygon, len(rings))
		for i, positions := range rings {
			if polygon[i], err = readRing(positions); err != nil {
				return nil, err
			}
		}
		all = append(all, polygon)
	}
	return crs.PolygonsToLonLat(all)
}

func readRing(positions [][]*float64) (orb.Ring, error) {
	ring := make(orb.Ring, len(positions))
	for i, p := range positions {
		if len(p) < 2 || p[0] == nil || p[1] == nil {
			return nil, note.Errorf("position %d of a ring lacks a coordinate", i+1)
		}
		ring[i] = orb.Point{*p[0], *p[1]}
	}
	return ring, nil
}
