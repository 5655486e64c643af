package v1

import (
	"github.com/labstack/echo/v4"

	"github.com/isoyeta/isoyeta/internal/atlas/basin"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/server/internal/service"
)

// basinOutput lists the parameters that shape the answer, each with its values.
var basinOutput = [][]string{{"format", "json", "csv", "svg"}, {"table", "storm", "hpdt", "thiessen"}, {"chart", "storm", "flood"}, {"narrow", "false", "true"}}

func basinQuery(c echo.Context) (service.Query, error) {
	known := []string{"where", "crs", "decimal", "encoding"}
	for _, p := range basin.Parameters() {
		known = append(known, p.Name)
	}
	for _, p := range basinOutput {
		known = append(known, p[0])
	}
	q, err := service.ReadQuery(c, known...)
	for i := 0; i < len(basinOutput) && err == nil; i++ {
		name := basinOutput[i][0]
		q[name], err = q.OneOf(name, basinOutput[i][1:]...)
	}
	return q, err
}

func (r routes) basin(c echo.Context) error {
	q, err := basinQuery(c)
	if err != nil {
		return err
	}
	body, err := service.ReadBody(c)
	if err != nil {
		return err
	}
	opt, err := q.Reading()
	if err != nil {
		return err
	}
	in, runoff, err := basin.ReadBody(body, opt, q["where"])
	if err != nil {
		return uploadError(err)
	}
	if name := "runoff_coefficient"; q[name] == "" {
		q[name] = runoff
	} else if runoff != "" && runoff != q[name] {
		return note.Refusef(name, "differs between the query and the body")
	}
	answer, err := r.Atlas.Basin(c.Request().Context(), in, q, q.Voice())
	if err != nil {
		return err
	}
	switch q["format"] {
	case "json":
		return service.SendJSON(c, service.JSON, answer)
	case "csv":
		answer.Shown = q["table"]
		return sendAnswer(c, q, answer, true)
	}
	drawn, err := answer.Chart(q["chart"])
	if err != nil {
		return err
	}
	drawn.Narrow = q["narrow"] == "true"
	picture, err := drawn.Render("svg")
	if err != nil {
		return err
	}
	c.Response().Header().Set(echo.HeaderContentSecurityPolicy, "default-src 'none'; style-src 'unsafe-inline'")
	return service.Send(c, service.SVG, picture)
}
