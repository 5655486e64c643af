// Package v1 serves Isoyeta's own routes, under /v1.
package v1

import (
	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/server/internal/site"
)

type routes struct{ *site.Site }

// TileRoute is the pattern of the tiles' route.
const TileRoute = "/v1/layers/:id/tiles/:z/:x/:y"

// Register adds the routes.
func Register(e *echo.Echo, s *site.Site) {
	r, light := routes{s}, site.InLane(s.Load.Light)
	site.Get(e, "/v1/atlas", r.atlas)
	site.Get(e, "/v1/outlines.geojson", r.outlines)
	site.Get(e, "/v1/layers", r.layers)
	site.Get(e, "/v1/layers/:id", r.layer, light)
	site.Get(e, TileRoute, r.tile)
	site.Get(e, "/v1/layers/:id/tilejson.json", r.tileJSON, light)
	site.Get(e, "/v1/layers/:id/legend.png", r.legend)
	site.Get(e, "/v1/layers/:id/grid.tif", r.gridTIFF)
	site.Get(e, "/v1/layers/:id/grid.geojson", r.gridGeoJSON)
	site.Get(e, "/v1/layers/:id/contours.geojson", r.contours)
	site.Get(e, "/v1/layers/:id/features.geojson", r.features)
	site.Get(e, "/v1/layers/:id/grid.asc", r.gridASCII)
	site.Get(e, "/v1/layers/:id/grid.csv", r.gridCSV)
	site.Get(e, "/v1/layers/:id/contours.kml", r.contoursKML)
	site.Get(e, "/v1/layers/:id/features.kml", r.featuresKML)
	site.Get(e, "/v1/layers/:id/features.csv", r.featuresCSV)
	site.Get(e, "/v1/layers/:id/map.png", r.mapPNG)
	site.Get(e, "/v1/layers/:id/value", r.value)
	site.Get(e, "/v1/point", r.point)
	e.POST("/v1/points", r.points, s.Upload)
	e.POST("/v1/basin", r.basin, s.Upload)
	site.Get(e, "/v1/stations/:id", r.station)
	site.Get(e, "/v1/stations/:id/charts/:name", r.stationChart)
	site.Get(e, "/v1/point/charts/:name", r.pointChart)
	site.Get(e, "/v1/layers/:id/charts/:name", r.layerChart)
	site.Get(e, "/v1/locate", r.locate)
}
