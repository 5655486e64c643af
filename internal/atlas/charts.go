package atlas

import (
	"maps"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/atlas/rainmap"
	"github.com/isoyeta/isoyeta/internal/chart"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/kriging"
)

// Charts holds the charts of one thing, by name. Each says whether it has the data to be drawn.
type Charts map[string]func(locale.Lang) (chart.Chart, bool)

// Draw returns one of the charts.
func (c Charts) Draw(name string, lang locale.Lang) (chart.Chart, error) {
	if draw := c[name]; draw != nil {
		if drawn, ok := draw(lang); ok {
			return drawn, nil
		}
	}
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(c)), func(name string) bool {
		_, ok := c[name](lang)
		return !ok
	})
	if len(names) == 0 {
		return chart.Chart{}, note.NotFoundf("there are no data here to draw a chart of")
	}
	return chart.Chart{}, note.NotFoundf("there is no chart %.80q here; those with data are: %s", name, strings.Join(names, ", "))
}

// Charts lists the charts of a place.
func (p *Point) Charts() Charts {
	charts := Charts{}
	if p.Hpdt != nil {
		charts["frequency"], charts["duration"] = p.Hpdt.FrequencyChart, p.Hpdt.DurationChart
	}
	if p.Envelope != nil {
		charts["envelope"] = p.Envelope.Chart
	}
	if p.Flood != nil {
		charts["hydrograph"] = p.Flood.Chart
	}
	return charts
}

// StationCharts lists the charts of a rain station.
func StationCharts(s *rainmap.Station) Charts {
	return Charts{"series": s.SeriesChart, "probability": s.ProbabilityChart}
}

// QualityCharts lists the charts that say how good a view is.
func QualityCharts(v *layer.View) Charts {
	q, unit := v.Quality, v.Unit
	if q == nil {
		return nil
	}
	if v.Kriged != nil {
		unit = v.Kriged.Unit
	}
	if unit != "" {
		unit = " (" + unit + ")"
	}
	return Charts{
		"variogram": func(lang locale.Lang) (chart.Chart, bool) {
			model, err := kriging.ParseVariogram(q.Variogram.Spec)
			data := chart.VariogramData{Model: model, Transform: kriging.Transform(q.Variogram.Transform)}
			for _, lag := range q.Variogram.Lags {
				data.Lags = append(data.Lags, kriging.Lag{Pairs: lag.Pairs, Distance: float64(lag.Distance), Gamma: float64(lag.Gamma)})
			}
			return chart.Variogram(data, lang), err == nil
		},
		"cross-validation": func(lang locale.Lang) (chart.Chart, bool) {
			cv := q.CrossValidation
			return chart.Agreement(lang.T("Each station, left out"), lang.T("Observed")+unit,
				lang.T("Estimated")+unit, output.Floats(cv.Observed), output.Floats(cv.Estimated)), len(cv.Observed) > 0
		},
	}
}
