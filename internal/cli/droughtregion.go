package cli

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/hydro/drought/region"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/internal/records"
	"github.com/isoyeta/isoyeta/internal/records/flowfile"
)

// maxDroughtCandidates bounds the subsets of three that are tried for each equation.
const maxDroughtCandidates = 20

type droughtRegionFlags struct {
	Exclude          []string `group:"Several gauges" placeholder:"ID" help:"Leave these gauges out."`
	IncludeRegulated bool     `group:"Several gauges" help:"Use the gauges marked regulated too."`
	Predictors       []string `group:"Several gauges" placeholder:"COLUMN" help:"Candidates of the regressions. Default: every descriptor that all the gauges have."`
	Groups           *int     `group:"Several gauges" placeholder:"N" help:"Use Ward's N groups of Andrews curves. Default: 2, if each gets 3 gauges."`
	GroupBy          []string `group:"Several gauges" placeholder:"COLUMN" help:"Descriptors of the curves, the most important first. Default: the predictors of the deficit."`
	GroupColumn      string   `group:"Several gauges" placeholder:"COLUMN" help:"Take the groups from this column of the gauge list. Default: homogeneous_group, group or grupo."`
	Assign           []string `group:"Several gauges" placeholder:"ID=GROUP" help:"Move gauges to other groups, or to new ones."`
	RegionChart      string   `group:"Several gauges" enum:",growth,area,andrews" default:"" placeholder:"NAME" help:"What -o draws: growth (the default), area or andrews."`

	Area      *float64 `group:"An ungauged basin" placeholder:"KM2" help:"Drainage area; adds the design droughts there."`
	Site      []string `group:"An ungauged basin" placeholder:"COLUMN=VALUE" help:"Its other descriptors, for the regressions and its group."`
	SiteGroup string   `group:"An ungauged basin" placeholder:"GROUP" help:"Its group. Default: that of the nearest curve, or else each in turn."`
}

// droughtRegionResult's lists by return period follow ReturnPeriods.
type droughtRegionResult struct {
	ReturnPeriods []float64                   `json:"return_periods"`
	Conditional   bool                        `json:"conditional"`
	StartMonth    time.Month                  `json:"start_month"`
	Units         map[drought.Variable]string `json:"units"`
	Gauges        []droughtRegionGauge        `json:"gauges"`
	Candidates    []string                    `json:"candidates"`
	Transforms    region.Transforms           `json:"descriptor_transforms"`
	Grouping      droughtGrouping             `json:"grouping"`
	Site          region.Basin                `json:"site,omitempty"`
	// EquationCandidates are the candidates that the site has, or all without a site.
	EquationCandidates []string              `json:"equation_candidates"`
	Levels             []*droughtRegionLevel `json:"levels"`
	Warnings           []string              `json:"warnings"`

	basins regionBasins
	used   []*regionGauge
	of     []region.Basin // by used gauge
}

type droughtRegionGauge struct {
	ID      string        `json:"id"`
	Name    string        `json:"name,omitempty"`
	AreaKM2 output.Number `json:"area_km2"`
	LeftOut string        `json:"left_out,omitempty"`
}

type droughtRegionLevel struct {
	Level      int                                  `json:"level_pct"`
	Thresholds map[string]output.Number             `json:"thresholds_m3s"`
	Refused    map[string]string                    `json:"refused"` // why a gauge has no series
	AtGauges   map[drought.Variable][]region.Record `json:"at_gauges"`
	Choices    []region.Choice                      `json:"predictors"`
	Groups     []droughtGroupFits                   `json:"groups"`

	study region.Study
}

type droughtGroupFits struct {
	Name string                                 `json:"name"`
	Fits []region.Fit                           `json:"fits"`
	Site map[drought.Variable][]region.Estimate `json:"site,omitempty"`
}

