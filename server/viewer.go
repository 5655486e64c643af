package server

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/server/internal/service"
	"github.com/isoyeta/isoyeta/web"
)

// The street map that a user may switch on, unless the server names another.
const (
	usualBasemap     = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
	usualAttribution = "© OpenStreetMap contributors"
)

var tileOrigin = regexp.MustCompile(`^(https?://(?:\{s\}\.)?[A-Za-z0-9.:-]+)/`)

func registerViewer(e *echo.Echo, opt Options) error {
	address, attribution := cmp.Or(opt.Basemap, usualBasemap), opt.BasemapAttribution
	origin := tileOrigin.FindStringSubmatch(address)
	if origin == nil || !strings.Contains(address, "{z}") || !strings.Contains(address, "{x}") || !strings.Contains(address, "y}") {
		return note.Errorf("the base map %q is not like %s", address, "https://tiles.example.org/{z}/{x}/{y}.png")
	}
	if strings.Contains(origin[1], "openstreetmap.org") {
		attribution = cmp.Or(attribution, usualAttribution)
	}
	// unpkg.com serves Leaflet to builds that do not embed it.
	policy := "default-src 'self'; script-src 'self' https://unpkg.com; style-src 'self' 'unsafe-inline' https://unpkg.com; " +
		"connect-src 'self' blob:; img-src 'self' data: blob: " + strings.Replace(origin[1], "{s}", "*", 1)
	files := echo.WrapHandler(web.Handler())
	service.Get(e, "/", func(c echo.Context) error {
		c.Response().Header().Set(echo.HeaderContentSecurityPolicy, policy)
		return files(c)
	})
	service.Get(e, "/static/*", files)
	service.Get(e, "/viewer.json", func(c echo.Context) error {
		return service.SendJSON(c, service.JSON, map[string]any{
			"basemap": map[string]any{"url": address, "attribution": attribution, "on": opt.Basemap != ""},
		})
	})
	return nil
}
