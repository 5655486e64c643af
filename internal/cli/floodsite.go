package cli

import (
	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/study/flood/site"
)

type floodSiteCommand struct {
	Paths        []string      `arg:"" optional:"" name:"records" help:"Daily flows or tables of flood events to fit the equations to. Default: the published equations."`
	ReturnPeriod hydro.Periods `placeholder:"YEARS" help:"Return periods, as in 10,100."`
	Output       string        `short:"o" placeholder:"FILE" help:"Draw the hydrographs, as .svg or .png."`
	Format       formatFlag    `embed:""`

	Basin siteBasinFlags `embed:""`

	Fit   floodSiteFitFlags `embed:""`
	Flows flowFlags         `embed:""`
}

type floodSiteFitFlags struct {
	Distribution     string   `group:"Fitting equations" placeholder:"NAME" help:"Law of the growth curve, as in gev or gumbel. Default: the least standard error."`
	Estimator        string   `group:"Fitting equations" enum:",lmoments,moments,ml,any" default:"" placeholder:"NAME" help:"lmoments (the default), moments, ml or any."`
	IncludeRegulated bool     `group:"Fitting equations" help:"Keep the gauges marked as regulated."`
	Gauges           []string `group:"Fitting equations" placeholder:"ID" help:"Use only these gauges, by id or name."`
	Exclude          []string `group:"Fitting equations" placeholder:"ID" help:"Leave these gauges out."`
}

type siteBasinFlags struct {
	Area            float64  `group:"The site's basin" required:"" placeholder:"KM2" help:"Drainage area."`
	MeanPeak        *float64 `group:"The site's basin" placeholder:"M3S" help:"Mean annual peak less base flow, if known. Default: from the area."`
	Elevation       *float64 `group:"The site's basin" placeholder:"M" help:"Mean elevation."`
	ChannelLength   *float64 `group:"The site's basin" placeholder:"KM" help:"Length of the main channel."`
	ChannelSlope    *float64 `group:"The site's basin" placeholder:"M/M" help:"Slope of the main channel, as in 0.01."`
	DrainageDensity *float64 `group:"The site's basin" placeholder:"KM/KM2" help:"Drainage density, from maps as coarse as the gauges'."`
	StreamOrder     *float64 `group:"The site's basin" placeholder:"N" help:"Stream order, from the same maps."`
}

func (floodSiteCommand) Help() string {
	return "Without records it uses the equations published for the Fuerte and Sinaloa rivers, which hold nowhere else. " +
		"The area gives the peak and the volumes. The other descriptors give the times, which otherwise come from the area too. " +
		"The return periods are 10, 50, 100 and 500 years unless given.\n\n" +
		"Example:\n\n\tisoyeta flood site --area 2500 --return-period 10,100 -o hydrographs.svg\n" +
		"\tisoyeta flood site daily/ --stations gauges.csv --area 800 --format csv"
}

func (cmd *floodSiteCommand) Run(c *console) error {
	n, err := cmd.Flows.read(c, cmd.Paths, cmd.Output, nil)
	if err != nil {
		return err
	}
	r, err := site.Run(c.ctx, n, site.Options{ReturnPeriod: cmd.ReturnPeriod, Basin: site.Basin(cmd.Basin), Fitting: site.Fitting(cmd.Fit)})
	return c.show(r, err, cmd.Output, cmd.Format)
}
