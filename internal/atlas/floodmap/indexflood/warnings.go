package indexflood

import (
	"strings"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/locale"
)

// DailyMeansWarning goes with every flood that rests on daily means.
var DailyMeansWarning = locale.T(
	"Flows here are daily means. Instantaneous peaks are higher, most of all in small basins.",
	"Los gastos son medios diarios. Los picos instantáneos son mayores, sobre todo en cuencas pequeñas.")

var periodMeaning = locale.T(
	"A T-year flood is the annual peak that is exceeded once in T years on average, on an unregulated river whose basin has its centre here.",
	"La avenida de T años es el máximo anual que se supera una vez cada T años en promedio, en un río sin regulación cuya cuenca tiene su centro aquí.")

// failure says that a region's gauges do not share one growth curve, if so.
func (r region) failure() (locale.Text, bool) {
	var text locale.Text
	if r.All != nil && !r.All.Homogeneous {
		text = locale.Format("The region's %d river gauges fail the Langbein test of homogeneity (%s).",
			"Las %d estaciones hidrométricas de la región no pasan la prueba de homogeneidad de Langbein (%s).", r.All.Gauges, r.All.figures())
	} else if r.Mapped == nil || r.Mapped.Homogeneous {
		return text, false
	}
	if t := r.Mapped; t != nil {
		verdict := locale.T("fail the test", "no pasan la prueba")
		if t.Homogeneous {
			verdict = locale.T("pass it", "sí la pasan")
		}
		text = locale.Format("%s The %d unregulated ones, which the flood maps use, %s (%s).",
			"%s Las %d sin regulación, que los mapas de avenidas usan, %s (%s).", text, t.Gauges, verdict, t.figures())
	}
	return locale.T(strings.TrimSpace(text.EN), strings.TrimSpace(text.ES)), true
}

func (t *Test) figures() locale.Text {
	text := locale.Format("χ² %.1f against %.1f", "χ² de %.1f contra %.1f", float64(t.ChiSquare), float64(t.Critical))
	if len(t.Responsible) > 0 {
		text = locale.Format("%s; responsible: %s", "%s; responsables: %s", text, strings.Join(t.Responsible, ", "))
	}
	return text
}

// warningsAt says what to beware of in both maps, from the nearest basin's region.
func (d *Data) warningsAt(at orb.Point) []locale.Text {
	id, warnings := d.nearest(at).Region, []locale.Text{periodMeaning}
	if d.dailyMeans(id) {
		warnings = append(warnings, DailyMeansWarning)
	}
	if failure, failed := d.Regions[id].failure(); failed {
		warnings = append(warnings, failure)
	}
	return warnings
}

func (d *Data) dailyMeans(region string) bool {
	for _, b := range d.Basins {
		if b.Region == region && b.DailyMeans {
			return true
		}
	}
	return false
}

// extrapolations says where a question goes beyond a region's records.
func (r region) extrapolations(areaKM2, longestPeriod float64) (warnings []locale.Text) {
	if areaKM2 > 0 && (areaKM2 < r.SmallestKM2 || areaKM2 > r.LargestKM2) {
		warnings = append(warnings, locale.Format(
			"The T-year floods rest on basins of %.5g to %.6g km²; for this area they are extrapolated.",
			"Las avenidas de T años se basan en cuencas de %.5g a %.6g km²; para esta área se extrapolan.", r.SmallestKM2, r.LargestKM2))
	}
	// Gauges of one region record the same storms, so their years do not add up.
	if years := r.Years / r.Gauges; longestPeriod > frequency.LongestSupported(years) {
		warnings = append(warnings, locale.Format(
			"The river gauges have %d years of record on average; floods beyond %.0f years are extrapolated far past them.",
			"Las estaciones hidrométricas tienen %d años de registro en promedio; las avenidas de más de %.0f años se extrapolan mucho más allá.",
			years, frequency.LongestSupported(years)))
	}
	return warnings
}
