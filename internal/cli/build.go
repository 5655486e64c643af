package cli

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/floodmap"
	"github.com/isoyeta/isoyeta/internal/atlas/mapping"
	"github.com/isoyeta/isoyeta/internal/atlas/rainmap"
	"github.com/isoyeta/isoyeta/internal/atlas/values"
	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/network/rain"
	"github.com/isoyeta/isoyeta/internal/network/river"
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
	return "The Kriging flags apply to --values.\n\nExamples:\n\n\tisoyeta build --rain downloads/ -o sinaloa.atlas\n" +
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
			Tables: rainfall.TableOptions{Factor: rainfall.Factor(cmd.IntervalFactor), PowerLaw: cmd.PowerLaw},
		},
	}
	if in.DroughtYear, err = startMonth(cmd.StartMonth); err != nil {
		return err
	}
	if len(in.Paths()) == 0 {
		return usageError("there is nothing to build; give --rain, --flow, --regions or --values")
	}
	for _, output := range []string{cmd.Output, cmd.Report} {
		if err := keepInputs(output, slices.Concat(in.Paths(), cmd.Stations, []string{cmd.Mask.Mask})...); err != nil {
			return err
		}
	}
	bar := &progress{console: c}
	job := &mapping.Job{Strict: cmd.Strict, Progress: bar.step}
	if job.Points, err = cmd.Points.geographic(); err != nil {
		return err
	}
	if job.Mask, err = cmd.Mask.choice(job.Points); err != nil {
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
	c.summarise(job.Report)
	if cmd.Report != "" {
		if err := c.writeFile(cmd.Report, func(f *os.File) error { return reportTable(job.Report).writeCSV(f) }); err != nil {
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
func (c *console) summarise(report mapping.Report) {
	used := map[string]bool{} // a river gauge may serve both floods and droughts
	for _, e := range report {
		if e.Status == mapping.Used && e.IsLayer() {
			c.notef("%s", printable(e.String()))
		} else if e.Status == mapping.Used {
			used[e.File+e.Subject] = true
		}
	}
	counts := map[mapping.Status]int{}
	for _, status := range []mapping.Status{mapping.SetAside, mapping.Flagged} {
		for _, e := range report {
			if e.Status == status {
				if counts[status]++; counts[status] <= shownFindings {
					c.notef("%s: %s", status, printable(e.String()))
				}
			}
		}
	}
	if len(used) > 0 {
		c.notef("stations used: %d; set aside: %d; flags: %d", len(used), counts[mapping.SetAside], counts[mapping.Flagged])
	}
	if max(counts[mapping.SetAside], counts[mapping.Flagged]) > shownFindings {
		c.notef("not all are shown: --report FILE.csv, or \"isoyeta info --report\", gives every one")
	}
}

func reportTable(report mapping.Report) table {
	t := table{{"status", "file", "line", "subject", "reason"}}
	for _, e := range report {
		line := ""
		if e.Line > 0 {
			line = strconv.Itoa(e.Line)
		}
		t.add(string(e.Status), e.File, line, e.Subject, e.Reason)
	}
	return t
}

// progress shows a bar on a terminal, and one line for each stage elsewhere.
type progress struct {
	*console
	stage string
	bar   *progressbar.ProgressBar
}

func (p *progress) step(stage string, done, total int) {
	if stage != p.stage {
		p.finish()
		p.stage = stage
		if !p.onTerminal() {
			fmt.Fprintf(p.log, "%s…\n", stage)
			return
		}
		if total == 0 {
			total = -1 // a spinner
		}
		p.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(p.log), progressbar.OptionSetDescription(stage),
			progressbar.OptionShowCount(), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	}
	if p.bar != nil {
		_ = p.bar.Set(done) // a bar that cannot be drawn is no reason to stop
	}
}

func (p *progress) onTerminal() bool {
	if f, ok := p.log.(*os.File); ok {
		info, err := f.Stat()
		return err == nil && info.Mode()&os.ModeCharDevice != 0
	}
	return false
}

func (p *progress) finish() {
	if p.bar != nil {
		_ = p.bar.Finish()
		p.bar = nil
	}
}
