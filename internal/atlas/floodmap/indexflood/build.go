package indexflood

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/atlas/mapping"
	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/flood"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/network/river"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/kriging"
)

const (
	pivotYears  = 10 // the rarest flood that short records still estimate well
	leastGrowth = 0.02
	leastEvents = 3 // for a gauge's mean shape

	// Mean floods grow with about this power of area in most regional studies. It stands in
	// where the gauges' areas are too alike to give a better one.
	usualExponent, usualExponentSD = 0.75, 0.25
)

// Build maps the gauges that have annual peaks. With too few it returns nil.
func Build(ctx context.Context, job *mapping.Job, all []river.Gauge, regionOf map[string]string, periods hydro.Periods) (*Data, error) {
	d := &Data{Regions: map[string]region{}}
	var curves []layer.Curve
	var peaks [][]float64
	byRegion := map[string][]river.Gauge{}
	for _, g := range all {
		if g.Peaks == nil {
			continue
		}
		growth, err := growthOf(g, periods, &job.Notes)
		if err == nil {
			if byRegion[regionOf[g.ID]] = append(byRegion[regionOf[g.ID]], g); g.Regulated() {
				err = note.Errorf("its river is regulated")
			}
		}
		if err != nil {
			job.Notes.Add(g.Notef(note.LeftOut, "left out of the T-year flood maps: %v", err))
			continue
		}
		b := basin{g.ID, g.Name, *g.Place(), g.AreaKM2, len(g.Peaks), g.Series().Mean(), g.DailyMeans, regionOf[g.ID]}
		d.Basins, curves = append(d.Basins, b), append(curves, layer.Curve{Name: b.ID, At: b.At, Years: float64(b.Years), Values: growth})
		peaks = append(peaks, g.Series().Values)
	}
	if len(curves) < regional.MinGauges {
		if len(byRegion) > 0 {
			job.Notes.Add(note.NotComputed.Notef("not made: it needs %d unregulated gauges with annual peaks, and there are %d", regional.MinGauges, len(curves)).
				About(note.Layer, growthID))
		}
		return nil, nil
	}
	for _, id := range slices.Sorted(maps.Keys(byRegion)) {
		d.Regions[id] = newRegion(byRegion[id], &job.Notes)
		if failure, failed := d.Regions[id].failure(); failed {
			job.Notes.Add(note.Inhomogeneous.Of(failure).About(note.Layer, growthID))
		}
	}
	var err error
	if d.Growth, err = job.Family(ctx, growthID, periods, pivotYears, curves); err != nil {
		return nil, err
	}
	if err = d.mapIndex(ctx, job); err == nil {
		d.setMargins(peaks)
	}
	return d, err
}

// setMargins takes each basin's annual peaks.
func (d *Data) setMargins(peaks [][]float64) {
	scaled := make([][]float64, len(d.Growth.Curves))
	for i, b := range d.Basins {
		merged := layer.SamePlace(d.Growth.Curves, b.At)
		for _, peak := range peaks[i] {
			scaled[merged] = append(scaled[merged], peak/d.Area.factor(b.AreaKM2))
		}
	}
	d.Growth.SetMargins(d.Index, scaled)
}

// growthOf returns a gauge's quantiles over its mean.
func growthOf(g river.Gauge, periods hydro.Periods, notes *note.List) ([]float64, error) {
	s := g.Series()
	if err := s.Check(); err != nil {
		return nil, err
	}
	fit := frequency.FitPair(frequency.GEVByLMoments, regional.Pool([]regional.Series{s}))
	if !fit.Applicable() {
		return nil, note.Errorf("no GEV law fits its peaks: %s", fit.NotApplicable)
	}
	for _, flag := range fit.Flags {
		notes.Add(g.Notef(note.DoubtfulFit, "%s: %s", locale.T("growth curve"), flag))
	}
	return hydro.Tabulate(periods, func(T hydro.ReturnPeriod) float64 { return max(fit.At(T), leastGrowth) }), nil
}

