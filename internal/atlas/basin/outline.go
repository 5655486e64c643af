package basin

import (
	"encoding/json"
	"fmt"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/isoyeta/isoyeta/geo"
)

const (
	maxVertices = 500_000
	maxAreaKM2  = 1_000_000
)

// Outline is a valid basin, measured.
type Outline struct {
	footprint *geo.Footprint
	geometry  json.RawMessage
}

// NewOutline makes one basin of the features that records.ParsePolygons gave. They may overlap.
func NewOutline(features []*geojson.Feature) (*Outline, error) {
	var polygons orb.MultiPolygon
	for _, f := range features {
		switch g := f.Geometry.(type) {
		case orb.Polygon:
			polygons = append(polygons, g)
		case orb.MultiPolygon:
			polygons = append(polygons, g...)
		}
	}
	vertices := 0
	for _, p := range polygons {
		for _, ring := range p {
			vertices += len(ring)
		}
	}
	if vertices > maxVertices {
		return nil, fmt.Errorf("the outline has %d vertices, over the limit of %d; simplify it", vertices, maxVertices)
	}
	footprint, err := geo.NewFootprint(polygons)
	if err != nil {
		return nil, err
	}
	if footprint.AreaKM2 > maxAreaKM2 {
		return nil, fmt.Errorf("the outline encloses %.0f km², over the limit of %d km²; give one basin, or divide it", footprint.AreaKM2, maxAreaKM2)
	}
	var geometry orb.Geometry = polygons
	if len(polygons) == 1 {
		geometry = polygons[0]
	}
	text, err := geojson.NewGeometry(geometry).MarshalJSON()
	return &Outline{footprint, text}, err
}
