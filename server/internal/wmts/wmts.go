// Package wmts serves the catalogue at /wmts as a Web Map Tile Service 1.0.0
// (OGC 07-057r7), by key-value requests and as REST resources.
package wmts

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"
	"github.com/paulmach/orb/maptile"

	"github.com/isoyeta/isoyeta/server/internal/ows"
	"github.com/isoyeta/isoyeta/server/internal/service"
	"github.com/isoyeta/isoyeta/tiles"
)

const (
	version          = "1.0.0"
	restRoot         = "/wmts/" + version
	capabilitiesPath = restRoot + "/WMTSCapabilities.xml"
	matrixSet        = "GoogleMapsCompatible"
	lastMatrix       = 18 // where the well-known scale set ends

	tileOutOfRange           = "TileOutOfRange"
	pointOutOfRange          = "PointIJOutOfRange"
	versionNegotiationFailed = "VersionNegotiationFailed"
)

type request struct {
	*service.Site
	ows.KVP
	c echo.Context
}

// Register adds the routes.
func Register(e *echo.Echo, s *service.Site) {
	route := func(path string, serve func(request) error, report ows.Report) {
		service.Get(e, path, func(c echo.Context) error {
			return ows.Answer(c, serve(request{s, ows.ParseKVP(c.Request().URL.RawQuery), c}), report)
		})
	}
	route("/wmts", request.operation, report)
	route(capabilitiesPath, request.capabilities, report)
	route(restRoot+"/*", request.resource, reportResource)
}

func (r request) operation() error {
	if _, err := r.OneOf("SERVICE", "WMTS", "WMTS"); err != nil {
		return err
	}
	serve := r.tile
	switch strings.ToLower(r.Get("REQUEST")) {
	case "", "getcapabilities":
		if accepted := r.Get("ACCEPTVERSIONS"); accepted != "" && !slices.Contains(strings.Split(accepted, ","), version) {
			return ows.WithCode(versionNegotiationFailed, r.Invalid("ACCEPTVERSIONS", "%s", version))
		}
		return r.capabilities()
	case "gettile":
	case "getfeatureinfo":
		serve = r.featureInfo
	default:
		return ows.WithCode(ows.OperationNotSupported, r.Invalid("REQUEST", "GetCapabilities, GetTile or GetFeatureInfo"))
	}
	if _, err := r.OneOf("VERSION", version, version); err != nil {
		return err
	}
	return serve()
}

// address reads which tile is meant.
func (r request) address() (maptile.Tile, error) {
	if _, err := r.OneOf("TILEMATRIXSET", "", matrixSet); err != nil {
		return maptile.Tile{}, err
	}
	z, err := r.Int("TILEMATRIX", 0, lastMatrix)
	if err != nil {
		return maptile.Tile{}, err
	}
	col, row, err := r.indices("TILECOL", "TILEROW", 1<<z, tileOutOfRange)
	return maptile.New(uint32(col), uint32(row), maptile.Zoom(z)), err
}

// indices reads a column and a row below a count. A number past that gets the exception code.
func (r request) indices(colKey, rowKey string, count int, code string) (col, row int, err error) {
	var index [2]int
	for i, key := range []string{colKey, rowKey} {
		if index[i], err = r.Int(key, 0, count-1); err != nil {
			if _, notNumber := strconv.Atoi(r.Get(key)); notNumber == nil {
				err = ows.WithCode(code, err)
			}
			return 0, 0, err
		}
	}
	return index[0], index[1], nil
}

func (r request) tile() error {
	view, style, err := ows.Open(r.Atlas, r.KVP)
	if err != nil {
		return err
	}
	if _, err := r.MediaType("FORMAT", service.PNG, service.PNG); err != nil {
		return err
	}
	t, err := r.address()
	if err != nil {
		return err
	}
	return r.SendCached(r.c, service.PNG, fmt.Sprint("wmts tile ", t, ows.Key(view, style)), func(ctx context.Context) ([]byte, error) {
		return view.Tile(ctx, t, 1, style)
	})
}

// featureInfo does not read FORMAT, which QGIS leaves out.
func (r request) featureInfo() error {
	view, _, err := ows.Open(r.Atlas, r.KVP)
	if err != nil {
		return err
	}
	format, err := r.MediaType("INFOFORMAT", ows.Plain, ows.InfoFormats()...)
	if err != nil {
		return err
	}
	t, err := r.address()
	if err != nil {
		return err
	}
	click := ows.Click{Grid: tiles.Grid(t, 1)}
	if click.Col, click.Row, err = r.indices("I", "J", tiles.Size, pointOutOfRange); err != nil {
		return err
	}
	return ows.SendInfo(r.c, r.Atlas, r.KVP, format, click, view)
}

const (
	owsNamespace = "http://www.opengis.net/ows/1.1"
	xsiNamespace = "http://www.w3.org/2001/XMLSchema-instance"
)

func report(e ows.Exception) (status int, mediaType string, body []byte) {
	switch e.Code {
	case ows.OperationNotSupported:
		e.Status = http.StatusNotImplemented
	case ows.MissingParameterValue, tileOutOfRange, pointOutOfRange, versionNegotiationFailed:
	default:
		if e.Code = "NoApplicableCode"; e.Parameter != "" {
			e.Code = ows.InvalidParameterValue
		}
	}
	return e.Status, ows.XML, ows.Tag("ows:ExceptionReport",
		ows.Tag("ows:Exception", ows.Text("ows:ExceptionText", e.Detail)).With("exceptionCode", e.Code, "locator", e.Parameter),
	).With("xmlns:ows", owsNamespace, "xmlns:xsi", xsiNamespace, "version", version, "xml:lang", "en",
		"xsi:schemaLocation", owsNamespace+" http://schemas.opengis.net/ows/1.1.0/owsExceptionReport.xsd").Document("")
}
