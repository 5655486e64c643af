// Package rainfall turns daily rain into design depths: annual maxima for 1 to
// 10 days, depth-duration-return period (Hp-d-T) tables, regions that share a
// distribution family, and empirical formulas for durations under a day.
//
// Package lmoments has the regional method's statistics. The rest is the method of Carrera Hernández (2002),
// Curvas Hp-d-T de la República Mexicana para duraciones de uno a diez días, UNAM. Depths are in mm.
package rainfall

import (
	"math"
	"time"

	"github.com/isoyeta/isoyeta/internal/locale"
)

const (
	// MaxDays is the longest duration of a table.
	MaxDays = 10
	// MinYears is the shortest series that is fitted.
	MinYears = 10
	// MaxDailyMM is the largest daily reading that is believed.
	MaxDailyMM = 1000
)

// Daily is a gauge's record, with one reading per calendar day and NaN where missing.
type Daily struct {
	First time.Time
	MM    []float32
}

// Year holds the largest totals of one calendar year.
type Year struct {
	Year    int
	Missing int              // days without a reading
	MM      [MaxDays]float64 // over 1 to 10 days; NaN if unknown
	Ends    [MaxDays]int16   // the day of the year on which each total ends; 0 if unknown
	Seen    float64          // of an incomplete year: the chance that its wettest day was read
}

// Date returns the last day of the largest total over some days, if it is known.
func (y Year) Date(days int) (date time.Time, known bool) {
	end := int(y.Ends[days-1])
	return time.Date(y.Year, time.January, end, 0, 0, 0, 0, time.UTC), end > 0
}

// DateText is Date as in 2021-09-09, or empty.
func (y Year) DateText(days int) string {
	if date, known := y.Date(days); known {
		return date.Format(time.DateOnly)
	}
	return ""
}

// When says on what date the largest total over some days ended, or else in what year.
func (y Year) When(days int) locale.Text {
	if date := y.DateText(days); date != "" {
		return locale.T("on %s", date)
	}
	return locale.T("in %d", y.Year)
}

// Possible reports whether a daily reading is present and from 0 to MaxDailyMM.
func Possible(mm float32) bool { return mm >= 0 && mm <= MaxDailyMM }

// AnnualMaxima returns the maxima of each year that has possible readings on 90%
// of its days, and those of the other years that have any, which are only lower bounds.
// Missing days add nothing to a total, and totals stay inside the calendar year.
func AnnualMaxima(daily Daily) (usable, incomplete []Year) {
	var spans [][2]int                 // of the incomplete years' readings
	start := 1 - daily.First.YearDay() // index of 1 January
	for year := daily.First.Year(); start < len(daily.MM); year++ {
		length := time.Date(year, time.December, 31, 0, 0, 0, 0, time.UTC).YearDay()
		from, to := max(start, 0), min(start+length, len(daily.MM))
		y, present := largestTotals(daily.MM[from:to], 1+from-start)
		y.Year, y.Missing = year, length-present
		if 10*present >= 9*length {
			usable = append(usable, y)
		} else if present > 0 {
			incomplete, spans = append(incomplete, y), append(spans, [2]int{from, to})
		}
		start += length
	}
	season := seasonOf(usable)
	for i, span := range spans {
		incomplete[i].Seen = season.seen(daily.First.AddDate(0, 0, span[0]), daily.MM[span[0]:span[1]])
	}
	return usable, incomplete
}

// largestTotals sums whole thousandths of a mm, which sheds float32's error.
func largestTotals(days []float32, firstDay int) (y Year, present int) {
	var sum [MaxDays + 366]int32 // running total, after MaxDays zeros
	var largest [MaxDays]int32
	for i, mm := range days {
		at := MaxDays + i
		sum[at] = sum[at-1]
		if !Possible(mm) {
			continue
		}
		present++
		if mm == 0 {
			continue
		}
		sum[at] += int32(float64(mm)*1000 + 0.5)
		for d := range largest {
			if total := sum[at] - sum[at-1-d]; total > largest[d] {
				largest[d], y.Ends[d] = total, int16(firstDay+i)
			}
		}
	}
	for d, total := range largest {
		y.MM[d] = float64(total) / 1000
	}
	return y, present
}

// Series returns the known maxima of one duration, in the order of years.
func Series(years []Year, days int) []float64 {
	if days < 1 || days > MaxDays {
		return nil
	}
	series := make([]float64, 0, len(years))
	for _, y := range years {
		if mm := y.MM[days-1]; !math.IsNaN(mm) {
			series = append(series, mm)
		}
	}
	return series
}

// Numbers lists the calendar years.
func Numbers(years []Year) []int {
	numbers := make([]int, len(years))
	for i, y := range years {
		numbers[i] = y.Year
	}
	return numbers
}
