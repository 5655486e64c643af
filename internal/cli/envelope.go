package cli

import (
	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/study/envelope"
)

type envelopeCommand struct {
	Paths  []string      `arg:"" optional:"" name:"floods" help:"Files or folders of record floods, annual peaks, flood quantiles or daily flows."`
	Study  envelopeFlags `embed:""`
	Output string        `short:"o" placeholder:"FILE" help:"Draw the log-log chart, as .svg or .png."`
	Format formatFlag    `embed:""`
	Flows  flowFlags     `embed:""`
}

type envelopeFlags struct {
	Area         *float64      `placeholder:"KM2" help:"Drainage area of a site; adds each curve's flood there."`
	ReturnPeriod hydro.Periods `placeholder:"YEARS" help:"Return periods, as in 10,100. Default: 10,100,1000."`
	Horizon      *int          `placeholder:"YEAR" help:"Year of the trend scenarios, at most 100 after the last flood. Default: 2050."`
	Published    string        `placeholder:"REGION" help:"Look up Mexico's published coefficients by hydrologic region number or by name, in place of a file."`
}

func (envelopeCommand) Help() string {
	return "An envelope is the curve of peak flow against drainage area that no recorded flood exceeds. It is for screening. " +
		"Dated floods add its history; annual peaks add trend scenarios, Gumbel fits and envelopes by return period.\n\n" +
		"Example:\n\n\tisoyeta envelope floods.csv --area 500 -o envelope.svg\n\tisoyeta envelope --published 10 --area 500"
}

func (cmd *envelopeCommand) Run(c *console) error {
	n, err := cmd.Flows.read(c, cmd.Paths, cmd.Output, nil)
	if err != nil {
		return err
	}
	r, err := envelope.Run(c.ctx, n, envelope.Options(cmd.Study))
	return c.show(r, err, cmd.Output, cmd.Format)
}
