package chart

import (
	"slices"

	"github.com/isoyeta/isoyeta/internal/locale"
)

// Flow is a named hydrograph.
type Flow struct {
	Name      string
	Days, M3S []float64
}

// Hydrographs draws flows against time, in hours if all of them end within three days.
func Hydrographs(title string, flows []Flow, lang locale.Lang) Chart {
	c := Chart{
		Title: title,
		X:     Axis{Label: lang.T("Time (hours)"), FromZero: true},
		Y:     Axis{Label: lang.T("Flow (m³/s)"), FromZero: true},
	}
	perDay := 24.0
	if slices.ContainsFunc(flows, func(f Flow) bool { return len(f.Days) > 0 && slices.Max(f.Days) >= 3 }) {
		perDay, c.X.Label = 1, lang.T("Time (days)")
	}
	for i, f := range flows {
		s := Series{Name: f.Name, Color: i, Y: f.M3S}
		if i/len(palette)%2 == 1 { // the colours have come round again
			s.Mark = Dashed
		}
		for _, day := range f.Days {
			s.X = append(s.X, day*perDay)
		}
		c.Series = append(c.Series, s)
	}
	return c
}
