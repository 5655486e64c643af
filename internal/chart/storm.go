package chart

import (
	"slices"
	"strconv"

	"github.com/isoyeta/isoyeta/internal/locale"
)

// Hyetograph is a named storm: the rain of each block.
type Hyetograph struct {
	Name string
	MM   []float64
}

// Storms draws one storm or more as bars. All have the same blocks, whose length step spells.
func Storms(title, step string, stepHours float64, storms []Hyetograph, lang locale.Lang) Chart {
	const mostDivided = 48 // blocks; more would be all edge
	c := Chart{
		Title: title,
		X:     Axis{Label: lang.T("Time (hours)"), FromZero: true},
		Y:     Axis{Label: locale.T("Rain in each %s (mm)", step).In(lang), FromZero: true},
	}
	hours := stepHours * float64(len(storms[0].MM))
	spacings := []float64{1, 2, 3, 6, 12, 24, 48, 96}
	if i := slices.IndexFunc(spacings, func(s float64) bool { return hours <= 8*s }); i >= 0 && hours >= 3 {
		for at := 0.0; at <= hours; at += spacings[i] {
			c.X.Ticks = append(c.X.Ticks, Tick{at, strconv.Itoa(int(at))})
		}
	}
	for color, s := range storms {
		x, y := []float64{0}, []float64{0}
		for i, mm := range s.MM {
			from, to := float64(i)*stepHours, float64(i+1)*stepHours
			if x, y = append(x, from, to), append(y, mm, mm); len(s.MM) <= mostDivided || i == len(s.MM)-1 {
				x, y = append(x, to), append(y, 0)
			}
		}
		c.Series = append(c.Series, Series{Mark: Area, Color: color, X: x, Y: y}, Series{Name: s.Name, Color: color, X: x, Y: y})
	}
	return c
}
