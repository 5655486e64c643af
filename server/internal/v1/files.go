package v1

import (
	"cmp"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/internal/atlas/export"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/server/internal/service"
)

// maxCells keeps a grid, at four bytes a cell, well inside the response cache.
const maxCells = 4096 * 4096

const (
	asciiGridType = "text/plain; charset=utf-8"
	kmlType       = "application/vnd.google-earth.kml+xml"
)

var (
	gridParameters    = []string{"bounds", "size", "cell", "crs"}
	contourParameters = append([]string{"levels", "interval", "filled"}, gridParameters...)
	mapParameters     = append([]string{"colormap", "range"}, gridParameters...)
)

func (r routes) gridTIFF(c echo.Context) error {
	return r.file(c, "tif", service.GeoTIFF, export.Cells, gridParameters...)
}

func (r routes) gridASCII(c echo.Context) error {
	return r.file(c, "asc", asciiGridType, export.Cells, gridParameters...)
}

func (r routes) gridCSV(c echo.Context) error {
	return r.file(c, "csv", service.CSV, export.Cells, gridParameters...)
}

func (r routes) gridGeoJSON(c echo.Context) error {
	return r.file(c, "geojson", service.GeoJSON, export.Cells, gridParameters...)
}

func (r routes) contours(c echo.Context) error {
	return r.file(c, "geojson", service.GeoJSON, export.Contours, contourParameters...)
}

func (r routes) contoursKML(c echo.Context) error {
	return r.file(c, "kml", kmlType, export.Contours, contourParameters...)
}

func (r routes) features(c echo.Context) error {
	return r.file(c, "geojson", service.GeoJSON, export.Features)
}

func (r routes) featuresKML(c echo.Context) error {
	return r.file(c, "kml", kmlType, export.Features)
}

func (r routes) featuresCSV(c echo.Context) error {
	return r.file(c, "csv", service.CSV, export.Features)
}

func (r routes) mapPNG(c echo.Context) error {
	return r.file(c, "png", service.PNG, "", mapParameters...)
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
		Style: q.Style(), Lang: q.Lang(), Attribution: r.Atlas.Attribution(q.Lang()),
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
	service.NameDownload(c, strings.Join(append(name, cmp.Or(string(shape), "map")), "_")+"."+format)
	lane := r.Load.Heavy
	if shape == export.Features || shape == export.Contours && q["size"]+q["cell"] == "" { // as the viewer asks
		lane = r.Load.Light
	}
	return r.SendCachedIn(lane, c, mediaType, service.AddressKey(c, q), write.Bytes)
}
