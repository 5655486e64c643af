package v1

import (
	"context"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/server/internal/service"
)

// sendChart draws the chart that the path names.
func (r routes) sendChart(c echo.Context, q service.Query, charts func() (atlas.Charts, error)) error {
	name, ok := strings.CutSuffix(c.Param("name"), ".svg")
	if !ok {
		return echo.ErrNotFound
	}
	narrow, err := q.OneOf("narrow", "false", "true")
	if err != nil {
		return err
	}
	c.Response().Header().Set(echo.HeaderContentSecurityPolicy, "default-src 'none'; style-src 'unsafe-inline'")
	return r.SendCached(c, service.SVG, service.AddressKey(c, q), func(context.Context) ([]byte, error) {
		all, err := charts()
		if err != nil {
			return nil, err
		}
		drawn, err := all.Draw(name, q.Lang())
		if err != nil {
			return nil, err
		}
		drawn.Narrow = narrow == "true"
		return drawn.Render("svg")
	})
}

func (r routes) pointChart(c echo.Context) error {
	q, err := service.ReadQuery(c, append(atlas.QuestionParameters(), "lon", "lat", "narrow")...)
	if err != nil {
		return err
	}
	return r.sendChart(c, q, func() (atlas.Charts, error) {
		p, err := r.Point(q)
		if err != nil {
			return nil, err
		}
		return p.Charts(), nil
	})
}

func (r routes) stationChart(c echo.Context) error {
	q, err := service.ReadQuery(c, "narrow")
	if err != nil {
		return err
	}
	id := service.PathParameter(c, "id")
	return r.sendChart(c, q, func() (atlas.Charts, error) {
		s, err := r.Atlas.Station(id)
		if err != nil {
			return nil, err
		}
		return atlas.StationCharts(s), nil
	})
}

func (r routes) layerChart(c echo.Context) error {
	view, q, err := r.LayerQuery(c, "narrow")
	if err != nil {
		return err
	}
	return r.sendChart(c, q, func() (atlas.Charts, error) { return atlas.QualityCharts(view), nil })
}
