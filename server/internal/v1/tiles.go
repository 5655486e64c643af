package v1

import (
	"context"
	"html"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/server/internal/site"
	"github.com/isoyeta/isoyeta/tiles"
)

const mercatorTop = 85.0511 // degrees north

func (r routes) tile(c echo.Context) error {
	view, q, err := r.LayerQuery(c, "colormap", "range")
	if err != nil {
		return err
	}
	y, ok := strings.CutSuffix(c.Param("y"), ".png")
	if !ok {
		return layer.Invalid("y", c.Param("y"), "a row followed by .png or @2x.png")
	}
	density := 1
	if y, ok = strings.CutSuffix(y, "@2x"); ok {
		density = 2
	}
	t, err := layer.ParseTile(c.Param("z"), c.Param("x"), y)
	if err != nil {
		return err
	}
	return r.SendCached(c, site.PNG, c.Request().URL.Path+"?"+q.Key(), func(ctx context.Context) ([]byte, error) {
		return view.Tile(ctx, t, density, q.Style())
	})
}

func (r routes) tileJSON(c echo.Context) error {
	view, q, err := r.LayerQuery(c, "colormap", "range")
	if err != nil {
		return err
	}
	if _, err := view.Scale(q.Style()); err != nil {
		return err
	}
	l := view.Layer
	b := atlas.Corners(l.Bounds)
	if b[2] > 180 { // TileJSON bounds may not cross the date line
		b[0], b[2] = -180, 180
	}
	b[1], b[3] = max(b[1], -mercatorTop), min(b[3], mercatorTop)
	centre := l.Bounds.Center()
	if centre[0] > 180 {
		centre[0] -= 360
	}
	// Web maps show attribution as HTML.
	return site.SendJSON(c, site.JSON, map[string]any{
		"tilejson": "3.0.0", "name": view.Title.In(q.Lang()), "description": l.Description.In(q.Lang()),
		"attribution": html.EscapeString(r.Atlas.Attribution(q.Lang())), "scheme": "xyz", "tileSize": tiles.Size,
		"tiles":   []string{site.WithQuery(r.URL(c, "/v1/layers/"+l.ID+"/tiles/{z}/{x}/{y}.png"), q.Key())},
		"minzoom": 0, "maxzoom": layer.MaxZoom, "bounds": b,
		"center": []any{layer.RoundTo(centre[0], 1e-4), layer.RoundTo(centre[1], 1e-4), l.Zoom()},
	})
}

func (r routes) legend(c echo.Context) error {
	view, q, err := r.LayerQuery(c, "colormap", "range")
	if err != nil {
		return err
	}
	return r.SendCached(c, site.PNG, c.Request().URL.Path+"?"+q.Key(), func(context.Context) ([]byte, error) {
		return view.Legend(q.Style(), q.Lang())
	})
}
