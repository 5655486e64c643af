package chart

import (
	"math"

	"github.com/isoyeta/isoyeta/internal/hydro/envelope"
	"github.com/isoyeta/isoyeta/internal/locale"
)

// EnvelopeCurve is a named curve of peak flow, in m³/s, against drainage area.
type EnvelopeCurve struct {
	Name  string
	Flood func(areaKM2 float64) float64
}

// Envelopes draws floods, curves and the world's records on log-log axes. The
// curves are dashed beyond the gauges' areas. A site's area of 0 draws no site.
func Envelopes(title string, gauges []envelope.Flood, curves []EnvelopeCurve, siteAreaKM2 float64, lang locale.Lang) Chart {
	world := floodSeries(lang.T("World records (Rakhecha, 2002)"), Rings, Grey, envelope.WorldRecords())
	observed := floodSeries(lang.T("Gauges"), Dots, len(palette)-1, gauges)
	c := Chart{
		Title:  title,
		X:      Axis{Label: lang.T("Drainage area (km²)"), Log: true},
		Y:      Axis{Label: lang.T("Peak flow (m³/s)"), Log: true},
		Series: []Series{world, observed},
	}
	smallest, largest := extent(observed.X)
	if len(observed.X) == 0 {
		smallest, largest = 10, 100_000
	}
	from, to := smallest/3, largest*3
	if siteAreaKM2 > 0 {
		from, to = min(from, siteAreaKM2), max(to, siteAreaKM2)
	}
	lowest, highest := extent(world.Y, observed.Y)
	for i, curve := range curves {
		stretch := func(name string, mark Mark, from, to float64) Series {
			s := Series{Name: name, Mark: mark, Color: i % (len(palette) - 1)}
			s.X, s.Y = logCurve(from, to, curve.Flood)
			for j := range s.X {
				if mark == Dashed && (s.Y[j] < lowest/100 || s.Y[j] > 3*highest) { // a fitted curve may run away
					s.Y[j] = math.NaN()
				}
			}
			return s
		}
		c.Series = append(c.Series, stretch("", Dashed, from, smallest), stretch(curve.Name, Line, smallest, largest), stretch("", Dashed, largest, to))
	}
	if siteAreaKM2 > 0 {
		for _, s := range c.Series {
			lowest, highest = extent(s.Y, []float64{lowest, highest})
		}
		c.Series = append(c.Series, Series{
			Name: lang.T("Site"), Mark: Dashed, Color: Grey,
			X: []float64{siteAreaKM2, siteAreaKM2}, Y: []float64{lowest, highest},
		})
	}
	return c
}

func floodSeries(name string, mark Mark, color int, floods []envelope.Flood) Series {
	s := Series{Name: name, Mark: mark, Color: color}
	for _, q := range floods {
		if envelope.Check(q.M3S, q.AreaKM2) == nil {
			s.X, s.Y = append(s.X, q.AreaKM2), append(s.Y, q.M3S)
		}
	}
	return s
}

// extent is the range of the values that a log axis can show.
func extent(lists ...[]float64) (low, high float64) {
	low = math.Inf(1)
	for _, values := range lists {
		for _, v := range values {
			if (Axis{Log: true}).shows(v) {
				low, high = min(low, v), max(high, v)
			}
		}
	}
	return low, high
}
