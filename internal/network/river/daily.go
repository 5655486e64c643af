package river

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/isoyeta/isoyeta/internal/hydro/flood"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/records/flowfile"
)

// completePercent is the share of its days that a year needs for its largest flow to count.
const completePercent = 90

func dayNumber(t time.Time) int { return int(t.Unix() / 86400) }

func (j *joiner) addDaily(part flowfile.Record) {
	held, given := j.Daily, part.Daily
	if held == nil || given == nil {
		j.Daily = cmp.Or(held, given)
		return
	}
	first := slices.MinFunc([]time.Time{held.First, given.First}, time.Time.Compare)
	heldAt, givenAt := dayNumber(held.First)-dayNumber(first), dayNumber(given.First)-dayNumber(first)
	flows := slices.Repeat([]float64{math.NaN()}, max(heldAt+len(held.M3S), givenAt+len(given.M3S)))
	copy(flows[heldAt:], held.M3S)
	var conflicts []string
	for i, v := range given.M3S {
		flow := &flows[givenAt+i]
		if differ(*flow, v) {
			conflicts = append(conflicts, given.First.AddDate(0, 0, i).Format(time.DateOnly))
		}
		if math.IsNaN(*flow) || v > *flow {
			*flow = v
		}
	}
	if conflicts != nil {
		j.reportf(note.Repeated, part.Source, "another file gives other flows for %s; the larger are used", locale.List(conflicts))
	}
	j.Daily = &flowfile.Daily{First: first, M3S: flows}
}

// dailyYear is a year in which a daily record has some flow.
type dailyYear struct {
	flood.Year
	peak     flowfile.Peak
	complete bool
}

func (g Gauge) dailyYears() []dailyYear {
	start := func(year int) int { // as an index of the series
		day := time.Date(year, time.January, 1, 0, 0, 0, 0, time.UTC)
		if g.WaterYears {
			day = day.AddDate(0, -3, 0)
		}
		return dayNumber(day) - dayNumber(g.Daily.First)
	}
	flows := g.Daily.M3S
	var years []dailyYear
	for year := g.Daily.First.Year(); start(year) < len(flows); year++ {
		from, to := start(year), start(year+1)
		span, peak, days := flood.Year{Year: year, From: max(from, 0), To: min(max(to, 0), len(flows))}, flowfile.Peak{Year: year}, 0
		for _, v := range flows[span.From:span.To] {
			if !math.IsNaN(v) {
				peak.M3S, days = max(peak.M3S, v), days+1
			}
		}
		if days > 0 {
			years = append(years, dailyYear{span, peak, days*100 >= completePercent*(to-from)})
		}
	}
	return years
}

// peaksFromDaily takes the largest daily mean of each year that is complete enough.
func (j *joiner) peaksFromDaily() {
	var incomplete []int
	var unused flowfile.Peak
	for _, y := range j.dailyYears() {
		if y.complete {
			j.Peaks, j.DailyMeans = append(j.Peaks, y.peak), true
		} else if incomplete = append(incomplete, y.peak.Year); y.peak.M3S > unused.M3S {
			unused = y.peak
		}
	}
	if incomplete != nil {
		j.reportf(note.IncompleteYears, j.Source, "years with under %d%% of their days give no annual peak: %s", completePercent, locale.Years(incomplete))
	}
	if j.Peaks == nil {
		return
	}
	j.reportf(note.DailyMeans, j.Source, "the annual peaks are daily means, which instantaneous peaks exceed")
	// An envelope must cover every flow observed, though the year cannot enter a frequency analysis.
	if largest, _ := j.Largest(); unused.M3S > largest.M3S {
		j.RecordFlood, j.RecordSource = &unused, "daily mean in an incomplete year"
		j.reportf(note.RecordFlood, j.Source, "the largest flow, %.6g m³/s, falls in the incomplete year %d; it counts as the record flood only", unused.M3S, unused.Year)
	}
}
