package ogcapi

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"
	"github.com/paulmach/orb"
	"github.com/twpayne/go-geom"
	"github.com/twpayne/go-geom/encoding/wkt"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
)

// MaxPoints is the most places that one position query may ask about.
const MaxPoints = 100

const (
	maxCoordsBytes = 100 * MaxPoints
	coverageFormat = "CoverageJSON"
	crs84WKT       = `GEOGCS["WGS 84 (CRS84)",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],` +
		`UNIT["degree",0.0174532925199433],AXIS["Longitude",EAST],AXIS["Latitude",NORTH]]`
)

// Coverage is CoverageJSON (OGC 21-069r2): the values at a point or, for a MULTIPOINT, a
// collection of such coverages, which share its parameters.
type Coverage struct {
	Type       string                       `json:"type"`
	DomainType string                       `json:"domainType,omitempty"`
	Domain     *domain                      `json:"domain,omitempty"`
	Parameters map[string]coverageParameter `json:"parameters,omitempty"`
	Ranges     map[string]ndArray           `json:"ranges,omitempty"`
	Coverages  []Coverage                   `json:"coverages,omitempty"`
	Warnings   []string                     `json:"warnings,omitempty"`
}

type domain struct {
	Type        string          `json:"type"`
	DomainType  string          `json:"domainType"`
	Axes        map[string]axis `json:"axes"`
	Referencing []reference     `json:"referencing"`
}

type axis struct {
	Values [1]float64 `json:"values"`
}

type reference struct {
	Coordinates []string          `json:"coordinates"`
	System      map[string]string `json:"system"`
}

// ndArray has no dimensions, and so one value.
type ndArray struct {
	Type     string           `json:"type"`
	DataType string           `json:"dataType"`
	Values   [1]output.Number `json:"values"`
}

// parseCoords reads a POINT or a MULTIPOINT, and says whether it was the second.
func parseCoords(text string) (places []orb.Point, many bool, err error) {
	tooMany := note.TooLargef("coords: the limit is %d points; POST /v1/points takes more", MaxPoints)
	if len(text) > maxCoordsBytes {
		return nil, false, tooMany
	}
	invalid := note.Invalidf("coords", text, "POINT(lon lat) or MULTIPOINT((lon lat),(lon lat)), in degrees, longitude first")
	// Only points reach the reader, as one line of ASCII.
	line := strings.ToUpper(strings.Join(strings.Fields(text), " "))
	if !strings.HasPrefix(strings.TrimPrefix(line, "MULTI"), "POINT") || strings.Contains(line, "EMPTY") ||
		strings.ContainsFunc(line, func(r rune) bool { return r > '~' }) {
		return nil, false, invalid
	}
	g, err := wkt.Unmarshal(line)
	if err != nil {
		return nil, false, invalid
	}
	for c := range slices.Chunk(g.FlatCoords(), g.Stride()) {
		at := orb.Point{c[0], c[1]}
		if atlas.CheckPlace(at) != nil {
			return nil, false, invalid
		}
		places = append(places, at)
	}
	if len(places) > MaxPoints {
		return nil, false, tooMany
	}
	_, many = g.(*geom.MultiPoint)
	return places, many, nil
}

func (r routes) position(c echo.Context) error {
	s, err := r.source(c)
	if err != nil {
		return err
	}
	if !s.layer.HasValues() {
		return note.NotFoundf("%s holds points and has no value between them; ask for its items", s.id)
	}
	// Nothing served varies with height or time, so z and datetime select everything.
	q, err := readQuery(c, coverageFormat, append(s.free(s.layer.Parameters), "coords", "parameter-name", "crs", "datetime", "z")...)
	if err != nil {
		return err
	}
	if _, err := q.OneOf("crs", crs84, "CRS84", "OGC:CRS84", "CRS:84"); err != nil {
		return err
	}
	if err := checkDatetime(q["datetime"]); err != nil {
		return err
	}
	places, many, err := parseCoords(q["coords"])
	if err != nil {
		return err
	}
	return r.sendCached(c, CoverageType, q, func(ctx context.Context) (any, error) {
		variables, err := s.variables(q)
		if err != nil {
			return nil, err
		}
		if variables, err = choose(variables, q["parameter-name"]); err != nil {
			return nil, err
		}
		answer := Coverage{Type: "CoverageCollection", DomainType: "Point"}
		for _, at := range places {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			answer.Coverages = append(answer.Coverages, r.coverage(at, variables, q.Lang()))
		}
		if !many {
			answer = answer.Coverages[0]
		}
		answer.Parameters = describeVariables(variables, q.Lang())
		return answer, nil
	})
}

func (r routes) coverage(at orb.Point, variables []variable, lang locale.Lang) Coverage {
	ranges := make(map[string]ndArray, len(variables))
	var estimate layer.Estimate
	var warnings note.List
	for i, v := range variables {
		if i == 0 || v.view != variables[i-1].view {
			var more note.List
			estimate, more = v.view.At(at)
			warnings.Add(more...)
		}
		ranges[v.name] = ndArray{"NdArray", "float", [1]output.Number{estimate.Band(v.band)}}
	}
	return Coverage{Type: "Coverage", Ranges: ranges, Warnings: r.Atlas.Warnings(warnings, lang), Domain: &domain{
		Type: "Domain", DomainType: "Point",
		Axes:        map[string]axis{"x": {[1]float64{math.Remainder(at[0], 360)}}, "y": {[1]float64{at[1]}}},
		Referencing: []reference{{[]string{"x", "y"}, map[string]string{"type": "GeographicCRS", "id": crs84}}},
	}}
}
