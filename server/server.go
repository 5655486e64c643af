// Package server is the HTTP interface of an atlas: tiles, grids, features and
// point answers. It computes nothing itself.
package server

import (
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"strings"

	"github.com/labstack/echo/v4"
	"github.com/labstack/echo/v4/middleware"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/server/internal/ogcapi"
	"github.com/isoyeta/isoyeta/server/internal/openapi"
	"github.com/isoyeta/isoyeta/server/internal/report"
	"github.com/isoyeta/isoyeta/server/internal/site"
	"github.com/isoyeta/isoyeta/server/internal/v1"
	"github.com/isoyeta/isoyeta/server/internal/wms"
	"github.com/isoyeta/isoyeta/server/internal/wmts"
)

// Options adjusts a server. The zero value works.
type Options struct {
	// PublicURL is the address that users reach the server at, with any sub-path.
	// Without it links follow each request's Host and X-Forwarded headers.
	PublicURL string
	// CacheBytes bounds the memory kept for rendered responses; 256 MiB if zero.
	CacheBytes int64
	// Basemap is an XYZ tile address that the viewer shows under the layers, and
	// BasemapAttribution its credit, in plain text. Without it the viewer works offline.
	Basemap, BasemapAttribution string
	// Log receives failures; slog's default if nil.
	Log *slog.Logger
}

const defaultCacheBytes = 256 << 20

// Server is an http.Handler for one atlas.
type Server struct {
	router *echo.Echo
}

// New serves the bytes of an atlas file. The name is for messages.
func New(name string, atlasFile []byte, opt Options) (*Server, error) {
	public, err := url.Parse(strings.TrimRight(opt.PublicURL, "/"))
	if opt.PublicURL != "" && (err != nil || public.Host == "" || public.RawQuery != "" || public.Scheme != "http" && public.Scheme != "https") {
		return nil, fmt.Errorf("the public URL %q is not like https://example.org/maps", opt.PublicURL)
	}
	a, err := atlas.Open(name, atlasFile)
	if err != nil {
		return nil, err
	}
	if opt.CacheBytes <= 0 {
		opt.CacheBytes = defaultCacheBytes
	}
	if opt.Log == nil {
		opt.Log = slog.Default()
	}
	s := site.New(a, public, opt.CacheBytes)

	e := echo.New()
	e.HTTPErrorHandler = site.ProblemHandler(opt.Log)
	e.Pre(s.StripSubPath, crossOrigin)
	e.Use(middleware.RecoverWithConfig(middleware.RecoverConfig{
		LogErrorFunc: func(_ echo.Context, err error, stack []byte) error { return fmt.Errorf("%w\n%s", err, stack) },
	}))
	site.Get(e, "/healthz", func(c echo.Context) error {
		return c.JSON(http.StatusOK, map[string]string{"status": "ok", "edition": a.Edition})
	})
	if err := registerViewer(e, opt); err != nil {
		return nil, err
	}
	report.Register(e, s)
	v1.Register(e, s)
	ogcapi.Register(e, s)
	openapi.Register(e, s)
	wms.Register(e, s)
	wmts.Register(e, s)
	return &Server{router: e}, nil
}

// ServeHTTP answers one request.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.router.ServeHTTP(w, r) }

// crossOrigin lets any page read any answer. The header goes on every response,
// with or without an Origin, so that one cached copy serves all clients.
func crossOrigin(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		h := c.Response().Header()
		h.Set(echo.HeaderAccessControlAllowOrigin, "*")
		h.Set(echo.HeaderAccessControlExposeHeaders, "ETag, Content-Range, Content-Disposition, Retry-After")
		h.Set(echo.HeaderXContentTypeOptions, "nosniff")
		if c.Request().Method != http.MethodOptions {
			return next(c)
		}
		h.Set(echo.HeaderAccessControlAllowMethods, "GET, HEAD, POST, OPTIONS")
		h.Set(echo.HeaderAccessControlAllowHeaders, "*")
		h.Set(echo.HeaderAccessControlMaxAge, "86400")
		return c.NoContent(http.StatusNoContent)
	}
}
