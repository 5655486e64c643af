package rainfall

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// TableOptions choose how a table is built.
type TableOptions struct {
	Factor     Factor
	PowerLaw   bool // scale the 1-day row by dⁿ instead of fitting each duration
	SoundTails bool // pass over a fit whose tail is doubtful
}

// Built is a station's table and how it came about.
type Built struct {
	Table  Table
	Pairs  []int // the fit behind each row; 0 if the row is interpolated
	Raised int   // cells raised to a shorter duration's depth
	Notes  note.List
}

// BuildTable fits each duration that has MinYears maxima with the estimator of
// oneDay, the fit chosen for the 1-day series, and applies the factor. Where that
// estimator fails it takes the family's best, then Gumbel by L-moments. Depths
// are positive and never fall with duration or return period.
func BuildTable(years []Year, oneDay frequency.Fit, opt TableOptions) (Built, error) {
	if err := opt.Factor.Validate(); err != nil {
		return Built{}, err
	}
	if n := len(Series(years, 1)); n < MinYears {
		return Built{}, note.Errorf("%d years of 1-day maxima; a table needs %d", n, MinYears)
	}
	var b Built
	var rows []row
	var pairs [MaxDays]int
	var replaced []locale.Text
	var oddTail []string
	for days := 1; days <= MaxDays; days++ {
		series := Series(years, days)
		if len(series) < MinYears {
			continue
		}
		r := row{days: float64(days)}
		if opt.PowerLaw && days > 1 {
			r.mm, pairs[days-1] = rows[0].mm, pairs[0]
			rows = append(rows, r)
			continue
		}
		r.mm, pairs[days-1] = fitDuration(series, oneDay, days, opt.SoundTails)
		if pairs[days-1] == 0 {
			if days == 1 {
				return Built{}, note.Errorf("no distribution gives positive, rising depths: the 1-day maxima do not vary")
			}
			b.Notes.Addf(note.DoubtfulFit, "no distribution fits the %d-day maxima, which were left out", days)
			continue
		}
		if pairs[days-1] != oneDay.Pair {
			replaced = append(replaced, locale.T("%d for %d d", pairs[days-1], days))
		}
		if tail := r.mm[9] / r.mm[5]; !opt.SoundTails && (tail < frequency.LightestTail || tail > frequency.HeaviestTail) {
			oddTail = append(oddTail, strconv.Itoa(days))
		}
		rows = append(rows, r)
	}
	if opt.PowerLaw && len(rows) > 1 {
		rows = powerLawRows(rows, years)
		for d := range pairs {
			pairs[d] = pairs[0]
		}
	}
	for i := range rows {
		for j := range rows[i].mm {
			rows[i].mm[j] *= opt.Factor.For(int(rows[i].days))
		}
	}
	b.Table, b.Raised = fill(rows)
	b.Pairs = pairs[:len(b.Table)]
	if replaced != nil {
		b.Notes.Addf(note.DoubtfulFit, "fit %d does not suit every duration; used fit %s", oneDay.Pair, locale.List(replaced))
	}
	if oddTail != nil {
		b.Notes.Addf(note.DoubtfulFit, "doubtful tail at %s d: the 10,000-year depth is not %g to %g times the 100-year depth",
			strings.Join(oddTail, ", "), frequency.LightestTail, frequency.HeaviestTail)
	}
	return b, nil
}

// fitDuration returns uncorrected depths and the pair that gave them, or pair 0.
func fitDuration(series []float64, oneDay frequency.Fit, days int, sound bool) (mm [10]float64, pair int) {
	fit := oneDay
	if days > 1 && oneDay.Pair != 0 {
		fit = frequency.FitPair(oneDay.Pair, series)
	}
	if mm, ok := quantiles(fit); ok && (!sound || fit.Flags == nil) {
		return mm, fit.Pair
	}
	var others []frequency.Fit
	for _, p := range frequency.Pairs(oneDay.Family) {
		if p != oneDay.Pair {
			others = append(others, frequency.FitPair(p, series))
		}
	}
	slices.SortStableFunc(others, func(a, b frequency.Fit) int { return cmp.Compare(a.StandardError, b.StandardError) })
	// The last resort has a positive median for any series that varies and is not negative.
	for _, fit := range append(others, frequency.FitPair(frequency.GumbelByLMoments, series)) {
		if mm, ok := quantiles(fit); ok && (!sound || fit.Flags == nil) {
			return mm, fit.Pair
		}
	}
	return mm, 0
}

func quantiles(fit frequency.Fit) (mm [10]float64, ok bool) {
	if fit.Pair == 0 || !fit.Applicable() {
		return mm, false
	}
	mm = [10]float64(hydro.Tabulate(returnPeriods, fit.At))
	// Where most years are dry, some fits put the median at a vanishing depth.
	const leastMedianShare = 1e-3
	return mm, plausible(mm) && mm[0] >= leastMedianShare*mm[2]
}

// PowerLaw returns the slope n of ln(mean maximum) on ln d, over the durations that have MinYears maxima.
// Each mean is taken relative to the same years' 1-day mean. It reports false without a second duration.
func PowerLaw(years []Year) (n float64, ok bool) {
	var lnDays, lnGrowth []float64
	for days := 1; days <= MaxDays; days++ {
		var long, short float64
		for _, y := range years {
			if mm := y.MM[days-1]; !math.IsNaN(mm + y.MM[0]) {
				long, short = long+mm, short+y.MM[0]
			}
		}
		if long > 0 && short > 0 && len(Series(years, days)) >= MinYears {
			lnDays, lnGrowth = append(lnDays, math.Log(float64(days))), append(lnGrowth, math.Log(long/short))
		}
	}
	if len(lnDays) < 2 {
		return 0, false
	}
	_, n = stat.LinearRegression(lnDays, lnGrowth, nil, false)
	return n, true
}

// powerLawRows scales the 1-day row by dⁿ.
func powerLawRows(known []row, years []Year) []row {
	n, ok := PowerLaw(years)
	if !ok {
		return known[:1]
	}
	rows := make([]row, int(known[len(known)-1].days))
	for i := range rows {
		rows[i].days = float64(i + 1)
		for j, mm := range known[0].mm {
			rows[i].mm[j] = mm * math.Pow(rows[i].days, n)
		}
	}
	return rows
}