func (f droughtRegionFlags) run(c *console, read *flowRecords, o droughtOptions) error {
	r := &droughtRegionResult{
		ReturnPeriods: o.periods, Conditional: o.conditional,
		Units: map[drought.Variable]string{drought.Deficit: "1000 m³", drought.Duration: "days", drought.Timing: "day of the year"},
	}
	r.basins.Warnings = append([]string{}, read.warnings...)
	err := f.analyse(c, read, o, r)
	r.Warnings = r.basins.Warnings
	c.warn(r.Warnings...)
	if err != nil {
		return err
	}
	if o.output != "" {
		plot, err := f.plot(r)
		if err != nil {
			return err
		}
		if err := c.writeChart(o.output, plot); err != nil {
			return err
		}
	}
	switch o.format.Format {
	case "json":
		return printJSON(c.out, r)
	case "csv":
		return r.longTable().writeCSV(c.out)
	}
	return r.writeText(c.out)
}

func (f droughtRegionFlags) analyse(c *console, read *flowRecords, o droughtOptions, r *droughtRegionResult) error {
	if err := r.basins.readDescriptors(read); err != nil {
		return err
	}
	if err := r.basins.readSite(f.Area, f.Site); err != nil {
		return err
	}
	if err := f.chooseGauges(read, r); err != nil {
		return err
	}
	if err := f.describeBasins(r); err != nil {
		return err
	}
	r.StartMonth = o.rules.StartMonth
	if !slices.ContainsFunc(r.used, func(g *regionGauge) bool { return g.source.Daily != nil }) {
		r.StartMonth = max(time.January, r.used[0].source.DroughtYears[0].StartMonth)
	}
	for _, level := range o.levels {
		if err := c.ctx.Err(); err != nil {
			return err
		}
		r.fitGauges(level, o)
	}
	if !slices.ContainsFunc(r.Levels, func(l *droughtRegionLevel) bool { return len(l.Thresholds) > 0 }) {
		return errors.New("no gauge has a series of droughts")
	}
	if err := f.group(r, o.rules); err != nil {
		return err
	}
	for _, l := range r.Levels {
		for _, g := range r.Grouping.Groups {
			fits, err := l.study.Region(c.ctx, g.Gauges, r.EquationCandidates)
			if err != nil {
				return err
			}
			fitted := droughtGroupFits{Name: g.Name, Fits: fits}
			if r.Site != nil && (r.Grouping.SiteGroup == "" || r.Grouping.SiteGroup == g.Name) {
				fitted.Site = region.Estimates(fits, r.Site)
				r.doubtSite(l.Level, fitted)
			}
			l.Groups = append(l.Groups, fitted)
		}
	}
	return nil
}

func (f droughtRegionFlags) chooseGauges(read *flowRecords, r *droughtRegionResult) error {
	for _, g := range read.gauges {
		r.basins.Gauges = append(r.basins.Gauges, &regionGauge{ID: g.ID, Name: g.Name, AreaKM2: output.Number(g.AreaKM2), source: g})
	}
	excluded, err := r.basins.gaugeSet("--exclude", f.Exclude)
	if err != nil {
		return err
	}
	for _, g := range r.basins.Gauges {
		switch {
		case excluded[g]:
			g.LeftOut = "not chosen"
		case g.source.DroughtLevels() == nil:
			g.LeftOut = "it has neither daily flows nor a table of droughts"
		case slices.Contains(g.source.Flags, flowfile.FlagRegulated) && !f.IncludeRegulated:
			g.LeftOut = "it is regulated; --include-regulated keeps it"
		default:
			r.used = append(r.used, g)
		}
		if g.LeftOut != "" && !excluded[g] {
			r.basins.warnf("gauge %s is set aside: %s", g.ID, g.LeftOut)
		}
		r.Gauges = append(r.Gauges, droughtRegionGauge{g.ID, g.Name, g.AreaKM2, g.LeftOut})
	}
	if n := len(r.used); n == 0 || n > maxRegionGauges {
		return fmt.Errorf("a region takes 1 to %d gauges, and %d are left", maxRegionGauges, n)
	}
	return nil
}

func droughtHasWord(name, words string) bool {
	return slices.ContainsFunc(records.Words(name), func(w string) bool { return slices.Contains(strings.Fields(words), w) })
}

