package river

import (
	"cmp"
	"math"
	"slices"

	"github.com/isoyeta/isoyeta/internal/hydro/flood"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/records/flowfile"
)

// FloodEvents returns the largest flood of each year: from a table of events, or else from daily flows.
func (g Gauge) FloodEvents(notes *note.List) []flood.Event {
	if g.Events != nil {
		return slices.Clone(g.Events)
	}
	events, skipped := g.DailyFlows().Events()
	for _, year := range skipped {
		notes.Add(g.Notef(note.LeftOut, "%d gives no flood event, since %s", year.Year, year.Reason))
	}
	return events
}

// DailyFlows returns the daily record and its usable years; it has none if the gauge has no daily flows.
func (g Gauge) DailyFlows() flood.Daily {
	if g.Daily == nil {
		return flood.Daily{}
	}
	daily := flood.Daily{First: g.Daily.First, M3S: g.Daily.M3S}
	for _, y := range g.dailyYears() {
		if y.complete {
			daily.Years = append(daily.Years, y.Year)
		}
	}
	return daily
}

func (j *joiner) addEvents(part flowfile.Record) {
	var conflicts []float64
	j.Events, conflicts = merge(j.Events, part.Events, func(e flood.Event) (float64, float64) {
		if math.IsNaN(e.PeakM3S) {
			return float64(e.Year), e.TotalM3S
		}
		return float64(e.Year), e.PeakM3S
	})
	if conflicts != nil {
		j.reportf(note.Repeated, part.Source, "another file gives other flood events for %s; the larger are used", locale.List(conflicts))
	}
}

// peakRank is the highest rank among the parts that have peaks.
func peakRank(parts []flowfile.Record) flowfile.PeakRank {
	parts = slices.DeleteFunc(slices.Clone(parts), func(p flowfile.Record) bool { return p.Peaks == nil })
	if len(parts) == 0 {
		return 0
	}
	return slices.MaxFunc(parts, func(a, b flowfile.Record) int { return cmp.Compare(a.PeakRank, b.PeakRank) }).PeakRank
}
