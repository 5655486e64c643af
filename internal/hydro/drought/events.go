// Package drought finds the runs of low flow in a river's record and gives their
// frequency (Zelenhasic and Salvai, 1987; Hernández Reyes, 1997). Flows are in m³/s,
// deficits in thousands of m³ and durations in days.
package drought

import (
	"math"
	"slices"
	"time"

	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// DayVolume is the thousands of m³ that 1 m³/s carries in a day.
const DayVolume = 86.4

// UsualLevels are the percentages of days on which the usual thresholds are reached.
func UsualLevels() []int { return []int{85, 90, 95} }

// Rules turn runs of low flow into droughts.
type Rules struct {
	GapDays      int        // runs are pooled across fewer days than this,
	SurplusShare float64    // if the surplus between them is under this share of the deficit that follows
	MinorShare   float64    // a drought under this share of its year's largest deficit is not counted
	StartMonth   time.Month // of the year, which is named for its end
}

// UsualRules are 6 days, 10%, 1% and calendar years.
func UsualRules() Rules {
	return Rules{GapDays: 6, SurplusShare: 0.1, MinorShare: 0.01, StartMonth: time.January}
}

// Event is a drought: one run below the threshold, or several pooled.
type Event struct {
	Start, End time.Time
	Year       int // the one that holds its middle
	MidDay     int // 1 is the first day of that year
	Runs       int
	Duration   int // days below the threshold; those between runs do not count
	Deficit    float64
	Censored   bool // it touches a missing day or an end of the record, so it may have been larger
	Minor      bool
}

// Threshold is the flow reached or exceeded on level % of the days that have one: that of
// rank ⌈level·N/100⌉, counting down. It is NaN without flows, or outside levels 1 to 100.
func Threshold(m3s []float64, level int) float64 {
	valid := slices.DeleteFunc(slices.Clone(m3s), math.IsNaN)
	if len(valid) == 0 || level < 1 || level > 100 {
		return math.NaN()
	}
	slices.Sort(valid)
	return valid[len(valid)-(level*len(valid)+99)/100]
}

// FromDaily finds the droughts below a level's threshold, and their annual series. Missing days are NaN.
func FromDaily(first time.Time, m3s []float64, level int, r Rules) (Series, error) {
	s := Series{Level: level, ThresholdM3S: Threshold(m3s, level), StartMonth: r.StartMonth}
	switch {
	case level < 1 || level > 99:
		return s, note.Errorf("the level must be from 1 to 99, not %d", level)
	case r.StartMonth < time.January || r.StartMonth > time.December:
		return s, note.Errorf("the year cannot start in month %d", r.StartMonth)
	case math.IsNaN(s.ThresholdM3S):
		return s, note.Errorf("the record has no daily flow")
	case s.ThresholdM3S <= 0:
		return s, dryRiver(m3s, level)
	}
	for _, p := range pool(findRuns(m3s, s.ThresholdM3S), m3s, s.ThresholdM3S, r) {
		e := Event{
			Start: first.AddDate(0, 0, p.from), End: first.AddDate(0, 0, p.to), Runs: p.runs, Duration: p.days, Deficit: DayVolume * p.shortfall,
			Censored: p.from == 0 || p.to == len(m3s)-1 || math.IsNaN(m3s[p.from-1]) || math.IsNaN(m3s[p.to+1]),
		}
		e.Year, e.MidDay = s.dayOfYear(first.AddDate(0, 0, (p.from+p.to+1)/2))
		s.Events = append(s.Events, e)
	}
	s.markMinor(r.MinorShare)
	s.fillYears(first, m3s)
	return s, nil
}

func dryRiver(m3s []float64, level int) error {
	valid, flowing := 0, 0
	for _, q := range m3s {
		if q > 0 {
			flowing++
		}
		if !math.IsNaN(q) {
			valid++
		}
	}
	cause := locale.T("the river is dry on %.1f%% of days, so Q%d is 0 and no flow can fall below it", 100-100*float64(flowing)/float64(valid), level)
	if highest := 100 * flowing / valid; highest > 0 {
		return note.Errorf("%s; choose a smaller level, %d at most", cause, highest)
	}
	return note.Errorf("%s; no level is small enough", cause)
}

// spell is a run, or pooled runs, as indices of the record.
type spell struct {
	from, to, runs, days int
	shortfall            float64 // m³/s·days
}

func findRuns(m3s []float64, threshold float64) []spell {
	var runs []spell
	for i, q := range m3s {
		if !(q < threshold) {
			continue
		}
		if len(runs) == 0 || runs[len(runs)-1].to < i-1 {
			runs = append(runs, spell{from: i, runs: 1})
		}
		run := &runs[len(runs)-1]
		run.to, run.days, run.shortfall = i, run.days+1, run.shortfall+(threshold-q)
	}
	return runs
}

// tie keeps binary rounding from deciding between volumes that are equal in decimals.
const tie = 1e-9

func below(a, b float64) bool { return a < b*(1-tie) }

// pool works from the last run to the first, so that a tiny run cannot split a long drought.
func pool(runs []spell, m3s []float64, threshold float64, r Rules) []spell {
	var pooled []spell
	for _, run := range slices.Backward(runs) {
		if len(pooled) > 0 {
			next := &pooled[len(pooled)-1]
			gap, surplus := m3s[run.to+1:next.from], 0.0
			for _, q := range gap {
				surplus += q - threshold // a missing day makes it NaN, which pools nothing
			}
			if len(gap) < r.GapDays && below(surplus, r.SurplusShare*next.shortfall) {
				*next = spell{run.from, next.to, run.runs + next.runs, run.days + next.days, run.shortfall + next.shortfall}
				continue
			}
		}
		pooled = append(pooled, run)
	}
	slices.Reverse(pooled)
	return pooled
}

func (s Series) markMinor(share float64) {
	largest := map[int]float64{}
	for _, e := range s.Events {
		largest[e.Year] = max(largest[e.Year], e.Deficit)
	}
	for i, e := range s.Events {
		s.Events[i].Minor = below(e.Deficit, share*largest[e.Year])
	}
}

// WettestMonth is the calendar month of the highest mean flow.
func WettestMonth(first time.Time, m3s []float64) time.Month {
	var sum, days [13]float64
	for i, q := range m3s {
		if !math.IsNaN(q) {
			m := first.AddDate(0, 0, i).Month()
			sum[m], days[m] = sum[m]+q, days[m]+1
		}
	}
	wettest, highest := time.January, 0.0
	for m := time.January; m <= time.December; m++ {
		if mean := sum[m] / days[m]; mean > highest {
			wettest, highest = m, mean
		}
	}
	return wettest
}