// describesBasin admits position, which floods do not: it tells when droughts come and how long they last.
func (f droughtRegionFlags) describesBasin(name string) bool {
	if records.Fold(name) == records.Fold(f.GroupColumn) || droughtHasWord(name, "group grupo level nivel count pooled q85 q90 q95") {
		return false
	}
	return regionDescribesBasin(name) || droughtHasWord(name, "lon lat longitude latitude latitud")
}

func (f droughtRegionFlags) describeBasins(r *droughtRegionResult) error {
	candidates, err := r.basins.candidates(f.Predictors, r.used, f.describesBasin)
	if err != nil {
		return err
	}
	if len(candidates) > maxDroughtCandidates {
		return usageError(fmt.Sprintf("the regressions take at most %d candidates, not %d; choose them with --predictors", maxDroughtCandidates, len(candidates)))
	}
	ofCurves, err := r.basins.columns("--group-by", f.GroupBy, r.used)
	if err != nil {
		return err
	}
	columns := slices.Concat(candidates, ofCurves)
	r.Transforms = region.NewTransforms(columns, func(name string) bool { return droughtHasWord(name, "order orden strahler") })
	for i, g := range r.used {
		basin := region.Basin{}
		if g.AreaKM2 > 0 {
			basin[region.Area] = float64(g.AreaKM2)
		}
		for _, c := range columns {
			basin[c.Name] = c.Values[i]
		}
		r.of = append(r.of, basin)
	}
	for _, c := range ofCurves {
		r.Grouping.Descriptors = append(r.Grouping.Descriptors, c.Name)
	}
	if len(r.basins.site) > 0 {
		r.Site = r.basins.site
	}
	r.Candidates, r.EquationCandidates = []string{}, []string{}
	for _, c := range candidates {
		r.Candidates = append(r.Candidates, c.Name)
		if _, given := r.Site[c.Name]; given || r.Site == nil {
			r.EquationCandidates = append(r.EquationCandidates, c.Name)
		}
	}
	if _, err := r.Transforms.Of(slices.Sorted(maps.Keys(r.Site)), r.Site); err != nil {
		return usageError("--site: " + printable(err.Error()))
	}
	return nil
}

// fitGauges adds a level, with each gauge's own fits and the predictors that suit them all.
func (r *droughtRegionResult) fitGauges(level int, o droughtOptions) {
	l := &droughtRegionLevel{Level: level, Thresholds: map[string]output.Number{}, Refused: map[string]string{}}
	var gauged []region.Gauge
	said := map[string][]string{} // the gauges of each warning
	for i, g := range r.used {
		series, err := g.source.Droughts(level, o.rules)
		if err != nil {
			l.Refused[g.ID], said[err.Error()] = err.Error(), append(said[err.Error()], g.ID)
			continue
		}
		l.Thresholds[g.ID] = output.Number(series.ThresholdM3S)
		series = region.CountFrom(r.StartMonth, series)
		gauged = append(gauged, region.Gauge{ID: g.ID, Basin: r.of[i], Series: series})
		own, err := drought.Analyse(series)
		if err != nil {
			own.Warnings = append(own.Warnings, err.Error())
		}
		for _, w := range slices.Concat(series.Warnings(), own.Warnings) {
			said[w] = append(said[w], g.ID)
		}
		if math.IsNaN(float64(g.AreaKM2)) && r.Site != nil {
			r.basins.warnf("gauge %s has no area, so the law of the mean deficit leaves it out", g.ID)
		}
	}
	for _, w := range slices.Sorted(maps.Keys(said)) {
		r.basins.warnf("Q%d at %s: %s", level, regionList(said[w]), w)
	}
	l.study = region.NewStudy(gauged, r.Transforms, o.periods, o.conditional)
	l.AtGauges = l.study.Records
	for _, v := range drought.Variables() {
		l.Choices = append(l.Choices, l.study.Choose(v, r.Candidates))
	}
	r.Levels = append(r.Levels, l)
}
