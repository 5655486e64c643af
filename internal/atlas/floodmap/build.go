package floodmap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/isoyeta/isoyeta/internal/atlas/floodmap/indexflood"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/atlas/mapping"
	"github.com/isoyeta/isoyeta/internal/hydro/envelope"
	"github.com/isoyeta/isoyeta/internal/network/river"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/internal/records/flowfile"
)

// Input names the flow records and the regions.
type Input struct {
	river.Input
	Regions  string // a polygon file; without it, outlines are drawn around the gauges
	RegionID string // the attribute that names a region, if it cannot be told
}

const (
	leastPeaks   = 5  // for a Gumbel fit
	shortRecord  = 10 // years
	assumedYears = 20 // where the length of a record is not stated
	// A Gumbel law can put frequent floods below zero; they are held to this share of the rarest.
	leastFloodShare = 0.005
)

// Build maps the gauges that have floods, and the regions. With neither it returns nil.
func Build(ctx context.Context, job *mapping.Job, in Input, read []river.Gauge) (*Data, error) {
	d := &Data{}
	admitted := d.admit(job, read)
	if admitted == nil && in.Regions == "" {
		return nil, nil
	}
	if err := d.addRegions(job, in); err != nil {
		return nil, err
	}
	placed := make([]indexflood.Gauge, len(admitted))
	for i, g := range admitted {
		placed[i] = indexflood.Gauge{Gauge: g, Region: d.Gauges[i].Region}
	}
	err := d.mapCoefficient(ctx, job)
	if err == nil {
		d.IndexFlood, err = indexflood.Build(ctx, job, placed, returnPeriods)
	}
	return d, err
}

// admit adds the usable gauges, and returns their records in the same order.
func (d *Data) admit(job *mapping.Job, read []river.Gauge) (admitted []river.Gauge) {
	for _, from := range read {
		if !from.HasFloods() && from.DroughtLevels() != nil {
			continue // the drought maps report on it
		}
		entry := mapping.Entry{Status: mapping.SetAside, File: from.Source, Subject: "gauge " + from.ID}
		g, err := newGauge(from)
		if err != nil {
			entry.Reason = err.Error()
			job.Report.Add(entry)
			continue
		}
		entry.Status, entry.Reason = mapping.Used, "for its record flood and its T-year floods"
		if g.Floods == nil {
			entry.Reason = "for its record flood"
		} else if g.Record == 0 {
			entry.Reason = "for its T-year floods"
		}
		job.Report.Add(entry)
		if n := len(from.Peaks); n >= leastPeaks && n < shortRecord && len(from.Quantiles) < 2 {
			entry.Status, entry.Reason = mapping.Flagged, fmt.Sprintf("its T-year floods rest on only %d years", n)
			job.Report.Add(entry)
		}
		d.Gauges, admitted = append(d.Gauges, g), append(admitted, from)
	}
	return admitted
}

func newGauge(from river.Gauge) (gauge, error) {
	g := gauge{
		ID: from.ID, Name: from.Name, At: from.At, AreaKM2: from.AreaKM2, Years: max(from.Years, len(from.Peaks)),
		Source: from.RecordSource, DailyMeans: from.DailyMeans, Flags: from.Flags, Floods: floodsOf(from.Record),
	}
	if largest, ok := from.Largest(); ok {
		g.Record, g.RecordYear = largest.M3S, largest.Year
	}
	switch {
	case !from.Located:
		return g, errors.New("it has no position; give one with --stations")
	case !output.Number(g.AreaKM2).Known():
		return g, errors.New("it has no drainage area; give one with --stations")
	case g.Floods == nil:
		return g, envelope.Check(g.Record, g.AreaKM2)
	}
	return g, envelope.Check(max(g.Record, slices.Max(g.Floods)), g.AreaKM2)
}

// floodsOf returns the floods of returnPeriods, from published quantiles or else from a Gumbel fit.
func floodsOf(r flowfile.Record) []float64 {
	var quantile func(float64) float64
	if len(r.Quantiles) >= 2 {
		var periods, floods []float64
		for _, q := range slices.SortedFunc(slices.Values(r.Quantiles), func(a, b flowfile.Quantile) int { return cmp.Compare(a.ReturnPeriod, b.ReturnPeriod) }) {
			periods, floods = append(periods, q.ReturnPeriod), append(floods, q.M3S)
		}
		quantile = func(period float64) float64 { return onGumbelPaper(periods, floods, period) }
	} else {
		var peaks []float64
		for _, p := range r.Peaks {
			peaks = append(peaks, p.M3S)
		}
		fit, err := envelope.FitGumbel(peaks)
		if err != nil || len(peaks) < leastPeaks {
			return nil
		}
		quantile = fit.Quantile
	}
	least := leastFloodShare * quantile(slices.Max(returnPeriods))
	if !(least > 0) {
		return nil
	}
	floods := make([]float64, len(returnPeriods))
	for i, period := range returnPeriods {
		floods[i] = max(quantile(period), least)
		least = floods[i]
	}
	return floods
}

// mapCoefficient kriges the Creager coefficient of the T-year floods of unregulated rivers.
func (d *Data) mapCoefficient(ctx context.Context, job *mapping.Job) (err error) {
	var curves []layer.Curve
	for _, g := range d.Gauges {
		c := layer.Curve{Name: g.ID, At: g.At, Years: float64(cmp.Or(g.Years, assumedYears))}
		for _, flood := range g.Floods {
			c.Values = append(c.Values, envelope.Creager.Coefficient(flood, g.AreaKM2))
		}
		if c.Values != nil && !slices.Contains(g.Flags, flowfile.FlagRegulated) {
			curves = append(curves, c)
		}
	}
	if curves == nil {
		return nil
	}
	d.Coefficient, err = job.Family(ctx, coefficientID, returnPeriods, 100, curves)
	return err
}
