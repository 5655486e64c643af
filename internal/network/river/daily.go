package river

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/flood"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/records/flowfile"
)

// completePercent is the share of its days that a year needs for its largest flow to count.
const completePercent = 90

func (j *joiner) addDaily(part flowfile.Record) {
	held, given := j.Daily, part.Daily
	if held == nil || given == nil {
		j.Daily = cmp.Or(held, given)
		return
	}
	first := slices.MinFunc([]time.Time{held.First, given.First}, time.Time.Compare)
	heldAt, givenAt := hydro.DayNumber(held.First)-hydro.DayNumber(first), hydro.DayNumber(given.First)-hydro.DayNumber(first)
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
		if g.WaterYears {
			return hydro.FirstOf(year-1, time.October) - hydro.DayNumber(g.Daily.First)
		}
		return hydro.FirstOf(year, time.January) - hydro.DayNumber(g.Daily.First)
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

// peaksFromDaily takes the largest daily mean of each year that is complete enough, unless a listed peak is as large.
func (j *joiner) peaksFromDaily() {
	listed := j.Peaks
	closed := listed != nil && (listed[0].Year == 0 || j.PeakRank == flowfile.PeaksChosen) // nothing can be added to these
	var incomplete, taken []int
	var highest flowfile.Peak
	for _, y := range j.dailyYears() {
		if y.peak.M3S > highest.M3S {
			highest = y.peak
		}
		at, known := slices.BinarySearchFunc(j.Peaks, y.peak.Year, func(p flowfile.Peak, year int) int { return p.Year - year })
		switch {
		case closed:
		case known && y.peak.M3S > j.Peaks[at].M3S && differ(y.peak.M3S, j.Peaks[at].M3S):
			j.Peaks[at], taken = y.peak, append(taken, y.peak.Year)
			delete(j.Instantaneous, y.peak.Year)
		case known:
		case y.complete:
			j.Peaks, taken = slices.Insert(j.Peaks, at, y.peak), append(taken, y.peak.Year)
		default:
			incomplete = append(incomplete, y.peak.Year)
		}
	}
	if incomplete != nil {
		j.reportf(note.IncompleteYears, j.Source, "years with under %d%% of their days give no annual peak: %s", completePercent, locale.Years(incomplete))
	}
	switch j.DailyMeans = j.DailyMeans || taken != nil; {
	case closed:
		j.reportf(note.RecordFlood, j.Source, "the listed peaks cannot be joined to the daily flows, which count only for the record flood")
	case taken != nil && listed != nil:
		j.reportf(note.DailyMeans, j.Source, "where the listed peaks are missing or lower, daily means stand in, which instantaneous peaks exceed: %s",
			locale.Years(taken))
	case taken != nil:
		j.reportf(note.DailyMeans, j.Source, "the annual peaks are daily means, which instantaneous peaks exceed")
	}
	// An envelope must cover every flow observed, though its year cannot enter a frequency analysis.
	if largest, known := j.Largest(); known && highest.M3S > largest.M3S && differ(highest.M3S, largest.M3S) {
		j.RecordFlood, j.RecordSource = &highest, "daily mean in an incomplete year"
		if closed {
			j.RecordSource = "daily mean"
		}
		j.reportf(note.RecordFlood, j.Source, "the largest flow, %.6g m³/s in %d, is no annual peak; it counts as the record flood only", highest.M3S, highest.Year)
	}
}
