package rainmap

import (
	"fmt"
	"slices"

	"github.com/isoyeta/isoyeta/internal/chart"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/output"
)

const curvesDrawn = 4

func (t Table) axis(lang locale.Lang) chart.Axis {
	if t.Unit == "mm" {
		return chart.Axis{Label: lang.Pick("Depth (mm)", "Lámina (mm)"), FromZero: true}
	}
	return chart.Axis{Label: lang.Pick("Intensity (mm/h)", "Intensidad (mm/h)"), Log: true}
}

// few picks the positions of the preferred values, and fills up with the first of the others.
func few[T comparable](values []T, preferred ...T) []int {
	var picked []int
	for _, v := range append(preferred, values...) {
		if i := slices.Index(values, v); i >= 0 && len(picked) < curvesDrawn && !slices.Contains(picked, i) {
			picked = append(picked, i)
		}
	}
	slices.Sort(picked)
	return picked
}

// FrequencyChart draws a few durations against return period, the shortest with its interval.
func (a *Answer) FrequencyChart(lang locale.Lang) (chart.Chart, bool) {
	c := chart.Chart{
		Title: lang.Pick("By return period", "Por periodo de retorno"), Y: a.axis(lang),
		X: chart.Axis{Label: lang.Pick("Return period (years)", "Periodo de retorno (años)"), Log: true},
	}
	for k, d := range few(a.Durations, "1d", "1h", "10d", "5d", "2d") {
		if k == 0 {
			c.Series = append(c.Series, chart.Series{
				Name: lang.Pick("90% interval, ", "Intervalo del 90%, ") + a.Durations[d], Mark: chart.Area,
				X: a.ReturnPeriods, Y: output.Floats(a.Upper[d]), Lower: output.Floats(a.Lower[d]),
			})
		}
		c.Series = append(c.Series, chart.Series{Name: a.Durations[d], Color: k, X: a.ReturnPeriods, Y: output.Floats(a.Value[d])})
	}
	return c, len(a.ReturnPeriods) > 1
}

// DurationChart draws a few return periods against duration.
func (a *Answer) DurationChart(lang locale.Lang) (chart.Chart, bool) {
	c := chart.Chart{Title: lang.Pick("By duration", "Por duración"), X: chart.Axis{Label: lang.Pick("Duration", "Duración"), Log: true}, Y: a.axis(lang)}
	var minutes []float64
	for _, duration := range a.Durations {
		m, _ := rainfall.ParseDuration(duration)
		minutes = append(minutes, m)
	}
	ticks := []float64{1440, 2880, 4320, 7200, 10080, 14400}
	if minutes[0] < minutesPerDay {
		ticks = []float64{5, 15, 60, 360, 1440, 14400}
	}
	for _, m := range ticks {
		c.X.Ticks = append(c.X.Ticks, chart.Tick{At: m, Label: rainfall.FormatDuration(m)})
	}
	for k, column := range few(a.ReturnPeriods, 100, 10, 2, 1000) {
		curve := chart.Series{Name: fmt.Sprintf(lang.Pick("%g years", "%g años"), a.ReturnPeriods[column]), Color: k, X: minutes}
		for _, row := range a.Value {
			curve.Y = append(curve.Y, float64(row[column]))
		}
		c.Series = append(c.Series, curve)
	}
	return c, len(minutes) > 1
}

func (s *Station) oneDay() (years, depths []float64) {
	for _, year := range s.Series {
		if year.DepthMM[0].Known() {
			years, depths = append(years, float64(year.Year)), append(depths, float64(year.DepthMM[0]))
		}
	}
	return years, depths
}

// SeriesChart draws the 1-day maxima by year.
func (s *Station) SeriesChart(lang locale.Lang) (chart.Chart, bool) {
	years, depths := s.oneDay()
	if len(years) == 0 {
		return chart.Chart{}, false
	}
	mean := []float64{float64(s.MeanMM), float64(s.MeanMM)}
	return chart.Chart{
		Title: s.Name, X: chart.Axis{Label: lang.Pick("Year", "Año")},
		Y: chart.Axis{Label: lang.Pick("1-day maximum (mm)", "Máximo de 1 día (mm)"), FromZero: true},
		Series: []chart.Series{
			{Name: lang.Pick("Mean", "Media"), Mark: chart.Dashed, Color: chart.Grey, X: []float64{years[0], years[len(years)-1]}, Y: mean},
			{Name: lang.Pick("Wettest day of each year", "Día más lluvioso de cada año"), Mark: chart.Dots, X: years, Y: depths},
		},
	}, true
}

// ProbabilityChart draws the 1-day maxima with the fit behind the table, and the closest one.
func (s *Station) ProbabilityChart(lang locale.Lang) (chart.Chart, bool) {
	var fits []frequency.Fit
	for _, pair := range slices.Compact([]int{s.TablePair, s.BestPair}) {
		if pair > 0 {
			fits = append(fits, s.Fits[pair-1])
		}
	}
	_, depths := s.oneDay()
	label := lang.Pick("1-day maximum as read (mm)", "Máximo de 1 día leído (mm)")
	return chart.Probability(lang.Pick("Probability plot", "Gráfica de probabilidad"), label, depths, fits, lang), len(depths) > 0
}
