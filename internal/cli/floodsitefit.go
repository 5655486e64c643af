package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/demo"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/hydrograph"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/network/river"
	"github.com/isoyeta/isoyeta/internal/records"
	"github.com/isoyeta/isoyeta/internal/records/flowfile"
)

type floodSiteFitFlags struct {
	Distribution     string   `group:"Fitting equations" placeholder:"NAME" help:"Law of the growth curve, as in gev or gumbel. Default: the least standard error."`
	Estimator        string   `group:"Fitting equations" enum:",lmoments,moments,ml,any" default:"" placeholder:"NAME" help:"lmoments (the default), moments, ml or any."`
	IncludeRegulated bool     `group:"Fitting equations" help:"Keep the gauges marked as regulated."`
	Gauges           []string `group:"Fitting equations" placeholder:"ID" help:"Use only these gauges, by id or name."`
	Exclude          []string `group:"Fitting equations" placeholder:"ID" help:"Leave these gauges out."`
}

func (f floodSiteFitFlags) given() bool {
	return f.Distribution != "" || f.Estimator != "" || f.IncludeRegulated || f.Gauges != nil || f.Exclude != nil
}

// chosen applies --gauges and --exclude.
func (f floodSiteFitFlags) chosen(all []river.Gauge) ([]river.Gauge, error) {
	among := func(g river.Gauge, names ...string) bool {
		return slices.ContainsFunc(names, func(name string) bool {
			return records.StationKey(name) == records.StationKey(g.ID) || g.Name != "" && records.Fold(name) == records.Fold(g.Name)
		})
	}
	for _, name := range slices.Concat(f.Gauges, f.Exclude) {
		if !slices.ContainsFunc(all, func(g river.Gauge) bool { return among(g, name) }) {
			return nil, usageError(fmt.Sprintf("no gauge with flows has the id or name %q", name))
		}
	}
	return slices.DeleteFunc(all, func(g river.Gauge) bool { return among(g, f.Exclude...) || f.Gauges != nil && !among(g, f.Gauges...) }), nil
}

func (r *floodSiteResult) warnf(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// fit gives the result the equations of the user's gauges.
func (cmd *floodSiteCommand) fit(c *console, r *floodSiteResult) error {
	family := frequency.Family(strings.ReplaceAll(strings.ToLower(cmd.Fit.Distribution), "-", "_"))
	if family != "" && !slices.Contains(frequency.Families(), family) {
		return usageError(fmt.Sprintf("--distribution: %q is not one of %v", cmd.Fit.Distribution, frequency.Families()))
	}
	region, err := cmd.readRegion(c, r)
	if err != nil {
		return err
	}
	var series []regional.Series
	for _, g := range region {
		series, r.Gauges = append(series, g.Peaks()), append(r.Gauges, g.ID)
	}
	growth, err := regional.FitGrowth(series, family, cmd.Fit.Estimator)
	if err != nil {
		return err
	}
	for _, flag := range growth.Fit.Flags {
		r.warnf("growth curve: %s", flag)
	}
	r.Source = "fitted"
	if r.Equations, err = hydrograph.Fit(region, growth.Fit); err != nil {
		return err
	}
	r.testHomogeneity(series)
	return nil
}

// readRegion returns the gauges that can take part, and warns of each that cannot.
func (cmd *floodSiteCommand) readRegion(c *console, r *floodSiteResult) ([]hydrograph.Gauged, error) {
	read, err := cmd.Flows.read(c, cmd.Paths, demo.Floods)
	if err != nil {
		return nil, err
	}
	r.Warnings = append(r.Warnings, read.warnings...)
	descriptors, err := river.ReadDescriptors(read.job, read.files)
	if err != nil {
		return nil, err
	}
	chosen, err := cmd.Fit.chosen(read.gauges)
	if err != nil {
		return nil, err
	}
	var region []hydrograph.Gauged
	var used []river.Gauge
	for _, g := range chosen {
		gauged, err := cmd.gauged(r, g, descriptors)
		if err != nil {
			r.warnf("gauge %s is set aside: %v", g.ID, err)
			continue
		}
		region, used = append(region, gauged), append(used, g)
		r.dailyMeans = r.dailyMeans || g.DailyMeans
	}
	if len(region) < regional.MinGauges {
		return nil, fmt.Errorf("regional equations need %d gauges with an area and %d years of daily flows or flood events, and the files give %d. "+
			`For annual peaks alone use "flood region"; for one gauge, "flood gauge"`, regional.MinGauges, regional.MinYears, len(region))
	}
	r.Flows = dailyMeansNote(used) + floodSiteNoBaseFlow
	return region, nil
}

// gauged returns a gauge's basin and events, or why it cannot take part.
func (cmd *floodSiteCommand) gauged(r *floodSiteResult, g river.Gauge, descriptors river.Descriptors) (hydrograph.Gauged, error) {
	gauged := hydrograph.Gauged{ID: g.ID, Basin: hydrograph.Basin{}}
	events := g.FloodEvents()
	switch {
	case len(events) == 0:
		return gauged, errors.New("it has no flood events, from a table or from daily flows")
	case slices.Contains(g.Flags, flowfile.FlagRegulated) && !cmd.Fit.IncludeRegulated:
		return gauged, errors.New("it is regulated; --include-regulated keeps it")
	case math.IsNaN(g.AreaKM2):
		return gauged, errors.New("it has no drainage area; give one with --stations")
	}
	for _, p := range hydrograph.Descriptors() {
		if v := descriptors.Value(g.ID, string(p)); !math.IsNaN(v) {
			gauged.Basin[p] = v
		}
	}
	gauged.Basin[hydrograph.Area] = g.AreaKM2
	for _, e := range events {
		if e.PeakM3S >= 0 {
			gauged.Events = append(gauged.Events, e.Features)
		}
	}
	if g.Events == nil {
		_, skipped := g.DailyFlows().Events()
		for _, year := range skipped {
			r.warnf("gauge %s: %d gives no event: %s", g.ID, year.Year, year.Reason)
		}
	}
	if lost := len(events) - len(gauged.Events); lost > 0 {
		r.warnf("gauge %s: %d of its %d events are set aside for want of a direct peak", g.ID, lost, len(events))
	}
	return gauged, gauged.Peaks().Check()
}

func (r *floodSiteResult) testHomogeneity(series []regional.Series) {
	h, err := regional.Langbein(series)
	if err != nil {
		r.warnf("the gauges were not tested for homogeneity: %v", err)
		return
	}
	r.Homogeneity = &h
	r.Warnings = append(r.Warnings, locale.All(h.Warnings, locale.English)...)
	if h.Homogeneous {
		return
	}
	remedy := `see "flood region"`
	if len(h.Responsible) > 0 {
		remedy = "they pass without " + strings.Join(h.Responsible, ", ")
	}
	r.warnf("the gauges' direct peaks fail the Langbein test of homogeneity (χ² %.1f against %.1f); %s", h.ChiSquare, h.Critical, remedy)
}
