package cli

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/atlas/mapping"
	"github.com/isoyeta/isoyeta/internal/chart"
	"github.com/isoyeta/isoyeta/internal/hydro/envelope"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/network/river"
)

type envelopeCommand struct {
	Paths        []string   `arg:"" optional:"" name:"floods" help:"Files or folders of record floods, annual peaks, flood quantiles or daily flows."`
	Area         *float64   `placeholder:"KM2" help:"Drainage area of a site; adds each curve's flood there."`
	ReturnPeriod []float64  `placeholder:"YEARS" help:"Return periods, as in 10,100. Default: 10,100,1000."`
	Horizon      *int       `placeholder:"YEAR" help:"Year of the trend scenarios, at most 100 after the last flood. Default: 2050."`
	Published    string     `placeholder:"REGION" help:"Look up Mexico's published coefficients by hydrologic region number or by name, in place of a file."`
	Output       string     `short:"o" placeholder:"FILE" help:"Draw the log-log chart, as .svg or .png."`
	Format       formatFlag `embed:""`
	Stations     []string   `group:"Reading floods" sep:"none" placeholder:"FILE" help:"A list of gauges with the drainage areas that the floods lack."`
	FlowUnit     string     `group:"Reading floods" enum:",m3s,cfs" default:"" placeholder:"UNIT" help:"m3s or cfs, where a file does not say."`
	FlowColumn   string     `group:"Reading floods" placeholder:"COLUMN" help:"The column of flow, if it cannot be told."`
	Points       pointFlags `embed:""`
}

func (envelopeCommand) Help() string {
	return "An envelope is the curve of peak flow against drainage area that no recorded flood exceeds. It is for screening. " +
		"Dated floods add its history; annual peaks add trend scenarios, Gumbel fits and envelopes by return period.\n\n" +
		"Example:\n\n\tisoyeta envelope floods.csv --area 500 -o envelope.svg\n\tisoyeta envelope --published 10 --area 500"
}

const defaultHorizon = 2050

func (cmd *envelopeCommand) Run(c *console) error {
	if err := cmd.check(); err != nil {
		return err
	}
	r := &envelopeResult{AreaKM2: cmd.Area, Lacking: []lackingAnalysis{}}
	r.warnf("an envelope has no return period and is no physical limit; use it for screening, not for design")
	if cmd.Published != "" {
		if err := r.lookUp(cmd.Published); err != nil {
			return err
		}
	} else if err := cmd.analyse(c, r); err != nil {
		return err
	}
	c.warn(r.Warnings...)
	if err := c.writeChart(cmd.Output, cmd.plot(r)); err != nil {
		return err
	}
	switch cmd.Format.Format {
	case "json":
		return printJSON(c.out, r)
	case "csv":
		return r.longTable().writeCSV(c.out)
	}
	return r.writeText(c.out)
}

func (cmd *envelopeCommand) check() error {
	if (len(cmd.Paths) == 0) == (cmd.Published == "") {
		return usageError("give either a file of floods or --published with a region's number or name")
	}
	if cmd.Published != "" && (cmd.ReturnPeriod != nil || cmd.Horizon != nil) {
		return usageError("--return-period and --horizon need a file of floods; a published coefficient has neither")
	}
	if cmd.Area != nil {
		if err := envelope.CheckArea(*cmd.Area); err != nil {
			return usageError("--area: " + err.Error())
		}
	}
	if len(cmd.ReturnPeriod) == 0 {
		cmd.ReturnPeriod = []float64{10, 100, 1000}
	}
	if err := checkReturnPeriods(cmd.ReturnPeriod); err != nil {
		return err
	}
	return keepInputs(cmd.Output, slices.Concat(cmd.Paths, cmd.Stations)...)
}

func (cmd *envelopeCommand) analyse(c *console, r *envelopeResult) error {
	opt, err := cmd.Points.options()
	if err != nil {
		return err
	}
	job := &mapping.Job{Points: opt, Strict: true}
	if err := job.ReadStations(cmd.Stations); err != nil {
		return err
	}
	read, err := river.Read(c.ctx, job, river.Input{Paths: cmd.Paths, Unit: cmd.FlowUnit, Column: cmd.FlowColumn})
	if err != nil {
		return err
	}
	if err := refuseImpossible(job.Report, read); err != nil {
		return err
	}
	// A file's own flags stay in the gauges' JSON, and are warned of where they control an envelope.
	remarks := slices.DeleteFunc(job.Report, func(e mapping.Entry) bool { return strings.HasPrefix(e.Reason, "marked ") }).Warnings()
	r.Warnings, r.ReturnPeriods = append(r.Warnings, remarks...), cmd.ReturnPeriod
	if err = r.analyse(read, cmd.Horizon); err != nil {
		c.warn(remarks...)
	}
	return err
}

// refuseImpossible stops at an area or flood of zero or less, which the reader only
// sets aside: the mistyped row may be the one that sets the envelope. A negative day
// of a daily record is only a gap.
func refuseImpossible(report mapping.Report, read []river.Gauge) error {
	daily := map[string]bool{}
	for _, g := range read {
		if g.Daily != nil {
			daily[filepath.Base(g.Source)] = true
		}
	}
	for _, e := range report {
		if strings.Contains(e.Reason, "must be positive") || strings.Contains(e.Reason, "flow is negative") && !daily[e.File] {
			e.Reason = strings.TrimPrefix(e.Reason, "set aside: ")
			return fmt.Errorf("%s; correct or remove the row", printable(e.String()))
		}
	}
	return nil
}

// plot shows the observed envelopes; without record floods, those of the longest return period.
func (cmd *envelopeCommand) plot(r *envelopeResult) chart.Chart {
	var curves []chart.EnvelopeCurve
	var floods []envelope.Flood
	title, shown := "Published flood envelopes", r.Envelopes
	if len(cmd.Paths) > 0 {
		title = "Flood envelopes: " + filepath.Base(cmd.Paths[0])
	}
	if len(cmd.Paths) > 1 {
		title += " and others"
	}
	if len(shown) > 0 {
		for _, g := range r.Gauges {
			if g.Record != nil {
				floods = append(floods, *g.Record)
			}
		}
	} else if len(r.ByReturnPeriod) > 0 {
		longest := 0.0
		for _, e := range r.ByReturnPeriod {
			longest = max(longest, e.ReturnPeriod)
		}
		shown = slices.DeleteFunc(slices.Clone(r.ByReturnPeriod), func(e siteEnvelope) bool { return e.ReturnPeriod != longest })
		title, floods = fmt.Sprintf("%s, %g-year floods", title, longest), r.floodsOf(longest)
	}
	for _, e := range shown {
		curves = append(curves, chart.EnvelopeCurve{Name: e.Formula.Name() + " " + rounded(e.Control.Coefficient), Flood: e.Flood})
	}
	if r.Matthai != nil {
		curves = append(curves, chart.EnvelopeCurve{Name: "Matthai", Flood: r.Matthai.Flood})
	}
	if r.Crippen != nil {
		curves = append(curves, chart.EnvelopeCurve{Name: "Crippen", Flood: r.Crippen.Flood})
	}
	for _, p := range r.Published {
		curves = append(curves, chart.EnvelopeCurve{
			Name:  fmt.Sprintf("%s: %s %g", p.label(), p.Formula.Name(), p.Coefficient),
			Flood: func(area float64) float64 { return p.Formula.Flood(p.Coefficient, area) },
		})
	}
	site := 0.0
	if cmd.Area != nil {
		site = *cmd.Area
	}
	return chart.Envelopes(title, floods, curves, site, locale.English)
}
