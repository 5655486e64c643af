package v1

import (
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/internal/atlas/export"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/server/internal/site"
)

// maxCells keeps a grid, at four bytes a cell, well inside the response cache.
const maxCells = 4096 * 4096

var gridParameters = []string{"bounds", "size", "cell", "crs"}

func (r routes) gridTIFF(c echo.Context) error {
	return r.file(c, "tif", site.GeoTIFF, export.Cells, gridParameters...)
}

func (r routes) gridGeoJSON(c echo.Context) error {
	return r.file(c, "geojson", site.GeoJSON, export.Cells, gridParameters...)
}

func (r routes) contours(c echo.Context) error {
	return r.file(c, "geojson", site.GeoJSON, export.Contours, append([]string{"levels", "interval", "filled"}, gridParameters...)...)
}

func (r routes) features(c echo.Context) error {
	return r.file(c, "geojson", site.GeoJSON, export.Features)
}

// file answers with the same bytes as the export command writes.
func (r routes) file(c echo.Context, format, mediaType string, shape export.Shape, parameters ...string) error {
	view, q, err := r.LayerQuery(c, parameters...)
	if err != nil {
		return err
	}
	filled, err := q.OneOf("filled", "false", "true")
	if err != nil {
		return err
	}
	if filled == "true" {
		shape = export.Bands
	}
	write, err := export.Plan(export.Request{
		View: view, Format: format, Shape: shape, MaxCells: maxCells,
		Grid:     layer.GridRequest{CRS: q["crs"], Bounds: q["bounds"], Size: q["size"], Cell: q["cell"]},
		Contours: layer.ContourRequest{Levels: q["levels"], Interval: q["interval"]},
	})
	if err != nil {
		return err
	}
	name := []string{view.Layer.ID}
	for _, p := range view.Layer.AllParameters() {
		if value := view.Settings[p.Name]; value != "" && value != layer.BandValue {
			name = append(name, value)
		}
	}
	site.NameDownload(c, strings.Join(append(name, string(shape)), "_")+"."+format)
	return r.SendCached(c, mediaType, c.Request().URL.Path+"?"+q.Key(), write.Bytes)
}
