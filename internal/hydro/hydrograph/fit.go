package hydrograph

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// Gauged is a gauge's basin, with the largest flood of each year. Every event needs its peak.
type Gauged struct {
	ID     string
	Basin  Basin
	Events []Features
}

// Peaks is the series of direct peaks.
func (g Gauged) Peaks() regional.Series {
	s := regional.Series{ID: g.ID}
	for _, e := range g.Events {
		s.Values = append(s.Values, e.PeakM3S)
	}
	return s
}

// gaugesPerDescriptor keeps an equation from passing through every gauge's mean:
// however many events a gauge has, they share one value of each descriptor.
const gaugesPerDescriptor = 3

// Fit gives equations of the published form for another region. The growth curve is
// one already fitted to the gauges' pooled direct peaks.
func Fit(gauges []Gauged, growth frequency.Fit) (Equations, error) {
	e := Equations{Growth: growth}
	for _, g := range gauges {
		if err := g.Basin.check(); err != nil {
			return Equations{}, note.Errorf("gauge %s: %v", g.ID, err)
		}
		e.StationYears += len(g.Events)
	}
	var err error
	if e.MeanPeak, err = fitMeans(gauges, func(f Features) float64 { return f.PeakM3S }); err != nil {
		return Equations{}, note.Errorf("the mean peak cannot be fitted to area: %v", err)
	}
	if e.Rise, err = fitEvents(gauges, func(f Features) float64 { return f.RiseHM3 }, Peak); err != nil {
		return Equations{}, note.Errorf("the volume before the peak cannot be fitted: %v", err)
	}
	if e.Fall, err = fitEvents(gauges, func(f Features) float64 { return f.FallHM3 }, Peak, Area); err != nil {
		return Equations{}, note.Errorf("the volume after the peak cannot be fitted: %v", err)
	}
	if e.TimeToPeak, err = e.fitTiming(gauges, timeToPeak, func(f Features) float64 { return f.RiseDays }, Elevation, Length, Density); err != nil {
		return Equations{}, err
	}
	if e.Recession, err = e.fitTiming(gauges, recessionTime, func(f Features) float64 { return f.FallDays }, Length, Slope, Density, Order); err != nil {
		return Equations{}, err
	}
	return e, nil
}

func (e *Equations) fitTiming(gauges []Gauged, name locale.Text, days func(Features) float64, by ...Predictor) (Timing, error) {
	law, err := fitMeans(gauges, days)
	if err != nil {
		return Timing{}, note.Errorf("the %s cannot be fitted: %v", name, err)
	}
	if full, err := fitEvents(gauges, days, by...); err == nil {
		return Timing{ByDescriptors: &full, ByArea: law}, nil
	}
	e.Notes.Addf(note.Assumed, "the %s comes from the area alone; its full equation needs %d gauges whose %s are known and vary independently", name, gaugesPerDescriptor*len(by), listNames(by))
	return Timing{ByArea: law}, nil
}

// known lists the events that have a feature.
func (g Gauged) known(feature func(Features) float64) []Features {
	return slices.DeleteFunc(slices.Clone(g.Events), func(f Features) bool { return !(feature(f) >= 0) })
}

func tooFew(have, need int) error {
	return note.Errorf("it is known at %d of the %d gauges needed", have, need)
}

// fitMeans fits a law of area to each gauge's mean of a feature.
func fitMeans(gauges []Gauged, feature func(Features) float64) (regional.PowerLaw, error) {
	var areas, means []float64
	for _, g := range gauges {
		var values []float64
		for _, f := range g.known(feature) {
			values = append(values, feature(f))
		}
		if mean := stat.Mean(values, nil); mean > 0 {
			areas, means = append(areas, g.Basin[Area]), append(means, mean)
		}
	}
	if len(areas) < regional.MinGauges {
		return regional.PowerLaw{}, tooFew(len(areas), regional.MinGauges)
	}
	return regional.FitPowerLaw(areas, means)
}

// fitEvents regresses a feature over the pooled events of the gauges that have every predictor.
func fitEvents(gauges []Gauged, feature func(Features) float64, by ...Predictor) (Equation, error) {
	var y []float64
	x := make([]regional.Column, len(by))
	used := 0
	for _, g := range gauges {
		events := g.known(feature)
		if len(events) == 0 || g.Basin.lacks(by) != nil {
			continue
		}
		used++
		for _, f := range events {
			y = append(y, feature(f))
			for i, p := range by {
				v := g.Basin[p]
				if p == Peak {
					v = f.PeakM3S
				}
				x[i] = regional.Column{Name: string(p), Values: append(x[i].Values, v)}
			}
		}
	}
	descriptors := len(Basin{}.lacks(by))
	if need := max(regional.MinGauges, gaugesPerDescriptor*descriptors); used < need {
		return Equation{}, tooFew(used, need)
	}
	m, err := regional.Regress(y, x, false)
	if err != nil {
		return Equation{}, err
	}
	e := Equation{Events: m.N, R2: m.R2, StandardError: m.StandardError, LeaveOneOut: m.LeaveOneOut}
	for i, p := range by {
		e.Terms = append(e.Terms, Term{Predictor: p, Coefficient: m.Coefficients[i], T: m.T[i], Least: m.Ranges[i][0], Greatest: m.Ranges[i][1]})
	}
	return e, nil
}
