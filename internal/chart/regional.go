package chart

import (
	"fmt"
	"math"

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
		X:     Axis{Label: lang.Pick("Drainage area (km²)", "Área drenada (km²)"), Log: true},
		Y:     Axis{Label: yLabel, Log: true},
		Series: []Series{
			line(fmt.Sprintf("%.4g A^%.4g", law.Coefficient, law.Exponent), Line, 1),
			line(fmt.Sprintf(lang.Pick("Leave-one-out error, a factor of %.2f", "Error de validación cruzada, factor de %.2f"), factor), Dashed, factor),
			line("", Dashed, 1/factor),
			{Name: lang.Pick("Gauges", "Estaciones"), Mark: Dots, Color: len(palette) - 1, X: areas, Y: values},
		},
	}
}

// AndrewsCurves draws each basin dashed and each group's mean solid, a colour to a group.
// The site's curve may be nil.
func AndrewsCurves(title string, basins regional.Andrews, groups []regional.Group, site regional.Curve, lang locale.Lang) Chart {
	c := Chart{
		Title: title,
		X:     Axis{Label: "h", Ticks: []Tick{{-math.Pi, "−π"}, {-math.Pi / 2, "−π/2"}, {0, "0"}, {math.Pi / 2, "π/2"}, {math.Pi, "π"}}},
		Y:     Axis{Label: lang.Pick("f(h), from the descriptors' z-scores", "f(h), de los descriptores estandarizados")},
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
		add(fmt.Sprintf(lang.Pick("Group %d, mean of %d", "Grupo %d, media de %d"), i+1, len(g.Members)), Line, i%(len(palette)-1), g.Mean)
	}
	if site != nil {
		add(lang.Pick("Site", "Sitio"), Line, len(palette)-1, site)
	}
	return c
}
