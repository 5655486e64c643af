package indexflood

import (
	"strings"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/network/river"
	"github.com/isoyeta/isoyeta/internal/note"
)

var periodMeaning = locale.T("A T-year flood is the annual peak that is exceeded once in T years on average, on an unregulated river whose basin has its centre here.")

// failure says that a region's gauges do not share one growth curve, if so.
func (r region) failure() (locale.Text, bool) {
	var text locale.Text
	if r.All != nil && !r.All.Homogeneous {
		text = locale.T("The region's %d river gauges fail the Langbein test of homogeneity (%s).", r.All.Gauges, r.All.figures())
	} else if r.Mapped == nil || r.Mapped.Homogeneous {
		return text, false
	}
	if t := r.Mapped; t != nil {
		verdict := locale.T("fail the test")
		if t.Homogeneous {
			verdict = locale.T("pass it")
		}
		text = locale.Join(" ", text, locale.T("The %d unregulated ones, which the flood maps use, %s (%s).", t.Gauges, verdict, t.figures()))
	}
	return text, true
}

func (t *Test) figures() locale.Text {
	text := locale.T("χ² %.1f against %.1f", float64(t.ChiSquare), float64(t.Critical))
	if len(t.Responsible) > 0 {
		text = locale.T("%s; responsible: %s", text, strings.Join(t.Responsible, ", "))
	}
	return text
}

// warningsAt says what to beware of in both maps, from the nearest basin's region.
func (d *Data) warningsAt(at orb.Point) note.List {
	id, warnings := d.nearest(at).Region, note.List{note.Meaning.Of(periodMeaning)}
	if d.dailyMeans(id) {
		warnings = append(warnings, river.DailyMeansNote)
	}
	if failure, failed := d.Regions[id].failure(); failed {
		warnings = append(warnings, note.Inhomogeneous.Of(failure))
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

func (r region) beyondAreas(areaKM2 float64) (warnings note.List) {
	if areaKM2 < r.SmallestKM2 || areaKM2 > r.LargestKM2 {
		warnings.Addf(note.OutOfRange, "The T-year floods rest on basins of %.5g to %.6g km²; for this area they are extrapolated.", r.SmallestKM2, r.LargestKM2)
	}
	return warnings
}

func (r region) beyondYears(longestPeriod hydro.ReturnPeriod) (warnings note.List) {
	// Gauges of one region record the same storms, so their years do not add up.
	if years := r.Years / r.Gauges; longestPeriod > frequency.LongestSupported(years) {
		warnings.Addf(note.Extrapolated, "The river gauges have %d years of record on average; floods beyond %.0f years are extrapolated far past them.", years, frequency.LongestSupported(years))
	}
	return warnings
}
