// Package openapi describes the server's routes in OpenAPI 3.0. A new route is one more row
// in routes.go; its schema comes from its Go type, and its layers from the catalogue.
package openapi

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/server/internal/ogcapi"
	"github.com/isoyeta/isoyeta/server/internal/service"
)

// Register adds the description of all routes, and that of the OGC APIs alone, whose clients
// look for paths that start at the landing page.
func Register(e *echo.Echo, s *service.Site) {
	serve := func(path, root, mediaType string) {
		service.Get(e, path, func(c echo.Context) error {
			return service.SendJSON(c, mediaType, document(s.Atlas, s.URL(c, root), root))
		})
	}
	serve("/openapi.json", "", service.JSON)
	serve(ogcapi.Root+"/api", ogcapi.Root, ogcapi.OpenAPIType)
}

type object = map[string]any

// content holds, by media type, a value of the body's Go type, or nil for a body that is not JSON.
type content map[string]any

// route is one operation.
type route struct {
	path, id, summary string
	parameters        []parameter // of the path and the query
	answers           content
	body              content // what is posted; nil for GET
}

// group is routes that report errors in one way.
type group struct {
	tag    string
	errors content
	routes []route
}

// document describes the routes under a root.
func document(a *atlas.Atlas, address, root string) object {
	paths, types := object{}, newSchemas()
	for _, g := range groups(a) {
		for _, r := range g.routes {
			if path, ok := strings.CutPrefix(r.path, root); ok {
				method, operation := r.describe(g, types)
				path = cmp.Or(path, "/")
				if paths[path] == nil {
					paths[path] = object{}
				}
				paths[path].(object)[method] = operation
			}
		}
	}
	return object{
		"openapi": "3.0.3", "servers": []object{{"url": address}}, "paths": paths,
		"info": object{
			"title": a.Title().In(locale.English), "version": a.Edition,
			"description": "Every GET route also answers HEAD. " + a.Attribution(locale.English),
		},
		// QGIS takes its page size from this entry.
		"components": object{"schemas": types.named, "parameters": object{"limit": limit}},
	}
}

var placeholder = regexp.MustCompile(`\{(\w+)\}`)

func (r route) describe(g group, types *schemas) (method string, operation object) {
	parameters := append([]parameter{}, r.parameters...)
	for _, match := range placeholder.FindAllStringSubmatch(r.path, -1) {
		i := slices.IndexFunc(parameters, func(p parameter) bool { return p.Name == match[1] })
		if i < 0 {
			i, parameters = len(parameters), append(parameters, text(match[1], "", ""))
		}
		parameters[i].In, parameters[i].Required = "path", true
	}
	responses := object{
		"200":     object{"description": r.summary, "content": types.content(r.answers)},
		"default": object{"description": "What was wrong", "content": types.content(g.errors)},
	}
	if slices.ContainsFunc(parameters, func(p parameter) bool { return p.Name == byteRange.Name }) {
		responses["206"] = object{"description": "The bytes asked for", "content": types.content(r.answers)}
		responses["416"] = object{"description": "The range lies outside the file"}
	}
	operation = object{"operationId": r.id, "summary": r.summary, "tags": []string{g.tag}, "parameters": parameters, "responses": responses}
	if r.body == nil {
		return "get", operation
	}
	operation["requestBody"] = object{"required": true, "content": types.content(r.body)}
	return "post", operation
}
