// Package flood gives the design hydrographs of a gauged site: flood events from daily
// flows, five techniques that extend them to a return period, and the peak-volume relation
// (Contreras Castro, 1998; Rivera Trejo and Escalante Sandoval, 1999).
//
// Flows are in m³/s, volumes in hm³ and times in days.
package flood

import (
	"math"
	"slices"
	"time"

	"github.com/isoyeta/isoyeta/internal/hydro/hydrograph"
	"github.com/isoyeta/isoyeta/internal/locale"
)

const dayHM3 = hydrograph.HM3PerM3SDay

// endShare is the share of the direct peak at which a flood is over.
const endShare = 0.2

// Event is the largest flood of a year. What is not known is NaN.
type Event struct {
	Year                int
	hydrograph.Features         // of direct runoff
	DirectHM3           float64 // rise and fall together; may be known when they are not
	TotalM3S, BaseM3S   float64 // the peak with its base flow, and that base flow
	BaseHM3             float64
	// Only an event taken from daily flows has these.
	Start     time.Time
	DirectM3S []float64 // one a day, from Start
}

// Daily has one mean flow for each day from First, NaN where missing.
type Daily struct {
	First time.Time
	M3S   []float64
	Years []Year // those complete enough to use
}

// Year is the days From ≤ i < To of a daily record.
type Year struct{ Year, From, To int }

// peakDay is the first day with the year's largest flow.
func (d Daily) peakDay(y Year) int {
	peak := y.From
	for i := y.From; i < y.To; i++ {
		if d.M3S[i] > d.M3S[peak] || math.IsNaN(d.M3S[peak]) {
			peak = i
		}
	}
	return peak
}

// Skipped is a year that gives no event.
type Skipped struct {
	Year   int
	Reason locale.Text
}

// Events separates the largest flood of each year from its base flow.
func (d Daily) Events() (events []Event, skipped []Skipped) {
	for _, y := range d.Years {
		e, reason := d.eventAt(d.peakDay(y))
		if e.Year = y.Year; reason.IsZero() {
			events = append(events, e)
		} else {
			skipped = append(skipped, Skipped{y.Year, reason})
		}
	}
	return events, skipped
}

// eventAt returns the flood that peaks on a day, or the reason why there is none.
func (d Daily) eventAt(peak int) (Event, locale.Text) {
	q := d.M3S
	missing := func(i int) bool { return i < 0 || i >= len(q) || math.IsNaN(q[i]) }
	start := peak
	for !missing(start-1) && q[start-1] < q[start] {
		start--
	}
	const gap = "a gap in the record touches its largest flood"
	switch {
	case q[peak] == 0:
		return Event{}, locale.T("the river did not flow")
	case missing(start-1) && q[start] > 0, missing(peak + 1):
		return Event{}, locale.T(gap)
	case start == peak || q[peak+1] > q[peak]:
		return Event{}, locale.T("its largest flow belongs to a flood that peaks in another year")
	}
	base := q[start]
	end := peak + 1
	for ; q[end]-base > endShare*(q[peak]-base); end++ {
		if missing(end + 1) {
			return Event{}, locale.T(gap)
		} else if q[end+1] >= q[end] && q[end] < q[peak] { // a flat top is not yet the recession
			break
		} else if q[end+1] > q[end] {
			return Event{}, locale.T("its largest flow belongs to a flood that peaks in another year")
		}
	}
	bases := slices.Repeat([]float64{base}, end-start+1)
	direct := make([]float64, len(bases))
	for i := range direct {
		if day := start + i; day > peak {
			bases[i] += (q[end] - base) * float64(day-peak) / float64(end-peak)
		}
		direct[i] = max(0, q[start+i]-bases[i])
	}
	e := Event{TotalM3S: q[peak], BaseM3S: base, BaseHM3: dailyVolume(bases), Start: d.First.AddDate(0, 0, start), DirectM3S: direct}
	e.Features = hydrograph.Features{
		PeakM3S: q[peak] - base, RiseDays: float64(peak - start), FallDays: float64(end - peak),
		RiseHM3: dailyVolume(direct[:peak-start+1]), FallHM3: dailyVolume(direct[peak-start:]),
	}
	e.DirectHM3 = e.RiseHM3 + e.FallHM3
	return e, locale.Text{}
}

// dailyVolume integrates ordinates a day apart by the trapezoid rule.
func dailyVolume(q []float64) float64 {
	sum := 0.0
	for i := 1; i < len(q); i++ {
		sum += (q[i-1] + q[i]) / 2
	}
	return dayHM3 * sum
}
