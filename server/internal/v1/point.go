package v1

import (
	"bytes"

	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/server/internal/site"
)

func (r routes) value(c echo.Context) error {
	view, q, err := r.LayerQuery(c, "lon", "lat")
	if err != nil {
		return err
	}
	if !view.Layer.HasValues() {
		return &layer.ParameterError{Parameter: "layer", Problem: view.Layer.ID + " holds points and has no value between them; ask for its features"}
	}
	at, err := q.Place()
	if err != nil {
		return err
	}
	estimate, warnings := view.At(at)
	estimate.Value = estimate.Band(view.Band) // what the same parameters draw
	return site.SendJSON(c, site.JSON, struct {
		layer.Estimate
		Warnings []string `json:"warnings"`
	}{estimate, r.Atlas.Warnings(warnings, q.Lang())})
}

func (r routes) point(c echo.Context) error {
	q, err := site.ReadQuery(c, "lon", "lat", "format")
	if err != nil {
		return err
	}
	format, err := q.OneOf("format", "json", "csv")
	if err != nil {
		return err
	}
	at, err := q.Place()
	if err != nil {
		return err
	}
	p, err := r.Atlas.Point(atlas.Question{At: at, Lang: q.Lang()})
	if err != nil {
		return err
	}
	if format == "json" {
		return site.SendJSON(c, site.JSON, p)
	}
	var body bytes.Buffer
	if err := p.WriteCSV(&body); err != nil {
		return err
	}
	site.NameDownload(c, "point.csv")
	return site.Send(c, site.CSV, body.Bytes())
}
