package cli

import (
	"os"
	"slices"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/floodmap"
	"github.com/isoyeta/isoyeta/internal/atlas/mapping"
	"github.com/isoyeta/isoyeta/internal/atlas/rainmap"
	"github.com/isoyeta/isoyeta/internal/atlas/values"
	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/network"
	"github.com/isoyeta/isoyeta/internal/network/rain"
	"github.com/isoyeta/isoyeta/internal/network/river"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
)

type buildCommand struct {
	Output   string   `short:"o" required:"" placeholder:"FILE.atlas" help:"The atlas to write."`
	Rain     []string `sep:"none" placeholder:"PATH" help:"Rain records: a file, folder or archive. Repeatable."`
	Flow     []string `sep:"none" placeholder:"PATH" help:"River-gauge records: a file, folder or archive. Repeatable."`
	Regions  string   `placeholder:"FILE" help:"Polygons of the regions that each get a flood envelope."`
	Stations []string `sep:"none" placeholder:"FILE" help:"A station list, for records that lack positions or areas. Repeatable."`
	Values   []string `sep:"none" placeholder:"FILE" help:"A point table; each numeric column becomes a layer. Repeatable."`
	Value    []string `sep:"none" placeholder:"COLUMN" help:"Map only this column of --values. Repeatable."`
	Title    string   `help:"Name of the atlas."`
	Source   []string `sep:"none" placeholder:"CREDIT" help:"A credit to show with the maps. Repeatable."`
	Strict   bool     `help:"Stop at a file that cannot be read."`
	Report   string   `placeholder:"FILE.csv" help:"Write what was used, flagged or set aside, and why."`

	Method         string `group:"Rainfall" enum:",regional,thesis" default:"" placeholder:"NAME" help:"regional (the default) pools the tail between stations; thesis fits each station alone."`
	RainUnit       string `group:"Rainfall" enum:",mm,in,tenths" default:"" placeholder:"UNIT" help:"mm, in or tenths (of mm), where the files do not say."`
	RainColumn     string `group:"Rainfall" placeholder:"NAME" help:"The column of rain, if it cannot be told."`
	IntervalFactor string `group:"Rainfall" enum:"fixed,by-duration,none" default:"fixed" help:"Correction for gauges read once a day: fixed (1.13), by-duration or none."`
	PowerLaw       bool   `group:"Rainfall" help:"Scale each station's 1-day depths by a power of duration; do not fit each duration."`

	FlowUnit   string `group:"Flows" enum:",m3s,cfs" default:"" placeholder:"UNIT" help:"m3s or cfs, where the files do not say."`
	FlowColumn string `group:"Flows" placeholder:"NAME" help:"The column of flow, if it cannot be told."`
	RegionID   string `name:"region-id" group:"Flows" placeholder:"NAME" help:"The attribute of --regions that identifies a region, if it cannot be told."`
	StartMonth string `group:"Flows" placeholder:"MONTH" help:"The month that starts a year of droughts, by name or number. Default: each gauge's wettest."`

	Mask    maskFlags    `embed:""`
	Points  pointFlags   `embed:""`
	Kriging krigingFlags `embed:""`
}

func (buildCommand) Help() string {
	return "The Kriging flags apply to --values, and --keep-outliers to all records.\n\nExamples:\n\n\tisoyeta build --rain downloads/ -o sinaloa.atlas\n" +
		"\tisoyeta build --rain daily.zip --stations catalogue.kmz -o city.atlas\n" +
		"\tisoyeta build --flow peaks.csv --regions basins.zip -o floods.atlas\n\tisoyeta build --values stations.csv -o region.atlas"
}

func (cmd *buildCommand) Run(c *console) (err error) {
	in := atlas.Input{
		Title: locale.Plain(cmd.Title), Sources: cmd.Source, Stations: cmd.Stations,
		Values: values.Input{Paths: cmd.Values, Columns: cmd.Value},
		Flow: floodmap.Input{
			Input:   river.Input{Paths: cmd.Flow, Unit: cmd.FlowUnit, Column: cmd.FlowColumn},
			Regions: cmd.Regions, RegionID: cmd.RegionID,
		},
		Rain: rainmap.Input{
			Input:  rain.Input{Paths: cmd.Rain, Unit: cmd.RainUnit, Column: cmd.RainColumn},
			Method: rainmap.Method(cmd.Method),
			Tables: rainfall.TableOptions{Factor: rainfall.Factor(cmd.IntervalFactor), PowerLaw: cmd.PowerLaw},
		},
	}
	if in.DroughtYear, err = river.ParseStartMonth(cmd.StartMonth); err != nil {
		return err
	}
	if len(in.Paths()) == 0 {
		return note.Usagef("there is nothing to build; give {rain}, {flow}, {regions} or {values}")
	}
	for _, path := range []string{cmd.Output, cmd.Report} {
		if err := checkPaths(path, slices.Concat(in.Paths(), cmd.Stations, []string{cmd.Mask.Mask})...); err != nil {
			return err
		}
	}
	bar := &progress{console: c}
	job := &mapping.Job{Intake: network.Intake{Strict: cmd.Strict, KeepOutliers: cmd.Kriging.KeepOutliers, Progress: bar.step}}
	if job.Points, err = cmd.Points.geographic(); err != nil {
		return err
	}
	if job.Mask, err = cmd.Mask.choice(job.Points, &job.Notes); err != nil {
		return err
	}
	if in.Values.Kriging, err = cmd.Kriging.options(job.Points.CRS); err != nil {
		return err
	}
	data, buildErr := atlas.Build(c.ctx, job, in)
	bar.finish()
	if err := c.ctx.Err(); err != nil { // half a report must not replace a whole one
		return err
	}
	report := job.Findings()
	c.summarise(report)
	if cmd.Report != "" {
		if err := c.writeFile(cmd.Report, func(f *os.File) error { return output.Write(f, mapping.Report(report), "csv", c.voice) }); err != nil {
			return err
		}
	}
	if buildErr != nil {
		return buildErr
	}
	return c.writeBytes(cmd.Output, data)
}

// shownFindings keeps a national build from flooding the terminal.
const shownFindings = 60

// summarise prints the layers' models, then what was set aside, then what was flagged.
func (c *console) summarise(report note.List) {
	byStatus, used := map[mapping.Status]note.List{}, map[[2]any]bool{} // a river gauge may serve both floods and droughts
	for _, n := range report {
		if status := mapping.StatusOf(n); status != mapping.Used {
			byStatus[status] = append(byStatus[status], n)
		} else if n.Subject.Kind == note.Layer {
			c.say(n.Message())
		} else {
			used[[2]any{n.File, n.Subject}] = true
		}
	}
	setAside, flagged := byStatus[mapping.SetAside].Collapsed(), byStatus[mapping.Flagged].Collapsed().Gravest()
	for _, n := range setAside[:min(len(setAside), shownFindings)] {
		c.say(locale.T("set aside: %s", n.Message()))
	}
	for _, n := range flagged[:min(len(flagged), shownFindings)] {
		c.say(locale.T("flagged: %s", n.Message()))
	}
	if len(used) > 0 {
		c.say(locale.T("stations used: %d; set aside: %d; flags: %d", len(used), len(byStatus[mapping.SetAside]), len(byStatus[mapping.Flagged])))
	}
	if max(len(setAside), len(flagged)) > shownFindings {
		c.say(locale.T("not all are shown: {report=FILE.csv}, or \"isoyeta info {report}\", gives every one"))
	}
}
