package drought

import (
	"math"
	"time"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// mostMissingPercent is the share of its days that a year may lack.
const mostMissingPercent = 10

// Annual sums up a year's droughts, NaN where unknown. Without any, all is 0 but the days, which are NaN.
type Annual struct {
	Year                     int
	Count                    float64
	Deficit                  float64 // the largest, in 1000 m³
	Duration                 float64 // of that drought
	Longest                  float64 // the duration of the longest drought
	MidDay, StartDay, EndDay float64 // of the largest; 1 is the year's first day, and the ends may lie outside the year
	Censored                 bool    // the largest or the longest is
}

// DroughtFree reports whether the year is known to have had no drought.
func (y Annual) DroughtFree() bool { return y.Deficit == 0 }

// Value is the year's figure for the frequency analysis. Duration is the longest, where that is known.
func (y Annual) Value(v Variable) float64 {
	switch {
	case v == Deficit:
		return y.Deficit
	case v == Timing:
		return y.MidDay
	case math.IsNaN(y.Longest):
		return y.Duration
	}
	return y.Longest
}

// Series is a gauge's droughts at one level.
type Series struct {
	Level        int
	ThresholdM3S float64 // NaN if unknown
	StartMonth   time.Month
	Years        []Annual // in order
	Events       []Event  // in order, with the minor ones and those of omitted years; nil from annual tables
	Omitted      []int    // years that lack too many days, or a row in the table
	Daily        bool     // it comes from daily flows
}

// Variable is a feature of a year's droughts that has a law of its own.
type Variable string

// The variables.
const (
	Deficit  Variable = "deficit"
	Duration Variable = "duration"
	Timing   Variable = "timing"
)

// Variables lists them.
func Variables() []Variable { return []Variable{Deficit, Duration, Timing} }

// Values gives the known values of the years with a drought, in time order, and counts the years with none.
func (s Series) Values(v Variable) (droughtYears []float64, zeroYears int) {
	for _, y := range s.Years {
		if x := y.Value(v); y.DroughtFree() {
			zeroYears++
		} else if !math.IsNaN(x) {
			droughtYears = append(droughtYears, x)
		}
	}
	return droughtYears, zeroYears
}

// Counts gives the number of droughts in each year for which it is known.
func (s Series) Counts() []float64 {
	var counts []float64
	for _, y := range s.Years {
		if !math.IsNaN(y.Count) {
			counts = append(counts, y.Count)
		}
	}
	return counts
}

// yearStart is the number of a year's first day.
func (s Series) yearStart(year int) int {
	if s.StartMonth > time.January {
		year--
	}
	return hydro.FirstOf(year, s.StartMonth)
}

func (s Series) dayOfYear(t time.Time) (year, day int) {
	if year = t.Year(); hydro.DayNumber(t) >= s.yearStart(year+1) {
		year++
	}
	return year, hydro.DayNumber(t) - s.yearStart(year) + 1
}

// Date is a day of a 365-day year that begins in the start month. Only its month and day have meaning.
func Date(start time.Month, day int) time.Time {
	return time.Date(2001, max(start, time.January), 1+((day-1)%365+365)%365, 0, 0, 0, 0, time.UTC)
}

func (s *Series) fillYears(first time.Time, m3s []float64) {
	s.Daily = true
	events := map[int][]Event{}
	for _, e := range s.Events {
		if !e.Minor {
			events[e.Year] = append(events[e.Year], e)
		}
	}
	origin := hydro.DayNumber(first)
	for year, _ := s.dayOfYear(first); s.yearStart(year)-origin < len(m3s); year++ {
		from, to := s.yearStart(year)-origin, s.yearStart(year+1)-origin
		missing := to - from
		for _, q := range m3s[max(from, 0):min(to, len(m3s))] {
			if !math.IsNaN(q) {
				missing--
			}
		}
		if 100*missing > mostMissingPercent*(to-from) {
			s.Omitted = append(s.Omitted, year)
		} else {
			s.Years = append(s.Years, s.sumUp(year, events[year]))
		}
	}
}

// sumUp takes the earliest of equal droughts.
func (s Series) sumUp(year int, events []Event) Annual {
	if len(events) == 0 {
		return Annual{Year: year, MidDay: math.NaN(), StartDay: math.NaN(), EndDay: math.NaN()}
	}
	largest, longest := events[0], events[0]
	for _, e := range events {
		if below(largest.Deficit, e.Deficit) {
			largest = e
		}
		if e.Duration > longest.Duration {
			longest = e
		}
	}
	day := func(t time.Time) float64 { return float64(hydro.DayNumber(t) - s.yearStart(year) + 1) }
	return Annual{
		Year: year, Count: float64(len(events)), Deficit: largest.Deficit, Duration: float64(largest.Duration), Longest: float64(longest.Duration),
		MidDay: float64(largest.MidDay), StartDay: day(largest.Start), EndDay: day(largest.End), Censored: largest.Censored || longest.Censored,
	}
}

// Doubts says what the series leaves out or may understate.
func (s Series) Doubts() (notes note.List) {
	say := func(code note.Code, pattern string, years []int) {
		if len(years) > 0 {
			notes.Addf(code, pattern, locale.Years(years))
		}
	}
	if s.Daily {
		say(note.LeftOut, "years with over 10%% of their days missing are omitted, and do not count as free of drought: %s", s.Omitted)
	} else {
		say(note.LeftOut, "years that the table lacks are omitted; if they had no drought, give them a deficit of 0: %s", s.Omitted)
	}
	reached := map[int]bool{}
	for _, e := range s.Events {
		last, _ := s.dayOfYear(e.End)
		for year, _ := s.dayOfYear(e.Start); year <= last && !e.Minor; year++ {
			reached[year] = true
		}
	}
	var censored, shared, impossible []int
	for _, y := range s.Years {
		if y.Censored {
			censored = append(censored, y.Year)
		}
		if y.DroughtFree() && reached[y.Year] {
			shared = append(shared, y.Year)
		}
		if y.Deficit > 1.01*DayVolume*s.ThresholdM3S*y.Duration { // 1% for a rounded threshold
			impossible = append(impossible, y.Year)
		}
	}
	say(note.DoubtfulValue, "the largest or longest drought is censored by a missing day or an end of the record, and may be understated, in %s", censored)
	say(note.Meaning, "a drought belongs to the year of its middle, so these years count as free of drought though one reaches into them: %s", shared)
	say(note.DoubtfulValue, "the deficit is more than the threshold flow gives over the duration, so one of the three is wrong, in %s; it is used as given", impossible)
	return notes
}
