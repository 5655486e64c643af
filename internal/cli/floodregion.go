package cli

import (
	"github.com/isoyeta/isoyeta/internal/demo"
	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/study/flood/region"
)

type floodRegionCommand struct {
	Paths  []string         `arg:"" optional:"" name:"records" help:"Files or folders of annual peaks, flood events or daily flows. Default: the demo's."`
	Study  floodRegionFlags `embed:""`
	Output string           `short:"o" placeholder:"FILE" help:"Draw a chart, as .svg or .png."`
	Format formatFlag       `embed:""`

	Flows flowFlags `embed:""`
}

type floodRegionFlags struct {
	ReturnPeriod     hydro.Periods       `placeholder:"YEARS" help:"Return periods, as in 10,100."`
	Chart            string              `enum:"growth,area,andrews" default:"growth" help:"Which chart: growth, area or andrews."`
	Gauges           []string            `group:"The region" placeholder:"ID" help:"Use only these gauges, by id or name."`
	Exclude          []string            `group:"The region" placeholder:"ID" help:"Leave these gauges out."`
	IncludeRegulated bool                `group:"The region" help:"Fit the gauges marked regulated too."`
	Near             string              `group:"The region" placeholder:"LON,LAT|ID" help:"Use the gauges within --radius of this basin centroid or gauge."`
	Radius           *float64            `group:"The region" placeholder:"KM" help:"Reach of a region by distance. Default: 80."`
	Groups           *int                `group:"The region" placeholder:"N" help:"Number of groups of Andrews curves. Default: 2."`
	GroupBy          []string            `group:"The region" placeholder:"COLUMN" help:"Descriptors of the curves, the most important first. Default: those of the best regression."`
	Group            string              `group:"The region" placeholder:"N|site" help:"Fit only this group, or the one that the site belongs to."`
	Peaks            string              `group:"Fits" enum:"total,direct" default:"total" help:"Peaks with their base flow (total), or without (direct), which needs events or daily flows."`
	Distribution     string              `group:"Fits" placeholder:"NAME" help:"Law of the growth curve, as in gev or gumbel. Default: the least standard error."`
	Estimator        string              `group:"Fits" enum:",lmoments,moments,ml,any" default:"" placeholder:"NAME" help:"lmoments (the default), moments, ml or any."`
	Predictors       []string            `group:"Fits" placeholder:"COLUMN" help:"Candidates of the regression. Default: every descriptor that all the gauges have."`
	Response         *hydro.ReturnPeriod `group:"Fits" placeholder:"YEARS" help:"Regress each gauge's Gumbel flood of this return period. Default: its mean flood."`
	Area             *float64            `group:"An ungauged site" placeholder:"KM2" help:"Drainage area; adds the floods there."`
	Site             []string            `group:"An ungauged site" placeholder:"COLUMN=VALUE" help:"Its other descriptors, for the regressions and its group."`
}

func (floodRegionCommand) Help() string {
	return "Proposes regions by distance and by Andrews curves, applies the modified Langbein test, and fits the station-year " +
		"growth curve, the index flood and regressions on the numeric columns of the gauge list. Regulated rivers are tested but not fitted.\n\n" +
		"Example:\n\n\tisoyeta flood region maxima.csv --stations gauges.csv --area 1500 -o growth.svg\n\tisoyeta flood region --near choix --return-period 10,100"
}

func (cmd *floodRegionCommand) Run(c *console) error {
	n, err := cmd.Flows.read(c, cmd.Paths, cmd.Output, &demo.Floods)
	if err != nil {
		return err
	}
	r, err := region.Run(c.ctx, n, region.Options(cmd.Study))
	return c.show(r, err, cmd.Output, cmd.Format)
}
