package flood

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// The usual and the greatest length, in days, of the Institute of Engineering's hydrograph.
const (
	DefaultDays = 15
	MaxDays     = 90
)

type instituteModel struct {
	PatternYear int             `json:"pattern_year"`
	Means       []frequency.Fit `json:"highest_means"` // over 1, 2, … days
}

// institute builds the flood whose highest d-day mean is the T-year one for every d (Vázquez, 1995).
func (s Site) institute(t *Technique, periods hydro.Periods) error {
	t.BaseFlow = true
	if s.Daily.M3S == nil {
		return note.Errorf("needs daily flows")
	}
	days := cmp.Or(s.Days, DefaultDays)
	series, years := t.annualMeans(s.Daily, days)
	laws, err := s.candidates(locale.T("daily flows"), series...)
	if err != nil {
		return err
	}
	fits, pattern := laws[max(0, slices.IndexFunc(laws, coherent))], s.patternYear()
	for _, f := range fits {
		t.doubt(locale.T("d-day means"), f)
	}
	t.Years, t.Model = len(years), instituteModel{pattern.Year, fits}
	t.Basis = fmt.Sprintf("highest means over 1 to %d days from %s, arranged like the flood of %d", days, lawName(fits[0]), pattern.Year)
	left := growthSides(s.Daily.M3S, s.Daily.peakDay(pattern), days)
	for _, T := range periods {
		d := Design{ReturnPeriod: T, MeanM3S: meansAt(fits, T)}
		if !t.positive(T, d.MeanM3S...) {
			continue
		}
		d.drawBlocks(arrange(dailyFlows(d.MeanM3S), left))
		if excess := sortingExcess(d.MeanM3S); excess > 5e-4 {
			t.Notes.Addf(note.DoubtfulFit, "at %g years the daily flows did not fall steadily, so they were sorted and kept from going negative; "+
				"the hydrograph's d-day means exceed the fitted ones by up to %.1f%%", T, 100*excess)
		}
		if slices.Min(d.M3S) > d.PeakM3S/2 {
			t.Notes.Addf(note.Underestimate, "the flow stays above half the peak for all %d days; this river's floods last longer, so ask for more days", days)
		}
		t.add(d, series[0])
	}
	return nil
}

func meansAt(fits []frequency.Fit, T hydro.ReturnPeriod) []float64 {
	means := make([]float64, len(fits))
	for i, f := range fits {
		means[i] = f.At(T)
	}
	return means
}

// coherent is true of a law whose durations agree, within 2%, on a flood that falls away from its peak.
// A flexible law can follow each duration's sample closely and still make 2 days' mean exceed 1 day's.
func coherent(fits []frequency.Fit) bool {
	return max(sortingExcess(meansAt(fits, 10)), sortingExcess(meansAt(fits, 100)), sortingExcess(meansAt(fits, 1000))) <= 0.02
}

// sortingExcess is the largest share by which a mean of dailyFlows exceeds the one that it came from.
func sortingExcess(means []float64) (excess float64) {
	for i, mean := range highestMeans(dailyFlows(means), len(means)) {
		excess = max(excess, mean/means[i]-1)
	}
	return excess
}

// patternYear is that of the worst flood or, if the daily record lacks it, of the highest flow.
func (s Site) patternYear() Year {
	d := s.Daily
	if events := having(s.Events, peakOf, volumeOf); len(events) > 0 {
		worst := s.worstOf(events).Year
		if at := slices.IndexFunc(d.Years, func(y Year) bool { return y.Year == worst }); at >= 0 {
			return d.Years[at]
		}
	}
	return slices.MaxFunc(d.Years, func(a, b Year) int { return cmp.Compare(d.M3S[d.peakDay(a)], d.M3S[d.peakDay(b)]) })
}

// dailyFlows is q_d = d M_d − (d−1) M_(d−1), largest first and none negative.
func dailyFlows(means []float64) []float64 {
	flows := []float64{means[0]}
	for i := 1; i < len(means); i++ {
		flows = append(flows, max(0, float64(i+1)*means[i]-float64(i)*means[i-1]))
	}
	slices.SortFunc(flows, func(a, b float64) int { return cmp.Compare(b, a) })
	return flows
}

// growthSides widens a window from a flood's peak towards the higher neighbour, and tells for each
// day after the first whether it went left. Where the record does not tell, sides alternate from the right.
func growthSides(q []float64, peak, days int) (left []bool) {
	from, to := peak, peak
	for i := range days - 1 {
		goLeft := i%2 == 1
		if from > 0 && to+1 < len(q) && math.Abs(q[from-1]-q[to+1]) > 0 {
			goLeft = q[from-1] > q[to+1]
		}
		if left = append(left, goLeft); goLeft {
			from--
		} else {
			to++
		}
	}
	return left
}

// arrange puts each of the falling flows at one end of those before it, and returns where the first lies.
func arrange(flows []float64, left []bool) (arranged []float64, peak int) {
	arranged = []float64{flows[0]}
	for i, q := range flows[1:] {
		if left[i] {
			arranged, peak = slices.Insert(arranged, 0, q), peak+1
		} else {
			arranged = append(arranged, q)
		}
	}
	return arranged, peak
}

// drawBlocks holds each flow for a day. The peak is timed at the middle of its day.
func (d *Design) drawBlocks(flows []float64, peak int) {
	for day, q := range flows {
		d.Days, d.M3S = append(d.Days, float64(day), float64(day+1)), append(d.M3S, q, q)
	}
	d.PeakM3S, d.RiseDays, d.FallDays = flows[peak], float64(peak)+0.5, float64(len(flows)-peak)-0.5
	d.VolumeHM3, d.RiseHM3 = dayHM3*floats.Sum(flows), dayHM3*(floats.Sum(flows[:peak])+flows[peak]/2)
	d.FallHM3 = d.VolumeHM3 - d.RiseHM3
}
