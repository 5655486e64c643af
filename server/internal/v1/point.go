package v1

import (
	"bytes"
	"io"
	"slices"

	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/records"
	"github.com/isoyeta/isoyeta/server/internal/service"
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
	return service.SendJSON(c, service.JSON, struct {
		layer.Estimate
		Warnings []string `json:"warnings"`
	}{estimate, r.Atlas.Warnings(warnings, q.Lang())})
}

// question reads what is to be asked, and whether the answer is wanted as CSV.
func (r routes) question(c echo.Context, own ...string) (question *atlas.Question, q service.Query, asCSV bool, err error) {
	if q, err = service.ReadQuery(c, slices.Concat(own, atlas.QuestionParameters(), []string{"format"})...); err != nil {
		return nil, nil, false, err
	}
	format, err := q.OneOf("format", "json", "csv")
	if err != nil {
		return nil, nil, false, err
	}
	question, err = r.Atlas.Ask(q, q.Lang())
	return question, q, format == "csv", err
}

func sendAnswer(c echo.Context, answer interface{ WriteCSV(io.Writer) error }, asCSV bool) error {
	if !asCSV {
		return service.SendJSON(c, service.JSON, answer)
	}
	var body bytes.Buffer
	if err := answer.WriteCSV(&body); err != nil {
		return err
	}
	service.NameDownload(c, "isoyeta.csv")
	return service.Send(c, service.CSV, body.Bytes())
}

func (r routes) point(c echo.Context) error {
	question, q, asCSV, err := r.question(c, "lon", "lat")
	if err != nil {
		return err
	}
	at, err := q.Place()
	if err != nil {
		return err
	}
	p, err := question.At(at)
	if err != nil {
		return err
	}
	return sendAnswer(c, p, asCSV)
}

func (r routes) points(c echo.Context) error {
	question, q, asCSV, err := r.question(c, "crs", "decimal")
	if err != nil {
		return err
	}
	opt := records.PointOptions{TableOptions: records.TableOptions{Decimal: q["decimal"], Upload: true}}
	if q["crs"] != "" {
		if opt.CRS, err = geo.ParseCRS(q["crs"]); err != nil || opt.CRS.IsPlanar() {
			return layer.Invalid("crs", q["crs"], "a known EPSG code, as in EPSG:32613")
		}
	}
	body, err := service.ReadBody(c)
	if err != nil {
		return err
	}
	sites, err := records.ReadPoints("the sites", body, opt)
	if err != nil {
		return uploadError(err)
	}
	if err := checkAnswerSize(sites.Table, q, asCSV); err != nil {
		return err
	}
	answers, err := question.AtSites(c.Request().Context(), sites)
	if err != nil {
		return err
	}
	return sendAnswer(c, answers, asCSV)
}

func (r routes) station(c echo.Context) error {
	if _, err := service.ReadQuery(c); err != nil {
		return err
	}
	s, err := r.Atlas.Station(service.PathParameter(c, "id"))
	if err != nil {
		return err
	}
	return service.SendJSON(c, service.JSON, s)
}

func (r routes) locate(c echo.Context) error {
	q, err := service.ReadQuery(c, "q")
	if err != nil {
		return err
	}
	results, err := r.Atlas.Locate(q["q"])
	if err != nil {
		return err
	}
	return service.SendJSON(c, service.JSON, results)
}
