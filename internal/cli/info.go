package cli

import (
	"github.com/isoyeta/isoyeta/internal/note"
)

type infoCommand struct {
	Atlas        atlasFlag  `embed:""`
	Report       bool       `help:"Print what the build used, flagged or set aside, and why."`
	Duration     string     `placeholder:"1d" help:"Give the rainfall map's error at this duration. Default: 1d."`
	ReturnPeriod string     `placeholder:"YEARS" help:"Give the maps' errors at this return period. Default: 100."`
	Format       formatFlag `embed:""`
}

func (infoCommand) Help() string {
	return "Example:\n\n\tisoyeta info --atlas sinaloa.atlas --duration 2d --return-period 50"
}

func (cmd *infoCommand) Run(c *console) error {
	a, err := cmd.Atlas.open(c.ctx)
	if err != nil {
		return err
	} else if cmd.Report {
		return c.print(a.Report(), cmd.Format)
	}
	info, err := a.Info(map[string]string{"duration": cmd.Duration, "return_period": cmd.ReturnPeriod}, c.voice)
	if err != nil {
		return err
	}
	c.warn(info.Unchecked)
	var notes note.List
	if n := len(info.Notes); n > 0 {
		notes.Addf(note.Meaning, "the build had %d warnings; {report} lists them", n)
	}
	if cmd.Format.Format != "json" {
		defer c.warn(a.Findings(notes, c.voice).Notes)
	}
	return c.print(info, cmd.Format)
}
