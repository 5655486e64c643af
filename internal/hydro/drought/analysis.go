package drought

import (
	"math"
	"time"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// Analysis is the frequency of a series. Deficit is always fitted; where Duration or Timing is not, a warning says why.
type Analysis struct {
	Deficit, Duration Law
	Timing            Law     // given a year with a drought
	MeanCount         float64 // Poisson's λ, over all years; NaN if unknown
	MeanMidDay        float64 // NaN if Timing is not fitted
	ThresholdM3S      float64
	StartMonth        time.Month
	Independent       map[string]bool // Anderson's verdict on each variable and on "count", where it has one
	Notes             note.List       // besides those of the series
}

// Analyse tests and fits a series. It fails if the deficits cannot be fitted.
func Analyse(s Series) (Analysis, error) {
	a := Analysis{MeanCount: math.NaN(), MeanMidDay: math.NaN(), ThresholdM3S: s.ThresholdM3S, StartMonth: s.StartMonth, Independent: map[string]bool{}}
	var err error
	if a.Deficit, err = Fit(s.Values(Deficit)); err != nil {
		return a, err
	}
	if a.Deficit.N < enoughYears {
		a.Notes.Addf(note.ShortRecord, "only %d years have a drought; a fit on fewer than %d is rough", a.Deficit.N, enoughYears)
	}
	if a.Duration, err = Fit(s.Values(Duration)); err != nil {
		a.Notes.Addf(note.NotComputed, "durations are not fitted: %v", err)
	}
	a.Duration.ZeroShare = a.Deficit.ZeroShare // a year of unknown duration still had a drought
	if days, _ := s.Values(Timing); len(days) >= FewestYears && Wraps(days) {
		a.Notes.Addf(note.NotComputed, "timing is not fitted: droughts straddle the start of the year, 1 %s; start the year in a month of high flow", max(s.StartMonth, time.January))
	} else if a.Timing, err = Fit(days, 0); err != nil {
		a.Notes.Addf(note.NotComputed, "timing is not fitted: %v", err)
	} else {
		a.MeanMidDay = stat.Mean(days, nil)
	}
	for _, v := range Variables() {
		if x, _ := s.Values(v); a.Law(v).Fitted() {
			a.test(v, x)
			a.checkMedian(v, x)
		}
	}
	if counts := s.Counts(); len(counts) > 0 && stat.Mean(counts, nil) > 0 {
		a.MeanCount = stat.Mean(counts, nil)
		a.test(count, counts)
	}
	return a, nil
}

func (a *Analysis) test(v Variable, x []float64) {
	tests := frequency.Test(x)
	if !tests.NotApplicable.IsZero() {
		return
	}
	if a.Independent[string(v)] = tests.Independent; !tests.Independent {
		a.Notes.Addf(note.Dependent, "the %s series fails Anderson's test of independence, so it tells less than its length suggests", v.Name())
	}
}

// checkMedian doubts a law that is off by a factor of 2 in the middle. The standard error is ruled by the largest values.
func (a *Analysis) checkMedian(v Variable, x []float64) {
	observed, fitted := frequency.Median(x), a.Law(v).Conditional().At(2)
	if fitted < observed/2 || fitted > 2*observed {
		a.Notes.Addf(note.DoubtfulFit, "the law of %s fits common droughts badly: its median is %.4g and the record's %.4g, so look at the chart before using it", v.Name(), fitted, observed)
	}
}

// Wraps reports whether mid days cluster across the start of the year, which voids their statistics:
// taken within half a year of their mean direction, their deviation falls by over 30%.
func Wraps(midDays []float64) bool {
	const perDay = 2 * math.Pi / 365
	angles := make([]float64, len(midDays))
	for i, day := range midDays {
		angles[i] = day * perDay
	}
	centre, deviation := stat.CircularMean(angles, nil), stat.StdDev(angles, nil)
	for i := range angles {
		angles[i] = math.Remainder(angles[i]-centre, 2*math.Pi)
	}
	return deviation > perDay && stat.StdDev(angles, nil) < 0.7*deviation
}

// Law is that of a variable.
func (a Analysis) Law(v Variable) Law {
	switch v {
	case Deficit:
		return a.Deficit
	case Duration:
		return a.Duration
	}
	return a.Timing
}

// Conditional is the analysis given that the year has a drought. The count stays that of all years.
func (a Analysis) Conditional() Analysis {
	a.Deficit, a.Duration = a.Deficit.Conditional(), a.Duration.Conditional()
	return a
}

// CountChance is Poisson's chance of k droughts in a year.
func (a Analysis) CountChance(k int) float64 {
	return distuv.Poisson{Lambda: a.MeanCount}.Prob(float64(k))
}

// MonthChance is the chance that a year has a drought, and its largest has its middle in a calendar month.
// It is NaN if Timing is not fitted.
func (a Analysis) MonthChance(m time.Month) float64 {
	start := Date(a.StartMonth, 1)
	month := start.AddDate(0, int(m-start.Month()+12)%12, 0)
	before, through := hydro.DayNumber(month)-hydro.DayNumber(start), hydro.DayNumber(month.AddDate(0, 1, 0))-hydro.DayNumber(start)
	return (1 - a.Deficit.ZeroShare) * (a.Timing.Exceedance(float64(before)+0.5) - a.Timing.Exceedance(float64(through)+0.5))
}

// count is tested as the variables are, but not fitted.
const count Variable = "count"

// Name is the variable in words.
func (v Variable) Name() locale.Text {
	return map[Variable]locale.Text{Deficit: locale.T("deficit"), Duration: locale.T("duration"), Timing: locale.T("timing"), count: locale.T("count")}[v]
}