func (d *Data) mapIndex(ctx context.Context, job *mapping.Job) (err error) {
	if d.Area = fitAreaLaw(d.Basins); d.Area.Assumed {
		job.Notes.Add(note.Assumed.Notef("the gauges do not show how floods grow with area, so the power %g is assumed", usualExponent).
			About(note.Layer, indexID))
	}
	var indices []layer.Curve
	for _, b := range d.Basins {
		indices = append(indices, layer.Curve{Name: b.ID, At: b.At, Years: float64(b.Years), Values: []float64{b.MeanM3S / d.Area.factor(b.AreaKM2)}})
	}
	if d.Index, err = layer.Krige(ctx, layer.Samples(layer.MergeNear(indices), 0), kriging.Options{Transform: kriging.TransformLog, KeepOutliers: job.KeepOutliers}); err != nil {
		return note.Errorf("layer %s: %v", indexID, err)
	}
	job.Kriged("", indexID, d.Index)
	return nil
}

func fitAreaLaw(basins []basin) areaLaw {
	var areas, means []float64
	for _, b := range basins {
		areas, means = append(areas, b.AreaKM2), append(means, b.MeanM3S)
	}
	middle, spread := stat.MeanStdDev(regional.Logs(areas), nil)
	law := areaLaw{usualExponent, usualExponentSD, true, math.Exp(middle)}
	fit, err := regional.FitPowerLaw(areas, means)
	if sd := fit.StandardError / (spread * math.Sqrt(float64(len(areas)-1))); err == nil && sd < law.SD && math.Abs(fit.Exponent-usualExponent) < 2*law.SD {
		law.Exponent, law.SD, law.Assumed = fit.Exponent, sd, false
	}
	return law
}

func newRegion(all []river.Gauge, notes *note.List) region {
	mapped := slices.DeleteFunc(slices.Clone(all), river.Gauge.Regulated)
	r := region{Gauges: len(mapped), All: langbein(all, notes), Shape: fitShape(mapped, notes)}
	if len(mapped) < len(all) {
		r.Mapped = langbein(mapped, notes)
	}
	for _, g := range mapped {
		r.Years, r.SmallestKM2, r.LargestKM2 = r.Years+len(g.Peaks), min(cmp.Or(r.SmallestKM2, g.AreaKM2), g.AreaKM2), max(r.LargestKM2, g.AreaKM2)
	}
	return r
}

func langbein(tested []river.Gauge, notes *note.List) *Test {
	var series []regional.Series
	for _, g := range tested {
		series = append(series, g.Series())
	}
	h, err := regional.Langbein(series)
	if err != nil { // too few gauges
		return nil
	}
	for _, n := range h.Notes {
		notes.Add(n.About(note.Layer, growthID))
	}
	return &Test{len(series), output.Round(h.ChiSquare), output.Round(h.Critical), h.Homogeneous, append([]string{}, h.Responsible...)}
}

// fitShape relates the gauges' mean events to their areas. With too few it returns nil.
func fitShape(mapped []river.Gauge, notes *note.List) *shape {
	var areas, riseHM3, fallHM3, riseDays, fallDays []float64
	for _, g := range mapped {
		events := slices.DeleteFunc(g.FloodEvents(notes), func(e flood.Event) bool { return !(e.PeakM3S*e.RiseHM3*e.FallHM3*e.RiseDays*e.FallDays > 0) })
		if len(events) < leastEvents {
			continue
		}
		// Weighted by peak, so that the large floods, which a design is for, set the shape.
		var peak, rise, fall, up, down float64
		for _, e := range events {
			peak, rise, fall, up, down = peak+e.PeakM3S, rise+e.RiseHM3, fall+e.FallHM3, up+e.PeakM3S*e.RiseDays, down+e.PeakM3S*e.FallDays
		}
		areas, riseHM3, fallHM3 = append(areas, g.AreaKM2), append(riseHM3, rise/peak), append(fallHM3, fall/peak)
		riseDays, fallDays = append(riseDays, up/peak), append(fallDays, down/peak)
	}
	var laws [4]regional.PowerLaw
	for i, values := range [][]float64{riseHM3, fallHM3, riseDays, fallDays} {
		var err error
		if laws[i], err = regional.FitPowerLaw(areas, values); err != nil {
			return nil
		}
	}
	return &shape{laws[0], laws[1], laws[2], laws[3]}
}
