// Package wms serves the catalogue at /wms as a Web Map Service, in versions
// 1.1.1 (OGC 01-068r3) and 1.3.0 (OGC 06-042).
package wms

import (
	"slices"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/server/internal/ows"
	"github.com/isoyeta/isoyeta/server/internal/service"
)

type version string

const (
	v111 version = "1.1.1"
	v130 version = "1.3.0"
)

// pick chooses between what 1.1.1 and 1.3.0 call a thing.
func (v version) pick(in111, in130 string) string {
	if v == v111 {
		return in111
	}
	return in130
}

// negotiate returns the highest version that is not above the one asked for, or else the lowest.
func negotiate(asked string) version {
	var numbers []int
	for part := range strings.SplitSeq(asked, ".") {
		n, err := strconv.Atoi(part)
		if err != nil {
			return v130
		}
		numbers = append(numbers, n)
	}
	if slices.Compare(numbers, []int{1, 3}) < 0 {
		return v111
	}
	return v130
}

type request struct {
	*service.Site
	ows.KVP
	c       echo.Context
	version version
}

// Register adds the route.
func Register(e *echo.Echo, s *service.Site) {
	service.Get(e, "/wms", func(c echo.Context) error {
		k := ows.ParseKVP(c.Request().URL.RawQuery)
		r := request{s, k, c, negotiate(k.Get("VERSION", "WMTVER"))}
		return ows.Answer(c, r.serve(), r.version.report)
	})
}

func (r request) serve() error {
	if _, err := r.OneOf("SERVICE", "WMS", "WMS"); err != nil {
		return err
	}
	switch strings.ToLower(r.Get("REQUEST")) {
	case "", "getcapabilities", "capabilities":
		return r.capabilities()
	case "getmap":
		return r.getMap()
	case "getfeatureinfo":
		return r.featureInfo()
	case "getlegendgraphic":
		if _, err := r.MediaType("FORMAT", service.PNG, service.PNG); err != nil {
			return ows.WithCode(invalidFormat, err)
		}
		return ows.SendLegend(r.c, r.Site, r.KVP)
	}
	return ows.WithCode(ows.OperationNotSupported, r.Invalid("REQUEST", "GetCapabilities, GetMap, GetFeatureInfo or GetLegendGraphic"))
}

const (
	invalidFormat = "InvalidFormat"
	invalidPoint  = "InvalidPoint"

	exceptions111 = "application/vnd.ogc.se_xml"
	xsiNamespace  = "http://www.w3.org/2001/XMLSchema-instance"
)

func (v version) report(e ows.Exception) (status int, mediaType string, body []byte) {
	root := ows.Tag("ServiceExceptionReport", ows.Text("ServiceException", e.Detail).With("code", e.Code)).With("version", string(v))
	if v == v111 {
		return e.Status, exceptions111, root.Document(`<!DOCTYPE ServiceExceptionReport SYSTEM "http://schemas.opengis.net/wms/1.1.1/exception_1_1_1.dtd">` + "\n")
	}
	return e.Status, ows.XML, root.With("xmlns", "http://www.opengis.net/ogc", "xmlns:xsi", xsiNamespace,
		"xsi:schemaLocation", "http://www.opengis.net/ogc http://schemas.opengis.net/wms/1.3.0/exceptions_1_3_0.xsd").Document("")
}

func infoFormats() []string { return append(ows.InfoFormats(), ows.GML) }

func (r request) featureInfo() error {
	grid, err := r.grid()
	if err != nil {
		return err
	}
	layers, err := r.layers("QUERY_LAYERS")
	if err != nil {
		return err
	}
	format, err := r.MediaType("INFO_FORMAT", ows.Plain, infoFormats()...)
	if err != nil {
		return ows.WithCode(invalidFormat, err)
	}
	click := ows.Click{Grid: grid}
	if click.Col, err = r.Int(r.key("X", "I"), 0, grid.Cols-1); err != nil {
		return ows.WithCode(invalidPoint, err)
	}
	if click.Row, err = r.Int(r.key("Y", "J"), 0, grid.Rows-1); err != nil {
		return ows.WithCode(invalidPoint, err)
	}
	return ows.SendInfo(r.c, r.Atlas, r.KVP, format, click, layers...)
}

// key returns the version's name for a key, unless the client used only the other's.
func (r request) key(in111, in130 string) string {
	own, other := r.version.pick(in111, in130), r.version.pick(in130, in111)
	if r.Get(own) == "" && r.Get(other) != "" {
		return other
	}
	return own
}
