package export

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"html"
	"image/color"
	"io"
	"slices"
	"strings"

	"github.com/paulmach/orb/geojson"
	geomjson "github.com/twpayne/go-geom/encoding/geojson"
	geomkml "github.com/twpayne/go-geom/encoding/kml"
	"github.com/twpayne/go-kml/v3"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/tiles"
)

func planKML(r Request) (Writer, error) {
	if r.View.Layer.Planar {
		return nil, note.Refusef("crs", "KML holds longitude and latitude, and planar data have none")
	}
	shape := r.shape()
	if shape == Cells {
		return nil, note.Invalidf("as", string(shape), "contours, bands or features in a KML file")
	}
	scale, err := r.View.Scale(r.Style)
	if err != nil {
		return nil, err
	}
	features, err := r.planFeatures(shape)
	return func(ctx context.Context, w io.WriteSeeker) error {
		fc, err := features(ctx)
		if err != nil {
			return err
		}
		return r.writeKML(w, fc, shape, scale)
	}, err
}

func (r Request) writeKML(w io.Writer, fc *geojson.FeatureCollection, shape Shape, scale tiles.Scale) error {
	// KML has GeoJSON's rules for winding and the date line.
	var text bytes.Buffer
	var cut geomjson.FeatureCollection
	if err := geo.WriteGeoJSON(&text, fc); err != nil {
		return err
	}
	if err := json.Unmarshal(text.Bytes(), &cut); err != nil {
		return err
	}
	names := slices.DeleteFunc(propertyNames(fc), func(name string) bool { return name == "name" || name == "color" })
	var styles, placemarks []kml.Element
	styled := map[string]bool{}
	for i, f := range cut.Features {
		if f.Geometry == nil {
			continue
		}
		geometry, err := geomkml.Encode(f.Geometry)
		if err != nil {
			return err
		}
		name, shade := r.describe(fc.Features[i], shape, scale)
		style := fmt.Sprintf("c%02x%02x%02x", shade.R, shade.G, shade.B)
		if !styled[style] {
			styled[style], styles = true, append(styles, kmlStyle(style, shade, shape))
		}
		var data []kml.Element
		for _, name := range names {
			if v := f.Properties[name]; v != nil {
				data = append(data, kml.SimpleData(name, propertyText(v)))
			}
		}
		placemarks = append(placemarks,
			kml.Placemark(kml.Name(name), kml.StyleURL("#"+style), kml.ExtendedData(kml.SchemaData("#fields", data...)), geometry))
	}
	// Readers take a description for HTML.
	about := strings.TrimSpace(strings.ReplaceAll(r.View.Settings.Query(), "&", ", ") + "\n" + r.Attribution)
	head := []kml.Element{kml.Name(r.View.Title.In(r.Lang)), kml.Description(html.EscapeString(about))}
	return kml.KML(kml.Document(slices.Concat(head, styles, []kml.Element{kmlSchema(fc, names)}, placemarks)...)).WriteIndent(w, "", " ")
}

// describe gives a feature its name and its colour.
func (r Request) describe(f *geojson.Feature, shape Shape, scale tiles.Scale) (string, color.NRGBA) {
	p := f.Properties
	value, hasValue := p["value"].(float64)
	withUnit := func(s string) string { return strings.TrimSpace(s + " " + r.View.Unit) }
	switch shape {
	case Contours:
		return withUnit(propertyText(value)), scale.Color(value)
	case Bands:
		low, high := scale.Range()
		name := propertyText(p["from"]) + " – " + propertyText(p["to"])
		if from, ok := p["from"].(float64); ok {
			low = max(low, from)
		} else {
			name = "< " + propertyText(p["to"])
		}
		if to, ok := p["to"].(float64); ok {
			high = min(high, to)
		} else {
			name = "≥ " + propertyText(p["from"])
		}
		return withUnit(name), scale.Color((low + high) / 2)
	}
	name := cmp.Or(propertyText(p["name"]), propertyText(p["station"]), propertyText(p["id"]))
	if !hasValue && r.View.Layer.Kind == layer.KindRegions {
		value, hasValue = r.valueInside(f)
	}
	if hasValue && r.View.Layer.HasValues() && r.View.Band != layer.BandSD {
		return name, scale.Color(value)
	}
	return name, color.NRGBA{0xff, 0xff, 0xff, 0xff}
}

// valueInside finds the value that the map shows in a region, by trying ever finer lattices of points.
func (r Request) valueInside(region *geojson.Feature) (float64, bool) {
	for side := 1; side <= 81; side *= 3 {
		lattice := geo.Grid{Bound: region.Geometry.Bound(), Cols: side, Rows: side}
		for i := range side * side {
			for _, found := range r.View.Identify(lattice.Center(i%side, i/side), 0) {
				if propertyText(found.Properties["id"]) == propertyText(region.Properties["id"]) {
					e, _ := r.View.At(found.Point())
					return float64(e.Value), e.Value.Known()
				}
			}
		}
	}
	return 0, false
}

func kmlStyle(id string, c color.NRGBA, shape Shape) kml.Element {
	const fillOpacity = 0xb4
	line, width := color.NRGBA{0x33, 0x33, 0x33, 0xff}, 1.0
	if shape == Contours {
		line, width = c, 2
	}
	// The encoder writes the channels as they come, so they must not be premultiplied.
	fill := color.RGBA{c.R, c.G, c.B, fillOpacity}
	return kml.SharedStyle(id, kml.IconStyle(kml.Color(c)), kml.LineStyle(kml.Color(line), kml.Width(width)), kml.PolyStyle(kml.Color(fill)))
}

// kmlSchema declares the fields, so that numbers are read as numbers.
func kmlSchema(fc *geojson.FeatureCollection, names []string) kml.Element {
	var fields []kml.Element
	for _, name := range names {
		kind := "double"
		for _, f := range fc.Features {
			switch f.Properties[name].(type) {
			case nil, float64, int, output.Number:
			default:
				kind = "string"
			}
		}
		fields = append(fields, kml.SimpleField(name, kind))
	}
	return kml.NamedSchema("fields", "fields", fields...)
}
