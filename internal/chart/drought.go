package chart

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/locale"
)

// DroughtCurve is a named law and the values that it was fitted to, of years with a drought.
type DroughtCurve struct {
	Name   string
	Law    drought.Law
	Values []float64 // drawn if given
}

// DesignDrought is a named synthetic drought and its threshold.
type DesignDrought struct {
	Name         string
	ThresholdM3S float64
	drought.Synthetic
}

func droughtAxis(v drought.Variable, lang locale.Lang) Axis {
	switch v {
	case drought.Deficit:
		return Axis{Label: lang.T("Deficit (1000 m³)"), FromZero: true}
	case drought.Duration:
		return Axis{Label: lang.T("Duration (days)"), FromZero: true}
	}
	return Axis{Label: lang.T("Mid day (day of the year)")}
}

// DroughtFrequency draws laws against return period, up to the longest, with their values at i/(n+1).
func DroughtFrequency(title string, v drought.Variable, curves []DroughtCurve, longest hydro.ReturnPeriod, lang locale.Lang) Chart {
	c := Chart{Title: title, X: Axis{Label: lang.T("Return period (years)"), Log: true}, Y: droughtAxis(v, lang)}
	var observed []Series
	for i, curve := range curves {
		if dots := ranked(curve.Values, curve.Law.ZeroShare, i); dots.X != nil {
			observed, longest = append(observed, dots), max(longest, hydro.ReturnPeriod(slices.Max(dots.X)))
		}
	}
	if len(observed) == 1 {
		observed[0].Name, observed[0].Color = lang.T("Observed"), len(palette)-1
	}
	for i, curve := range curves {
		line := Series{Name: curve.Name, Color: i % (len(palette) - 1)}
		if i >= len(palette)-1 {
			line.Mark = Dashed
		}
		line.X, line.Y = logCurve(1.02, longest, curve.Law.At)
		c.Series = append(c.Series, line)
	}
	c.Series = append(c.Series, observed...)
	return c
}

// DroughtYears draws annual series. A line breaks where a year has no value.
func DroughtYears(title string, v drought.Variable, levels []drought.Series, lang locale.Lang) Chart {
	c := Chart{Title: title, X: Axis{Label: lang.T("Year")}, Y: droughtAxis(v, lang)}
	first, last := math.MaxInt, 0
	for i, s := range levels {
		var x, y []float64
		for _, year := range s.Years {
			if value := year.Value(v); !math.IsNaN(value) {
				x, y, first, last = append(x, float64(year.Year)), append(y, value), min(first, year.Year), max(last, year.Year)
			}
		}
		for from, to := 0, 1; to <= len(x); to++ {
			if to == len(x) || x[to] > x[to-1]+1 {
				c.Series, from = append(c.Series, Series{Mark: Dashed, Color: i, X: x[from:to], Y: y[from:to]}), to
			}
		}
		c.Series = append(c.Series, Series{Name: fmt.Sprint("Q", s.Level), Mark: Dots, Color: i, X: x, Y: y})
	}
	c.X.Ticks = yearTicks(first, last)
	return c
}

// yearTicks marks whole years, where round numbers would fall between them.
func yearTicks(first, last int) []Tick {
	var ticks []Tick
	for year := first; year <= last && last-first <= 10; year++ {
		ticks = append(ticks, Tick{float64(year), strconv.Itoa(year)})
	}
	return ticks
}

// DroughtEvents draws each drought at its time, as a stem as tall as its deficit. Minor ones are left out.
func DroughtEvents(title string, levels []drought.Series, lang locale.Lang) Chart {
	c := Chart{Title: title, X: Axis{Label: lang.T("Year")}, Y: droughtAxis(drought.Deficit, lang)}
	censored := Series{Name: lang.T("Censored"), Mark: Rings, Color: len(palette) - 1}
	first, last := math.MaxInt, 0
	for i, s := range levels {
		dots := Series{Name: fmt.Sprint("Q", s.Level), Mark: Dots, Color: i}
		for _, e := range s.Events {
			if e.Minor {
				continue
			}
			mid := e.Start.Add(e.End.Sub(e.Start) / 2)
			at := float64(mid.Year()) + float64(mid.YearDay()-1)/366
			first, last = min(first, mid.Year()), max(last, mid.Year()+1)
			c.Series = append(c.Series, Series{Color: i, X: []float64{at, at}, Y: []float64{0, e.Deficit}})
			tip := &dots
			if e.Censored {
				tip = &censored
			}
			tip.X, tip.Y = append(tip.X, at), append(tip.Y, e.Deficit)
		}
		c.Series = append(c.Series, dots)
	}
	c.Series, c.X.Ticks = append(c.Series, censored), yearTicks(first, last)
	return c
}

// SyntheticDroughts draws design droughts under their thresholds, by date or, if that is unknown, from their start.
func SyntheticDroughts(title string, droughts []DesignDrought, start time.Month, lang locale.Lang) Chart {
	c := Chart{Title: title, Y: Axis{Label: lang.T("Flow (m³/s)"), FromZero: true}}
	dated := !slices.ContainsFunc(droughts, func(d DesignDrought) bool { return math.IsNaN(d.StartDay) })
	first, last := math.Inf(1), math.Inf(-1)
	var thresholds []float64
	for i, d := range droughts {
		day := 1.0
		if dated {
			day = d.StartDay
		}
		end := day + float64(len(d.FlowM3S))
		s := Series{Name: d.Name, Color: i, X: []float64{day}, Y: []float64{d.ThresholdM3S}}
		if i/len(palette)%2 == 1 {
			s.Mark = Dashed
		}
		for k, flow := range d.FlowM3S {
			s.X, s.Y = append(s.X, day+float64(k)+0.5), append(s.Y, flow)
		}
		s.X, s.Y = append(s.X, end), append(s.Y, d.ThresholdM3S)
		c.Series, thresholds, first, last = append(c.Series, s), append(thresholds, d.ThresholdM3S), min(first, day), max(last, end)
	}
	name := lang.T("Threshold")
	for _, q := range slices.Compact(thresholds) {
		c.Series, name = append(c.Series, Series{Name: name, Mark: Dashed, Color: Grey, X: []float64{first, last}, Y: []float64{q, q}}), ""
	}
	if c.X.Label = lang.T("Day of the drought"); dated && len(droughts) > 0 {
		c.X = Axis{Label: lang.T("Date"), Ticks: dateTicks(start, int(first), int(last), lang)}
	}
	return c
}

// dateTicks marks days of a year that begins in the start month.
func dateTicks(start time.Month, first, last int, lang locale.Lang) []Tick {
	months := strings.Fields(lang.T("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"))
	var ticks []Tick
	for day, span := first, last-first; day <= last; day++ {
		_, m, d := drought.Date(start, day).Date()
		if d == 1 && (int(m)-1)%(1+span/300) == 0 || d == 15 && span < 130 || (d == 8 || d == 22) && span < 60 || span < 10 {
			ticks = append(ticks, Tick{float64(day), fmt.Sprint(d, " ", months[m-1])})
		}
	}
	return ticks
}
