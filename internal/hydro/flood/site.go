package flood

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// The shortest records, in years, for fitting one variable and two together.
const (
	minYears      = 5
	minJointYears = 10
)

// Criterion says which recorded flood is the worst.
type Criterion string

// The criteria. The zero value is ByPeak.
const (
	ByPeak   Criterion = "peak"
	ByVolume Criterion = "volume"
	ByBoth   Criterion = "both" // the product of peak and volume
)

// Site is a gauge's record and the choices that the techniques leave open.
// A number that is not positive is unknown.
type Site struct {
	Events []Event
	Daily  Daily
	Peaks  []float64 // annual, base flow included
	// PeakOfYear holds the instantaneous peaks, if the record has such.
	PeakOfYear map[int]float64

	AreaKM2, ChannelKM, ChannelSlope float64

	Law                frequency.Family // of peaks and d-day flows; "" for whichever fits best
	Margins            frequency.Family // of the bivariate model: Gumbel (also ""), GEV or mixed Gumbel
	Worst              Criterion
	Days               int     // length of the Institute's hydrograph; 0 for DefaultDays
	RiseDays, FallDays float64 // in place of the recorded times, where a technique borrows them
}

func peakOf(e Event) float64     { return e.PeakM3S }
func volumeOf(e Event) float64   { return e.DirectHM3 }
func riseOf(e Event) float64     { return e.RiseHM3 }
func fallOf(e Event) float64     { return e.FallHM3 }
func riseTimeOf(e Event) float64 { return e.RiseDays }
func fallTimeOf(e Event) float64 { return e.FallDays }

// having returns the events in which every feature is known and positive.
func having(events []Event, features ...func(Event) float64) []Event {
	return slices.DeleteFunc(slices.Clone(events), func(e Event) bool {
		return slices.ContainsFunc(features, func(f func(Event) float64) bool { return !(f(e) > 0) })
	})
}

func column(events []Event, feature func(Event) float64) []float64 {
	values := make([]float64, len(events))
	for i, e := range events {
		values[i] = feature(e)
	}
	return values
}

// directPeaks includes those of zero, since a dry year is part of the record.
func (s Site) directPeaks() []float64 {
	return slices.DeleteFunc(column(s.Events, peakOf), math.IsNaN)
}

// sample returns the events that have the features, which what names, or says that they are too few.
func (s Site) sample(least int, what locale.Text, features ...func(Event) float64) ([]Event, error) {
	events := having(s.Events, features...)
	switch {
	case len(s.Events) == 0 && s.Daily.M3S == nil:
		return nil, note.Errorf("needs daily flows, or a table of flood events with %s", what)
	case len(events) < least:
		return nil, note.Errorf("needs the floods of %d years with %s; the record has %d", least, what, len(events))
	}
	return events, nil
}

// worstOf picks from events that all have a peak and a volume.
func (s Site) worstOf(events []Event) Event {
	size := peakOf
	switch s.Worst {
	case ByVolume:
		size = volumeOf
	case ByBoth:
		size = func(e Event) float64 { return e.PeakM3S * e.DirectHM3 }
	}
	return slices.MaxFunc(events, func(a, b Event) int { return cmp.Compare(size(a), size(b)) })
}

// meanTime is the mean of a time over the events that have it, or 0.
func (s Site) meanTime(time func(Event) float64) float64 {
	if events := having(s.Events, time); len(events) > 0 {
		return stat.Mean(column(events, time), nil)
	}
	return 0
}

// candidates returns the laws that fit all the series, each with a fit per series. The best comes
// first: that whose standard errors, each over its series' mean, add up to least.
func (s Site) candidates(what locale.Text, series ...[]float64) ([][]frequency.Fit, error) {
	if n := len(series[0]); n < minYears {
		return nil, note.Errorf("needs %s of %d years; the record has %d", what, minYears, n)
	}
	var laws [][]frequency.Fit
	misfit, reason := map[int]float64{}, locale.Text{}
	for _, family := range frequency.Families() {
		if s.Law != "" && family != s.Law {
			continue
		}
		for _, pair := range frequency.Pairs(family) {
			var fits []frequency.Fit
			for _, x := range series {
				f := frequency.FitPair(pair, x)
				if !f.Applicable() {
					reason = f.NotApplicable
					break
				}
				fits, misfit[pair] = append(fits, f), misfit[pair]+f.StandardError/stat.Mean(x, nil)
			}
			if len(fits) == len(series) {
				laws = append(laws, fits)
			}
		}
	}
	if laws == nil {
		return nil, note.Errorf("needs a law that fits the %s: %s", what, reason)
	}
	slices.SortStableFunc(laws, func(a, b []frequency.Fit) int { return cmp.Compare(misfit[a[0].Pair], misfit[b[0].Pair]) })
	return laws, nil
}

// fit returns the best law of one series.
func (s Site) fit(what locale.Text, x []float64) (frequency.Fit, error) {
	laws, err := s.candidates(what, x)
	if err != nil {
		return frequency.Fit{}, err
	}
	return laws[0][0], nil
}

func lawName(f frequency.Fit) string {
	return fmt.Sprintf("%s by %s", f.Family, map[string]string{"moments": "moments", "ml": "maximum likelihood", "lmoments": "L-moments"}[f.Estimator])
}
