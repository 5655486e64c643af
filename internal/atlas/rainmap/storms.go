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

// witness is a gauge's readings. An atlas stores as witnesses those that are too few to map.
type witness struct {
	ID   string    `json:"id"`
	Name string    `json:"name"`
	At   orb.Point `json:"at"`
	packedMaxima
}

// storms is a gauge's wettest year for each duration, complete or not.
type storms struct {
	witness
	largest [rainfall.MaxDays]rainfall.Year
}

func (d *Data) largestStorms() (all []storms) {
	witnesses := slices.Clone(d.Witnesses)
	for _, s := range d.Stations {
		witnesses = append(witnesses, witness{s.ID, s.Name, s.At, s.packedMaxima})
	}
	for _, w := range witnesses {
		s := storms{witness: w}
		for _, y := range slices.Concat(w.maxima()) {
			for k, mm := range y.MM {
				if mm > s.largest[k].MM[k] {
					s.largest[k] = y
				}
			}
		}
		if s.largest[0].MM[0] > 0 {
			all = append(all, s)
		}
	}
	return all
}

// recordStorms names the nearby reading that most exceeds the place's 1,000-year depth, over a range of durations.
func (m *Maps) recordStorms(lonlat orb.Point, here site, shortest, longest hydro.Duration) (warnings note.List) {
	const degrees = stormKM / 110.0 // of latitude, rounded up
	first, last := max(1, int(shortest.In(hydro.Day))), int(math.Ceil(longest.In(hydro.Day)))
	var depths [rainfall.MaxDays]float64
	worst, all := 1.0, m.storms()
	for i := range all {
		s := &all[i]
		if math.Abs(s.At[1]-lonlat[1]) > degrees {
			continue
		}
		km := geo.Distance(lonlat, s.At)
		for days := first; days <= last && km <= stormKM; days++ {
			duration, year, depth := hydro.Duration(days)*hydro.Day, &s.largest[days-1], &depths[days-1]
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
