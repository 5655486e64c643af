package drought

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/isoyeta/isoyeta/internal/chart"
	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// Chart draws what is shown.
func (r *GaugeResult) Chart(lang locale.Lang) (chart.Chart, error) {
	plot := r.plot(r.options.Gauge.Show, drought.Variable(r.options.Gauge.Variable), lang)
	if !slices.ContainsFunc(plot.Series, func(s chart.Series) bool { return len(s.X) > 0 }) {
		return plot, note.Errorf("there is nothing to draw; {show=annual} needs no fit")
	}
	return plot, nil
}

func (r *GaugeResult) plot(show string, v drought.Variable, lang locale.Lang) chart.Chart {
	title := cmp.Or(r.gauge.Name, r.gauge.ID) + ": "
	var series []drought.Series
	var curves []chart.DroughtCurve
	var synthetic []chart.DesignDrought
	var fitted gaugeLevel // the first
	for _, l := range r.levels {
		series = append(series, l.Series)
		if law := l.analysis.Law(v); law.Fitted() {
			x, _ := l.Values(v)
			if curves = append(curves, chart.DroughtCurve{Name: l.name() + ": " + lawTitle(law), Law: law, Values: x}); len(curves) == 1 {
				fitted = l
			}
		}
		for _, d := range l.designs {
			if d.lacks == nil {
				synthetic = append(synthetic, chart.DesignDrought{Name: fmt.Sprintf("%s, %g years", l.name(), d.period), ThresholdM3S: l.ThresholdM3S, Synthetic: d.synthetic})
			}
		}
	}
	subject := "drought " + string(v)
	if r.options.Conditional {
		subject += ", given a year with a drought"
	}
	switch show {
	case "events":
		return chart.DroughtEvents(title+"droughts", series, lang)
	case "annual":
		return chart.DroughtYears(title+"annual series of drought "+string(v), v, series, lang)
	case "synthetic":
		const most = 7 // as many as there are colours
		if len(synthetic) > most {
			first := synthetic[0].ThresholdM3S
			synthetic = slices.DeleteFunc(synthetic, func(d chart.DesignDrought) bool { return d.ThresholdM3S != first })
		}
		return chart.SyntheticDroughts(title+"synthetic droughts", synthetic, r.startMonth(), lang)
	case "fits":
		subject, curves = fitted.name()+" "+subject, nil
		x, _ := fitted.Values(v)
		for _, law := range fitted.candidates(v) {
			curves, x = append(curves, chart.DroughtCurve{Name: lawTitle(law), Law: law, Values: x}), nil
		}
	}
	return chart.DroughtFrequency(title+subject, v, curves, max(10, slices.Max(r.options.ReturnPeriod)), lang)
}

// Chart draws the deficits of the first level that has a fit.
func (r *RegionResult) Chart(lang locale.Lang) (chart.Chart, error) {
	g := r.Grouping
	if r.options.Region.RegionChart == "andrews" {
		if !g.NoCurves.IsZero() {
			return chart.Chart{}, note.Errorf("nothing to draw: %s", g.NoCurves)
		}
		return chart.AndrewsCurves(fmt.Sprintf("Andrews curves of %d basins", len(r.used)), g.curves, g.means, g.siteCurve, lang, g.names()...), nil
	}
	for _, l := range r.Levels {
		var curves []chart.Growth
		for _, group := range l.Groups {
			s := group.Fits[0].StationYear
			if s == nil {
				continue
			}
			if r.options.Region.RegionChart != "area" {
				curves = append(curves, chart.Growth{Name: fmt.Sprintf("Group %s, %d drought years", group.Name, s.DroughtYears), Pool: s.Pool, ZeroShare: s.ZeroShare, At: s.Fit.At})
			} else if s.AreaLaw != nil && cmp.Or(g.SiteGroup, group.Name) == group.Name {
				title := fmt.Sprintf("Mean Q%d deficit in group %s", l.Level, group.Name)
				return chart.AreaLaw(title, "Mean deficit of drought years (1000 m³)", s.Areas, s.Means, *s.AreaLaw, lang), nil
			}
		}
		if curves != nil {
			title := fmt.Sprintf("Station-year growth of the Q%d deficit", l.Level)
			return chart.GrowthCurves(title, "Deficit over the gauge's mean", curves, slices.Max(r.ReturnPeriods), lang), nil
		}
	}
	return chart.Chart{}, note.Errorf("nothing to draw: %s", noEstimate(r.Levels[0].Groups[0].Fits[0]))
}
