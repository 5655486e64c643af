package v1

import (
	"bytes"
	"compress/gzip"
	"context"
	"html"
	"mime"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/server/internal/service"
	"github.com/isoyeta/isoyeta/tiles"
)

const mercatorTop = 85.0511 // degrees north

const vectorTileType = "application/vnd.mapbox-vector-tile"

func (r routes) tile(c echo.Context) error {
	if y, ok := strings.CutSuffix(c.Param("y"), ".mvt"); ok {
		return r.vectorTile(c, y)
	}
	view, q, err := r.LayerQuery(c, "colormap", "range")
	if err != nil {
		return err
	}
	y, ok := strings.CutSuffix(c.Param("y"), ".png")
	if !ok {
		return note.Invalidf("y", c.Param("y"), "a row followed by .png, @2x.png or .mvt")
	}
	density := 1
	if y, ok = strings.CutSuffix(y, "@2x"); ok {
		density = 2
	}
	t, err := layer.ParseTile(c.Param("z"), c.Param("x"), y)
	if err != nil {
		return err
	}
	return r.SendCached(c, service.PNG, service.AddressKey(c, q), func(ctx context.Context) ([]byte, error) {
		return view.Tile(ctx, t, density, q.Style())
	})
}

// vectorTiles gives a surface's contours, and any other layer's features.
func vectorTiles(view *layer.View, q service.Query) (layer.VectorTiles, error) {
	contours := layer.ContourRequest{Levels: q["levels"], Interval: q["interval"]}
	if view.Layer.Kind != layer.KindSurface && contours == (layer.ContourRequest{}) {
		return view.FeatureTiles(), nil
	}
	return view.ContourTiles(contours)
}

func (r routes) vectorTile(c echo.Context, y string) error {
	view, q, err := r.LayerQuery(c, "levels", "interval")
	if err != nil {
		return err
	}
	t, err := layer.ParseTile(c.Param("z"), c.Param("x"), y)
	if err != nil {
		return err
	}
	vectors, err := vectorTiles(view, q)
	if err != nil {
		return err
	}
	h, key := c.Response().Header(), service.AddressKey(c, q)
	h.Add(echo.HeaderVary, echo.HeaderAcceptEncoding)
	zipped := acceptsGzip(c.Request().Header.Values(echo.HeaderAcceptEncoding))
	if zipped {
		h.Set(echo.HeaderContentEncoding, "gzip")
		key = "gzip " + key
	}
	err = r.SendCached(c, vectorTileType, key, func(ctx context.Context) ([]byte, error) {
		body, err := vectors.Tile(ctx, t)
		if err != nil || !zipped {
			return body, err
		}
		var out bytes.Buffer
		w := gzip.NewWriter(&out)
		if _, err := w.Write(body); err != nil {
			return nil, err
		}
		err = w.Close()
		return out.Bytes(), err
	})
	if err != nil {
		h.Del(echo.HeaderContentEncoding) // the problem is sent as plain text
	}
	return err
}

// acceptsGzip reads Accept-Encoding, where a weight of 0 refuses (RFC 9110, 12.5.3).
func acceptsGzip(header []string) (accepted bool) {
	for item := range strings.SplitSeq(strings.Join(header, ","), ",") {
		coding, parameters, _ := mime.ParseMediaType(item)
		weight, err := strconv.ParseFloat(parameters["q"], 64)
		switch coding {
		case "gzip":
			return err != nil || weight > 0
		case "*":
			accepted = err != nil || weight > 0
		}
	}
	return accepted
}

func (r routes) tileJSON(c echo.Context) error {
	format, err := service.Query{"format": c.QueryParam("format")}.OneOf("format", "png", "mvt")
	if err != nil {
		return err
	}
	own := []string{"format", "colormap", "range"}
	if format == "mvt" {
		own = []string{"format", "levels", "interval"}
	}
	view, q, err := r.LayerQuery(c, own...)
	if err != nil {
		return err
	}
	delete(q, "format")
	document := r.describeTiles(c, view, q, format)
	if format == "mvt" {
		vectors, err := vectorTiles(view, q)
		if err != nil {
			return err
		}
		document["vector_layers"] = vectors.Layers()
	} else {
		if _, err := view.Scale(q.Style()); err != nil {
			return err
		}
		document["tileSize"] = tiles.Size
	}
	return service.SendJSON(c, service.JSON, document)
}

// describeTiles returns the TileJSON fields that pictures and vectors share.
func (r routes) describeTiles(c echo.Context, view *layer.View, q service.Query, format string) map[string]any {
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
	return map[string]any{
		"tilejson": "3.0.0", "name": view.Title.In(q.Lang()), "description": l.Description.In(q.Lang()),
		"attribution": html.EscapeString(r.Atlas.Attribution(q.Lang())), "scheme": "xyz",
		"tiles":   []string{service.WithQuery(r.URL(c, "/v1/layers/"+l.ID+"/tiles/{z}/{x}/{y}."+format), q.Key())},
		"minzoom": 0, "maxzoom": layer.MaxZoom, "bounds": b,
		"center": []any{output.RoundTo(centre[0], 1e-4), output.RoundTo(centre[1], 1e-4), l.Zoom()},
	}
}

func (r routes) legend(c echo.Context) error {
	view, q, err := r.LayerQuery(c, "colormap", "range")
	if err != nil {
		return err
	}
	return r.SendCached(c, service.PNG, service.AddressKey(c, q), func(context.Context) ([]byte, error) {
		return view.Legend(q.Style(), q.Lang())
	})
}
