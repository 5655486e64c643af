package region

import (
	"fmt"

	"github.com/isoyeta/isoyeta/internal/chart"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// Chart draws the one that the options name.
func (r *Result) Chart(lang locale.Lang) (chart.Chart, error) {
	used := r.used()
	switch r.options.Chart {
	case "area":
		if r.StationYear.Law == nil {
			return chart.Chart{}, note.Errorf("{chart=area}: %s", r.Lacking["area_law"])
		}
		areas, means := areasOf(used, func(g *member) float64 { return g.series.Mean() })
		title := fmt.Sprintf("Mean annual flood of %d gauges", len(areas))
		return chart.AreaLaw(title, "Mean "+r.Peaks+" peak (m³/s)", areas, means, *r.StationYear.Law, lang), nil
	case "andrews":
		a := r.ByAndrews
		if a == nil {
			return chart.Chart{}, note.Errorf("{chart=andrews}: %s", r.Lacking["by_andrews"])
		}
		return chart.AndrewsCurves(fmt.Sprintf("Andrews curves of %d basins", len(a.Basins)), a.curves, a.groups, a.siteCurve, lang), nil
	}
	growth := r.StationYear.Growth
	fits := []frequency.Fit{growth.Fit}
	for _, f := range growth.Candidates {
		if f.Family == growth.Fit.Family && f.Pair != growth.Fit.Pair {
			fits = append(fits, f)
		}
	}
	title := fmt.Sprintf("Growth curve of %d gauges, %d station-years", len(used), growth.N)
	return chart.Probability(title, "Annual peak over the gauge's mean", regional.Pool(seriesOf(used)), fits, lang), nil
}
