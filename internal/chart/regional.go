package chart

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/locale"
)

// AreaLaw draws gauges' values against their areas, with the fitted law and its
// leave-one-out error on either side.
func AreaLaw(title, yLabel string, areas, values []float64, law regional.PowerLaw, lang locale.Lang) Chart {
	ends := []float64{law.SmallestKM2, law.LargestKM2}
	line := func(name string, mark Mark, factor float64) Series {
		return Series{Name: name, Mark: mark, X: ends, Y: []float64{factor * law.At(ends[0]), factor * law.At(ends[1])}}
	}
	factor := math.Exp(law.LeaveOneOut)
	return Chart{
		Title: title,
		X:     Axis{Label: lang.T("Drainage area (km²)"), Log: true},
		Y:     Axis{Label: yLabel, Log: true},
		Series: []Series{
			line(fmt.Sprintf("%.4g A^%.4g", law.Coefficient, law.Exponent), Line, 1),
			line(lang.T("Leave-one-out error, a factor of %.2f", factor), Dashed, factor),
			line("", Dashed, 1/factor),
			{Name: lang.T("Gauges"), Mark: Dots, Color: len(palette) - 1, X: areas, Y: values},
		},
	}
}

// AndrewsCurves draws each basin dashed and each group's mean solid, a colour to a group.
// The site's curve may be nil, and groups without names are numbered.
func AndrewsCurves(title string, basins regional.Andrews, groups []regional.Group, site regional.Curve, lang locale.Lang, names ...string) Chart {
	c := Chart{
		Title: title,
		X:     Axis{Label: "h", Ticks: []Tick{{-math.Pi, "−π"}, {-math.Pi / 2, "−π/2"}, {0, "0"}, {math.Pi / 2, "π/2"}, {math.Pi, "π"}}},
		Y:     Axis{Label: lang.T("f(h), from the descriptors' z-scores")},
	}
	add := func(name string, mark Mark, color int, curve regional.Curve) {
		s := Series{Name: name, Mark: mark, Color: color}
		s.X, s.Y = Curve(-math.Pi, math.Pi, curve.At)
		c.Series = append(c.Series, s)
	}
	for i, g := range groups {
		for _, basin := range g.Members {
			add("", Dashed, i%(len(palette)-1), basins.Curves[basin])
		}
	}
	for i, g := range groups {
		name := strconv.Itoa(i + 1)
		if i < len(names) {
			name = names[i]
		}
		add(lang.T("Group %s, mean of %d", name, len(g.Members)), Line, i%(len(palette)-1), g.Mean)
	}
	if site != nil {
		add(lang.T("Site"), Line, len(palette)-1, site)
	}
	return c
}

// Growth is a station-year sample and the law fitted to it.
type Growth struct {
	Name      string
	Pool      []float64
	ZeroShare float64 // of the years that add nothing to the pool
	At        func(T hydro.ReturnPeriod) float64
}

// GrowthCurves draws each group's pool and law against the return period, up to longest years at least.
func GrowthCurves(title, yLabel string, groups []Growth, longest hydro.ReturnPeriod, lang locale.Lang) Chart {
	c := Chart{Title: title, X: Axis{Label: lang.T("Return period (years)"), Log: true}, Y: Axis{Label: yLabel}}
	for i, g := range groups {
		observed := ranked(g.Pool, g.ZeroShare, i%(len(palette)-1))
		law := Series{Name: g.Name, Color: observed.Color}
		law.X, law.Y = logCurve(hydro.ReturnPeriod(observed.X[0]), max(longest, hydro.ReturnPeriod(slices.Max(observed.X))), g.At)
		c.Series = append(c.Series, observed, law)
	}
	return c
}
