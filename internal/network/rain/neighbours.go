package rain

import (
	"math"
	"slices"
	"time"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

const (
	rainyYearMM  = 20  // where neighbours' median maximum is this, a year of zeros is a gap
	faintShare   = 0.2 // a maximum under this share of the usual suggests a wet season filled with zeros
	outlierTimes = 2   // an outlier is over this many times the upper quartile of maxima
	wetShare     = 0.1 // a neighbour bears out a maximum with this share of it, within a day
	// Without daily readings, a neighbour bears out a maximum if its own that year is this share of it.
	wetYearShare = 0.25

	wetDayMM    = 1
	copiedShare = 0.8 // of wet days, or of listed maxima, equal at two stations
	copiedDays  = 10  // equal wet days in a year; chance gives one or two
	copiedYears = 8   // equal listed maxima
)

// finding is what a comparison with its neighbours says of a gauge.
type finding struct {
	falseDry, dry, faint []int
	outliers             []locale.Text
	shared               [][]int // per neighbour, the years in which they are one record
}

// compare changes no gauge, so it can run for many at once.
func (g *gauge) compare() (f finding) {
	if len(g.Years) == 0 {
		return f
	}
	var quartiles []float64
	for _, n := range g.neighbours {
		quartiles = append(quartiles, frequency.Percentile(rainfall.Series(n.Years, 1), 0.75))
		f.shared = append(f.shared, g.sharedYears(n))
	}
	median := frequency.Median(rainfall.Series(g.Years, 1))
	usual := max(frequency.Percentile(rainfall.Series(g.Years, 1), 0.75), frequency.Median(quartiles), rainyYearMM)
	for _, y := range g.Years {
		switch mm := y.MM[0]; {
		case mm < sameMM && frequency.Median(g.maximaAround(y.Year)) >= rainyYearMM:
			f.falseDry = append(f.falseDry, y.Year)
		case mm < sameMM:
			f.dry = append(f.dry, y.Year)
		case mm < faintShare*median && mm < faintShare*frequency.Median(g.maximaAround(y.Year)):
			f.faint = append(f.faint, y.Year)
		case mm > outlierTimes*usual:
			if when, alone := g.alone(y, usual); alone {
				f.outliers = append(f.outliers, locale.T("%g mm %s", mm, when))
			}
		}
	}
	return f
}

// maximaAround returns the neighbours' known 1-day maxima of a year.
func (g *gauge) maximaAround(year int) (maxima []float64) {
	for _, n := range g.neighbours {
		if mm := n.maximum(year); !math.IsNaN(mm) {
			maxima = append(maxima, mm)
		}
	}
	return maxima
}

// alone reports whether no neighbour bears out a large maximum, and when it fell.
func (g *gauge) alone(y rainfall.Year, usual float64) (when locale.Text, alone bool) {
	mm, when := y.MM[0], locale.T("in %d", y.Year)
	own, first := g.readings(newYear(y.Year), newYear(y.Year+1))
	if i := slices.IndexFunc(own, func(day float32) bool { return math.Abs(float64(day)-mm) < 0.001 }); i >= 0 {
		when = locale.T("on %s", hydro.DateOf(first+i).Format(time.DateOnly))
		wettest := float32(-1)
		for _, n := range g.neighbours {
			days, _ := n.readings(first+i-1, first+i+2)
			for _, day := range days {
				if rainfall.Possible(day) {
					wettest = max(wettest, day)
				}
			}
		}
		if wettest >= 0 {
			return when, float64(wettest) < wetShare*mm
		}
	}
	if around := g.maximaAround(y.Year); around != nil {
		return when, slices.Max(around) < wetYearShare*mm
	}
	return when, mm > 2*outlierTimes*usual // with no witness, only the most extreme
}

// sharedYears lists the years in which two gauges have practically the same record.
func (g *gauge) sharedYears(other *gauge) (years []int) {
	byDay, common := g.daily.MM != nil && other.daily.MM != nil, 0
	for _, y := range g.Years {
		mm := other.maximum(y.Year)
		if math.IsNaN(mm) || y.MM[0] < wetDayMM {
			continue
		}
		common++
		if math.Abs(mm-y.MM[0]) <= sameMM && (!byDay || g.sameDays(other, y.Year)) {
			years = append(years, y.Year)
		}
	}
	if !byDay && (len(years) < copiedYears || float64(len(years)) < copiedShare*float64(common)) {
		return nil
	}
	return years
}

func (g *gauge) sameDays(other *gauge, year int) bool {
	a, first := g.readings(newYear(year), newYear(year+1))
	b, from := other.readings(first, first+len(a))
	var wet, equal float64
	for i, theirs := range b {
		if ours := a[from-first+i]; rainfall.Possible(ours) && rainfall.Possible(theirs) && max(ours, theirs) >= wetDayMM {
			wet++
			if math.Abs(float64(ours-theirs)) <= sameMM {
				equal++
			}
		}
	}
	return equal >= copiedDays && equal >= copiedShare*wet
}

// applyFindings flags what was found, and removes false dry years. Years shared by
// nearby gauges stay with the longer record; of distant ones, either may be the copy.
func applyFindings(gauges []*gauge, findings []finding, where space) {
	seen := map[[2]*gauge]bool{}
	drop := map[*gauge][]int{}
	for i, g := range gauges {
		f := findings[i]
		g.flagYears(note.LeftOut, locale.T("years of zeros while neighbours had rain were left out"), f.falseDry)
		g.flagYears(note.DoubtfulValue, locale.T("years without any rain were kept"), f.dry)
		g.flagYears(note.UnlikeOthers, locale.T("maxima under a fifth of its median and of its neighbours' were kept"), f.faint)
		if f.outliers != nil {
			g.flag(note.UnlikeOthers, "far above its usual maxima and borne out by no neighbour, but kept: %s", locale.Join(", ", f.outliers...))
		}
		drop[g] = append(drop[g], f.falseDry...)
		for j, years := range f.shared {
			long, short := g, g.neighbours[j]
			if len(short.Years) > len(long.Years) || len(short.Years) == len(long.Years) && short.ID < long.ID {
				long, short = short, long
			}
			if years == nil || seen[[2]*gauge{long, short}] {
				continue
			}
			seen[[2]*gauge{long, short}] = true
			km, outcome := where.km(long.At, short.At), locale.T("kept at both")
			if km <= distinctKM {
				drop[short], outcome = append(drop[short], years...), locale.T("counted only at %s", long.ID)
			}
			const sameRecord = "nearly the same record as %s, %.1f km away, in %s; %s"
			long.flag(note.Repeated, sameRecord, short.ID, km, locale.Years(years), outcome)
			short.flag(note.Repeated, sameRecord, long.ID, km, locale.Years(years), outcome)
		}
	}
	for _, g := range gauges {
		g.dropYears(drop[g])
	}
}

// level is the mean annual 1-day maximum, or else the 2-year depth, which is near it.
func (g *gauge) level() float64 {
	if math.IsNaN(g.Mean) {
		return g.Table[0][0]
	}
	return g.Mean
}

// medianAround is NaN if under three neighbours have the value.
func (g *gauge) medianAround(value func(*gauge) float64) float64 {
	var values []float64
	for _, n := range g.neighbours {
		if v := value(n); !math.IsNaN(v) {
			values = append(values, v)
		}
	}
	if len(values) < 3 {
		return math.NaN()
	}
	return frequency.Median(values)
}

func (g *gauge) checkMean() {
	const (
		lowMM, highMM = 6, 400 // hardly any climate's mean maximum lies beyond
	)
	inches, tenths := locale.T("; it may be in inches ({rain_unit=in})"), locale.T("; it may be in tenths of mm ({rain_unit=tenths})")
	mm, around := g.level(), g.medianAround((*gauge).level)
	switch ratio := mm / around; {
	case ratio > 2 || ratio < 0.5:
		var hint locale.Text
		if ratio > 5 && ratio < 20 {
			hint = tenths
		} else if ratio > 1/50.0 && ratio < 1/13.0 {
			hint = inches
		}
		g.flag(note.UnlikeOthers, "its typical annual maximum is %.1f mm against %.1f mm at its neighbours%s", mm, around, hint)
	case mm < lowMM:
		g.flag(note.DoubtfulValue, "its typical annual maximum is only %.1f mm%s", mm, inches)
	case mm > highMM:
		g.flag(note.DoubtfulValue, "its typical annual maximum is as much as %.0f mm%s", mm, tenths)
	}
}

func (g *gauge) checkCv() {
	const times = 1.9
	around := g.medianAround(func(n *gauge) float64 { return n.Cv })
	if g.Cv > times*around || g.Cv < around/times {
		g.flag(note.UnlikeOthers, "its Cv is %.2f against %.2f at its neighbours", g.Cv, around)
	}
}
