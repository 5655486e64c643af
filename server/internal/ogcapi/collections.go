package ogcapi

import (
	"context"
	"encoding/json"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"
	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/server/internal/service"
)

// source is what a collection's id names: a layer, with the settings of a preset if it is one.
type source struct {
	id    string
	layer *layer.Layer
	fixed map[string]string
}

func (r routes) source(c echo.Context) (source, error) {
	id := service.PathParameter(c, "id")
	l, fixed, err := r.Atlas.Preset(id)
	return source{id, l, fixed}, err
}

// free names those of the parameters that a request may still set.
func (s source) free(parameters []layer.Parameter) []string {
	return slices.DeleteFunc(names(parameters), func(name string) bool { return s.fixed[name] != "" })
}

func (s source) settings(parameters []layer.Parameter, q service.Query) map[string]string {
	given := layer.Only(parameters, q)
	maps.Copy(given, s.fixed)
	return given
}

func (s source) path() string { return "/collections/" + url.PathEscape(s.id) }

// request is a checked question about one collection.
type request struct {
	source
	view  *layer.View
	query service.Query
	base  string // the address of the landing page
}

func (r routes) request(c echo.Context, format string, own ...string) (request, error) {
	s, err := r.source(c)
	if err != nil {
		return request{}, err
	}
	q, err := readQuery(c, format, append(s.free(s.layer.AllParameters()), own...)...)
	if err != nil {
		return request{}, err
	}
	return s.open(q, r.URL(c, Root))
}

func (s source) open(q service.Query, base string) (request, error) {
	view, err := s.layer.View(s.settings(s.layer.AllParameters(), q))
	return request{s, view, q, base}, err
}

// address links to a part of the collection, with the same layer parameters.
func (r request) address(part string) string {
	return service.WithQuery(r.base+r.path()+part, kept(r.query, r.free(r.layer.AllParameters())...))
}

// sendCached answers with a document that depends on the request's address alone.
func (r routes) sendCached(c echo.Context, mediaType string, q service.Query, build func(context.Context) (any, error)) error {
	key := r.URL(c, c.Request().URL.EscapedPath()) + "?" + q.Key()
	return r.SendCached(c, mediaType, key, func(ctx context.Context) ([]byte, error) {
		document, err := build(ctx)
		if err != nil {
			return nil, err
		}
		body, err := json.Marshal(document)
		return append(body, '\n'), err
	})
}

// Collections is the document of /ogc/collections.
type Collections struct {
	Links       []Link       `json:"links"`
	Collections []Collection `json:"collections"`
}

// Collection describes a layer or a preset. The last three members are EDR's.
type Collection struct {
	ID          string `json:"id"`
	Title       string `json:"title"`
	Description string `json:"description"`
	Attribution string `json:"attribution"`
	ItemType    string `json:"itemType"`
	Extent      struct {
		Spatial struct {
			BBox [1][4]float64 `json:"bbox"`
			CRS  string        `json:"crs"`
		} `json:"spatial"`
	} `json:"extent"`
	CRS   []string `json:"crs"`
	Links []Link   `json:"links"`

	DataQueries    map[string]dataQuery         `json:"data_queries,omitempty"`
	OutputFormats  []string                     `json:"output_formats,omitempty"`
	ParameterNames map[string]coverageParameter `json:"parameter_names,omitempty"`
}

type dataQuery struct {
	Link struct {
		Link
		Variables map[string]any `json:"variables"`
	} `json:"link"`
}

// extent gives a box within ±180°, whose west exceeds its east over the date line.
func extent(b orb.Bound) [4]float64 {
	box := atlas.Corners(b)
	box[1], box[3] = max(box[1], -90), min(box[3], 90)
	if box[2]-box[0] >= 360 {
		box[0], box[2] = -180, 180
	}
	box[0], box[2] = wrap(box[0]), wrap(box[2])
	return box
}

func wrap(lon float64) float64 {
	switch {
	case lon > 180:
		return lon - 360
	case lon < -180:
		return lon + 360
	}
	return lon
}

var contourNote = locale.T("The features are its isolines.")

func (r routes) describe(req request) (Collection, error) {
	lang := req.query.Lang()
	d := Collection{
		ID: req.id, Title: req.view.Title.In(lang), Attribution: r.Atlas.Attribution(lang), ItemType: "feature", CRS: []string{crs84},
		Links: []Link{
			{req.address(""), "self", service.JSON, "This collection"},
			{req.address("/items"), "items", service.GeoJSON, "Features"},
		},
	}
	d.Extent.Spatial.BBox[0], d.Extent.Spatial.CRS = extent(req.layer.Bounds), crs84
	sentences := []string{req.layer.Description.In(lang)}
	if req.layer.Kind == layer.KindSurface {
		sentences = append(sentences, contourNote.In(lang))
	}
	d.Description = strings.TrimSpace(strings.Join(append(sentences, r.Atlas.Notice().In(lang)), " "))
	if !req.layer.HasValues() {
		return d, nil
	}
	variables, err := req.variables(req.query)
	if err != nil {
		return d, err
	}
	var position dataQuery
	href := service.WithQuery(req.base+req.path()+"/position", kept(req.query, req.free(req.layer.Parameters)...))
	position.Link.Link = Link{href, "data", CoverageType, "Values at a place"}
	position.Link.Variables = map[string]any{
		"title": "Position query", "description": "Values at a POINT or MULTIPOINT", "query_type": "position",
		"output_formats": []string{coverageFormat}, "default_output_format": coverageFormat,
		"crs_details": []map[string]string{{"crs": crs84, "wkt": crs84WKT}},
	}
	d.Links = append(d.Links, position.Link.Link)
	d.DataQueries, d.OutputFormats = map[string]dataQuery{"position": position}, []string{coverageFormat}
	d.ParameterNames = describeVariables(variables, lang)
	return d, nil
}

// sources lists the layers, and then their presets, for clients that cannot set parameters.
func (r routes) sources() []source {
	var layers, presets []source
	for _, l := range r.Atlas.Layers {
		layers = append(layers, source{l.ID, l, nil})
		for _, p := range l.Presets() {
			presets = append(presets, source{p.Name, l, p.Settings})
		}
	}
	return append(layers, presets...)
}

func (r routes) collections(c echo.Context) error {
	q, err := r.serviceQuery(c)
	if err != nil {
		return err
	}
	base := r.URL(c, Root)
	return r.sendCached(c, service.JSON, q, func(context.Context) (any, error) {
		list := Collections{Links: []Link{{service.WithQuery(base+"/collections", q.Key()), "self", service.JSON, "This document"}}}
		for _, s := range r.sources() {
			req, err := s.open(q, base)
			if err != nil {
				return nil, err
			}
			d, err := r.describe(req)
			if err != nil {
				return nil, err
			}
			list.Collections = append(list.Collections, d)
		}
		return list, nil
	})
}

func (r routes) collection(c echo.Context) error {
	req, err := r.request(c, "json")
	if err != nil {
		return err
	}
	return r.sendCached(c, service.JSON, req.query, func(context.Context) (any, error) { return r.describe(req) })
}
