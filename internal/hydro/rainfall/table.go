package rainfall

import (
	"math"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/lmoments"
	"github.com/isoyeta/isoyeta/internal/note"
)

// FixedIntervalFactor makes up for storms that a gauge read once a day splits
// in two (Weiss 1964).
const FixedIntervalFactor = 1.13

var returnPeriods = hydro.UsualPeriods(hydro.Longest)

// Table holds depths in mm: a row per duration from 1 day, for as many days as
// are known, and a column for each of hydro.UsualPeriods.
type Table [][10]float64

// At interpolates depth in the Gumbel variate of T, then ln depth in ln days.
// It returns NaN beyond the table.
func (t Table) At(d hydro.Duration, T hydro.ReturnPeriod) float64 {
	days := d.In(hydro.Day)
	inside := days >= 1 && days <= float64(len(t)) && T >= returnPeriods[0] && T <= returnPeriods[9]
	if !inside {
		return math.NaN()
	}
	whole := math.Floor(days)
	depth := hydro.OnGumbelPaper(returnPeriods, t[int(whole)-1][:], T)
	if days == whole {
		return depth
	}
	return betweenDurations(days, whole, depth, whole+1, hydro.OnGumbelPaper(returnPeriods, t[int(whole)][:], T))
}

// betweenDurations is the power law through (d0, mm0) and (d1, mm1).
func betweenDurations(days, d0, mm0, d1, mm1 float64) float64 {
	mm := mm0 * math.Pow(mm1/mm0, math.Log(days/d0)/math.Log(d1/d0))
	return min(mm, max(mm0, mm1))
}

// row is one duration of a table in the making.
type row struct {
	days float64
	mm   [10]float64
}

// fill makes a table from rows that start at 1 day and rise in duration. It
// raises the cells that are below a shorter duration's, and counts them.
func fill(rows []row) (t Table, raised int) {
	for i := 1; i < len(rows); i++ {
		for j, shorter := range rows[i-1].mm {
			if rows[i].mm[j] < shorter {
				rows[i].mm[j] = shorter
				raised++
			}
		}
	}
	t = Table{rows[0].mm}
	for i := 1; i < len(rows); i++ {
		a, b := rows[i-1], rows[i]
		for days := float64(len(t) + 1); days <= min(b.days, MaxDays); days++ {
			mm := b.mm
			if days < b.days {
				for j := range mm {
					mm[j] = betweenDurations(days, a.days, a.mm[j], b.days, b.mm[j])
				}
			}
			t = append(t, mm)
		}
	}
	for d := range t { // rounding must not undo the order
		for j := range t[d] {
			t[d][j] = max(t[d][j], t[d][max(j-1, 0)], t[max(d-1, 0)][j])
		}
	}
	return t, raised
}

// Factor says how depths are corrected for fixed reading times. The zero value is Fixed.
type Factor string

// The corrections.
const (
	Fixed      Factor = "fixed"       // 1.13 for every duration
	ByDuration Factor = "by-duration" // less, the more readings a duration spans
	NoFactor   Factor = "none"        // for true sliding maxima
)

// Validate reports a name that is not one of the corrections.
func (f Factor) Validate() error {
	if f != "" && f != Fixed && f != ByDuration && f != NoFactor {
		return note.Errorf("fixed-interval factor %q is unknown: use %s, %s or %s", string(f), Fixed, ByDuration, NoFactor)
	}
	return nil
}

// For returns the multiplier of a duration.
func (f Factor) For(days int) float64 {
	switch {
	case f == NoFactor:
		return 1
	case f != ByDuration || days < 2:
		return FixedIntervalFactor
	case days < 3:
		return 1.04
	case days < 6:
		return 1.03
	case days < 12:
		return 1.02
	}
	return 1
}

// GumbelTable returns the 1-day row of a Gumbel distribution with the given mean
// and Cv of uncorrected annual maxima.
func GumbelTable(mean, cv float64, f Factor) (Table, error) {
	if err := f.Validate(); err != nil {
		return nil, err
	}
	mm := [10]float64(hydro.Tabulate(returnPeriods, frequency.GumbelByMoments(f.For(1)*mean, f.For(1)*mean*cv).At))
	if mean <= 0 || !plausible(mm) {
		return nil, note.Errorf("a mean of %g mm and a Cv of %g give no positive, rising depths", mean, cv)
	}
	return Table{mm}, nil
}

// plausible reports whether depths are positive and finite, and rise with T.
func plausible(mm [10]float64) bool {
	previous := math.SmallestNonzeroFloat64
	for _, depth := range mm {
		if math.IsNaN(depth) || math.IsInf(depth, 0) || depth < previous {
			return false
		}
		previous = depth
	}
	return mm[9] > mm[0]
}

// Law is the GEV law of one duration's uncorrected maxima, by its L-moments.
type Law struct {
	Days           int
	Mean, CV, Skew float64
}

// GEVTable makes a table of laws that start at 1 day and rise in duration.
func GEVTable(laws []Law, f Factor) Table {
	rows := make([]row, len(laws))
	for i, law := range laws {
		rows[i].days = float64(law.Days)
		for j, departure := range lmoments.Departures(law.Skew, returnPeriods) {
			rows[i].mm[j] = f.For(law.Days) * law.Mean * (1 + law.CV*departure)
		}
	}
	t, _ := fill(rows)
	return t
}
