package cli

import (
	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/intake"
	"github.com/isoyeta/isoyeta/internal/atlas/values"
	"github.com/isoyeta/isoyeta/internal/locale"
)

type buildCommand struct {
	Output  string       `short:"o" required:"" placeholder:"FILE.atlas" help:"The atlas to write."`
	Values  []string     `sep:"none" placeholder:"FILE" help:"A point table; each numeric column becomes a layer. Repeatable."`
	Value   []string     `sep:"none" placeholder:"COLUMN" help:"Map only this column of --values. Repeatable."`
	Title   string       `help:"Name of the atlas."`
	Source  []string     `sep:"none" placeholder:"CREDIT" help:"A credit to show with the maps. Repeatable."`
	Mask    maskFlags    `embed:""`
	Points  pointFlags   `embed:""`
	Kriging krigingFlags `embed:""`
}

func (buildCommand) Help() string {
	return "Example:\n\n\tisoyeta build --values stations.csv -o region.atlas"
}

func (cmd *buildCommand) Run(c *console) (err error) {
	if len(cmd.Values) == 0 {
		return usageError("there is nothing to build; give --values")
	}
	if err := keepInputs(cmd.Output, append(cmd.Values, cmd.Mask.Mask)...); err != nil {
		return err
	}
	job := &intake.Job{}
	if job.Points, err = cmd.Points.geographic(); err != nil {
		return err
	}
	if job.Mask, err = cmd.Mask.choice(job.Points.CRS); err != nil {
		return err
	}
	in := atlas.Input{Title: locale.Plain(cmd.Title), Sources: cmd.Source, Values: values.Input{Paths: cmd.Values, Columns: cmd.Value}}
	if in.Values.Kriging, err = cmd.Kriging.options(job.Points.CRS); err != nil {
		return err
	}
	data, err := atlas.Build(c.ctx, job, in)
	for _, e := range job.Report {
		if e.Status == intake.Used {
			c.notef("%s", printable(e.String()))
		}
	}
	c.warn(job.Report.Warnings()...)
	if err != nil {
		return err
	}
	return c.writeBytes(cmd.Output, data)
}
