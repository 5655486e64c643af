package v1

import (
	"bytes"
	"slices"

	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/internal/records"
	"github.com/isoyeta/isoyeta/server/internal/service"
)

func (r routes) value(c echo.Context) error {
	view, q, err := r.LayerQuery(c, "lon", "lat")
	if err != nil {
		return err
	}
	if !view.Layer.HasValues() {
		return note.Refusef("layer", "%s holds points and has no value between them; ask for its features", view.Layer.ID)
	}
	at, err := q.Place()
	if err != nil {
		return err
	}
	estimate, warnings := view.At(at)
	estimate.Value = estimate.Band(view.Band) // what the same parameters draw
	return service.SendJSON(c, service.JSON, struct {
		layer.Estimate
		note.Findings
	}{estimate, r.Atlas.Findings(warnings.In(view.Layer.ID), q.Voice())})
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
	question, err = r.Atlas.Ask(q, q.Voice())
	return question, q, format == "csv", err
}

func sendAnswer(c echo.Context, q service.Query, answer output.Result, asCSV bool) error {
	if !asCSV {
		return service.SendJSON(c, service.JSON, answer)
	}
	var body bytes.Buffer
	if err := output.Write(&body, answer, "csv", q.Voice()); err != nil {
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
	return sendAnswer(c, q, p, asCSV)
}

func (r routes) points(c echo.Context) error {
	question, q, asCSV, err := r.question(c, service.ReadingParameters...)
	if err != nil {
		return err
	}
	opt, err := q.Reading()
	if err != nil {
		return err
	}
	body, err := service.ReadBody(c)
	if err != nil {
		return err
	}
	sites, err := records.ReadPoints("body", body, opt, &note.List{})
	if err != nil {
		return uploadError(err)
	}
	if err := checkAnswerSize(sites.Table, q, asCSV); err != nil {
		return err
	}
	answers, err := question.AtSites(c.Request().Context(), sites)
	if err != nil && note.Classify(err).File != "" {
		return uploadError(err)
	} else if err != nil {
		return err
	}
	return sendAnswer(c, q, answers, asCSV)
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
