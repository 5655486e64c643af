package rainmap

import (
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
	"github.com/isoyeta/isoyeta/internal/note"
)

const (
	stormKM     = 30 // a storm that fell this near could have fallen here
	stormPeriod = 1000
)

// largestStorms gives each station's wettest year for each duration, complete or not.
func (d *Data) largestStorms() [][rainfall.MaxDays]rainfall.Year {
	largest := make([][rainfall.MaxDays]rainfall.Year, len(d.Stations))
	for i := range d.Stations {
		complete, incomplete := d.Stations[i].maxima()
		for _, y := range slices.Concat(complete, incomplete) {
			for k, mm := range y.MM {
				if mm > largest[i][k].MM[k] {
					largest[i][k] = y
				}
			}
		}
	}
	return largest
}

// recordStorms names the nearby reading that most exceeds the place's 1,000-year depth, over a range of durations.
func (m *Maps) recordStorms(lonlat orb.Point, here site, shortest, longest hydro.Duration) (warnings note.List) {
	const degrees = stormKM / 110.0 // of latitude, rounded up
	first, last := max(1, int(shortest.In(hydro.Day))), int(math.Ceil(longest.In(hydro.Day)))
	var depths [rainfall.MaxDays]float64
	worst := 1.0
	for i := range m.Stations {
		s := &m.Stations[i]
		if math.Abs(s.At[1]-lonlat[1]) > degrees || s.Series == nil && s.Incomplete == nil {
			continue
		}
		km := geo.Distance(lonlat, s.At)
		for days := first; days <= last && km <= stormKM; days++ {
			duration, year, depth := hydro.Duration(days)*hydro.Day, &m.storms()[i][days-1], &depths[days-1]
			if *depth == 0 {
				*depth = here.depth(locate(duration, stormPeriod), 0).Value
			}
			if mm := year.MM[days-1]; mm > worst**depth {
				worst, warnings = mm / *depth, note.List{note.RecordStorm.Notef(
					"Gauge %s, %.0f km away, measured %g mm in %s %s. That is more than the 1,000-year depth here, %.0f mm: check a costly structure against that storm.",
					strings.TrimSpace(s.ID+" "+s.Name), km, mm, duration, year.When(days), *depth)}
			}
		}
	}
	return warnings
}
