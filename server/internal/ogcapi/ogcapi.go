// Package ogcapi serves the catalogue under /ogc, as OGC API Features (part 1, OGC 17-069r4)
// and as the position query of OGC API Environmental Data Retrieval (OGC 19-086r5).
package ogcapi

import (
	"net/http"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/server/internal/service"
)

// Media types of the answers. Clients compare the OpenAPI one letter by letter.
const (
	OpenAPIType  = "application/vnd.oai.openapi+json;version=3.0"
	CoverageType = "application/prs.coverage+json"
)

// Root is the path of the landing page.
const Root = "/ogc"

const crs84 = "http://www.opengis.net/def/crs/OGC/1.3/CRS84"

type routes struct{ *service.Site }

// Register adds the routes. Their description, /ogc/api, comes from package openapi.
func Register(e *echo.Echo, s *service.Site) {
	r := routes{s}
	get := func(path string, h echo.HandlerFunc) { service.Get(e, Root+path, exceptions(h)) }
	get("", r.landing)
	get("/", r.landing)
	get("/conformance", r.conformance)
	get("/collections", r.collections)
	get("/collections/:id", r.collection)
	get("/collections/:id/items", r.items)
	get("/collections/:id/items/:feature", r.item)
	get("/collections/:id/position", r.position)
	e.RouteNotFound(Root+"/*", exceptions(func(echo.Context) error {
		return note.NotFoundf("there is no such resource; /ogc/collections lists the collections and their links")
	}))
}

// Exception is an error as both standards have it.
type Exception struct {
	Code        string `json:"code"`
	Description string `json:"description"`
}

// exceptions answers a handler's errors. The server's own failures are passed on, to be logged.
func exceptions(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		err := next(c)
		if err == nil || c.Response().Committed {
			return err
		}
		p := service.ProblemOf(c, err)
		service.AskToRetry(c, p)
		code := strings.ReplaceAll(p.Title, " ", "")
		if p.Parameter != "" {
			code = "InvalidParameterValue"
		}
		if failed := c.JSON(p.Status, Exception{code, p.Detail}); p.Status != http.StatusInternalServerError {
			return failed
		}
		return err
	}
}

// Link leads to another resource.
type Link struct {
	Href  string `json:"href"`
	Rel   string `json:"rel"`
	Type  string `json:"type"`
	Title string `json:"title,omitempty"`
}

// Landing is the document of /ogc.
type Landing struct {
	Title       string `json:"title"`
	Description string `json:"description"`
	Links       []Link `json:"links"`
}

// Conformance lists the parts of the standards that are met.
type Conformance struct {
	ConformsTo []string `json:"conformsTo"`
}

// readQuery reads a query in which f may ask for JSON, or for the answer's own kind of JSON.
func readQuery(c echo.Context, format string, known ...string) (service.Query, error) {
	q, err := service.ReadQuery(c, append(slices.Clip(known), "f")...)
	if err != nil {
		return nil, err
	}
	_, err = q.OneOf("f", slices.Compact([]string{"json", format})...)
	return q, err
}

// serviceQuery lets every layer's parameters pass: QGIS and GDAL repeat the query of the
// address that they were given on each request.
func (r routes) serviceQuery(c echo.Context) (service.Query, error) {
	var known []string
	for _, l := range r.Atlas.Layers {
		known = append(known, names(l.AllParameters())...)
	}
	slices.Sort(known)
	return readQuery(c, "json", slices.Compact(known)...)
}

func names(parameters []layer.Parameter) []string {
	list := make([]string, len(parameters))
	for i, p := range parameters {
		list[i] = p.Name
	}
	return list
}

// kept spells those of a query's parameters that a link carries on: lang and the named ones.
func kept(q service.Query, names ...string) string {
	carried := service.Query{}
	for name, value := range q {
		if value != "" && (name == "lang" || slices.Contains(names, name)) {
			carried[name] = value
		}
	}
	return carried.Key()
}

func (r routes) landing(c echo.Context) error {
	q, err := r.serviceQuery(c)
	if err != nil {
		return err
	}
	base := r.URL(c, Root)
	return service.SendJSON(c, service.JSON, Landing{r.Atlas.Title().In(q.Lang()), r.Atlas.Attribution(q.Lang()), []Link{
		{service.WithQuery(base, kept(q)), "self", service.JSON, "This document"},
		{base + "/api", "service-desc", OpenAPIType, "API definition"},
		{base + "/conformance", "conformance", service.JSON, "Conformance classes"},
		{service.WithQuery(base+"/collections", kept(q)), "data", service.JSON, "Collections"},
	}})
}

func (r routes) conformance(c echo.Context) error {
	if _, err := r.serviceQuery(c); err != nil {
		return err
	}
	const spec = "http://www.opengis.net/spec/ogcapi-"
	return service.SendJSON(c, service.JSON, Conformance{[]string{
		spec + "common-1/1.0/conf/core", spec + "common-2/1.0/conf/collections",
		spec + "features-1/1.0/conf/core", spec + "features-1/1.0/conf/oas30", spec + "features-1/1.0/conf/geojson",
		spec + "edr-1/1.0/conf/core", spec + "edr-1/1.0/conf/collections", spec + "edr-1/1.0/conf/covjson",
	}})
}
