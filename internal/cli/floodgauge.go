package cli

import (
	"cmp"

	"github.com/isoyeta/isoyeta/internal/demo"
	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/study/flood/gauge"
)

type floodGaugeCommand struct {
	Paths  []string        `arg:"" optional:"" name:"record" help:"Daily flows or a table of flood events, and perhaps annual peaks. Default: the demo's San Ignacio."`
	Study  floodGaugeFlags `embed:""`
	Output string          `short:"o" placeholder:"FILE" help:"Draw the hydrographs or, with --events, peak against volume, as .svg or .png."`
	Format formatFlag      `embed:""`

	Flows flowFlags `embed:""`
}

type floodGaugeFlags struct {
	Gauge         string        `placeholder:"ID" help:"The gauge, if the files hold several."`
	ReturnPeriod  hydro.Periods `placeholder:"YEARS" help:"Return periods, as in 10,100."`
	Technique     []string      `enum:"scaled,selected,reduction,institute,bivariate" placeholder:"NAME" help:"Only these of scaled, selected, reduction, institute and bivariate."`
	Events        bool          `help:"List each year's flood in place of the design floods."`
	Area          *float64      `group:"The basin" placeholder:"KM2" help:"Drainage area."`
	ChannelLength *float64      `group:"The basin" placeholder:"KM" help:"Length of the main channel, for the reduction curves' triangle."`
	ChannelSlope  *float64      `group:"The basin" placeholder:"M/M" help:"Slope of the main channel, as in 0.01."`
	TimeToPeak    *float64      `group:"The basin" placeholder:"DAYS" help:"Time to peak of the selected and bivariate hydrographs. Default: from the floods."`
	RecessionTime *float64      `group:"The basin" placeholder:"DAYS" help:"Recession time of the bivariate hydrograph. Default: the floods' mean."`
	Law           string        `group:"Techniques" placeholder:"NAME" help:"Law of peaks and of d-day flows, as in gumbel, gev or logpearson3. Default: the best fit."`
	Worst         string        `group:"Techniques" enum:"peak,volume,both" default:"peak" help:"The worst flood is that of the greatest peak, volume or both."`
	Margins       string        `group:"Techniques" enum:"gumbel,gev,mixed_gumbel" default:"gumbel" help:"Margins of the bivariate model: gumbel, gev or mixed_gumbel."`
	Days          *int          `group:"Techniques" default:"15" help:"Days in the Institute of Engineering's hydrograph."`
}

func (floodGaugeCommand) Help() string {
	return "Separates each year's largest flood from its base flow, and sets five techniques' design hydrographs side by side, " +
		"by default for 10 and 100 years. Their return periods mean different things; the output says which. CSV holds the ordinates.\n\n" +
		"Example:\n\n\tisoyeta flood gauge daily.csv --channel-length 209 --channel-slope 0.0104 -o floods.svg\n" +
		"\tisoyeta flood gauge events.csv --gauge alamos --technique bivariate --format csv"
}

func (cmd *floodGaugeCommand) Run(c *console) error {
	if len(cmd.Paths) == 0 {
		cmd.Study.Gauge = cmp.Or(cmd.Study.Gauge, "san_ignacio")
	}
	n, err := cmd.Flows.read(c, cmd.Paths, cmd.Output, &demo.Floods)
	if err != nil {
		return err
	}
	r, err := gauge.Run(c.ctx, n, gauge.Options(cmd.Study))
	return c.show(r, err, cmd.Output, cmd.Format)
}
