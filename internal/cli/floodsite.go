package cli

import (
	"fmt"
	"slices"

	"github.com/isoyeta/isoyeta/internal/chart"
	"github.com/isoyeta/isoyeta/internal/hydro/hydrograph"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/output"
)

type floodSiteCommand struct {
	Paths   []string         `arg:"" optional:"" name:"records" help:"Daily flows or tables of flood events to fit the equations to. Default: the published equations."`
	Periods returnPeriodFlag `embed:""`
	Output  string           `short:"o" placeholder:"FILE" help:"Draw the hydrographs, as .svg or .png."`
	Format  formatFlag       `embed:""`

	Area            float64  `group:"The site's basin" required:"" placeholder:"KM2" help:"Drainage area."`
	MeanPeak        *float64 `group:"The site's basin" placeholder:"M3S" help:"Mean annual peak less base flow, if known. Default: from the area."`
	Elevation       *float64 `group:"The site's basin" placeholder:"M" help:"Mean elevation."`
	ChannelLength   *float64 `group:"The site's basin" placeholder:"KM" help:"Length of the main channel."`
	ChannelSlope    *float64 `group:"The site's basin" placeholder:"M/M" help:"Slope of the main channel, as in 0.01."`
	DrainageDensity *float64 `group:"The site's basin" placeholder:"KM/KM2" help:"Drainage density, from maps as coarse as the gauges'."`
	StreamOrder     *float64 `group:"The site's basin" placeholder:"N" help:"Stream order, from the same maps."`

	Fit   floodSiteFitFlags `embed:""`
	Flows flowFlags         `embed:""`
}

func (floodSiteCommand) Help() string {
	return "Without records it uses the equations published for the Fuerte and Sinaloa rivers, which hold nowhere else. " +
		"The area gives the peak and the volumes. The other descriptors give the times, which otherwise come from the area too. " +
		"The return periods are 10, 50, 100 and 500 years unless given.\n\n" +
		"Example:\n\n\tisoyeta flood site --area 2500 --return-period 10,100 -o hydrographs.svg\n" +
		"\tisoyeta flood site daily/ --stations gauges.csv --area 800 --format csv"
}

type floodSiteResult struct {
	Source  string           `json:"source"` // of the equations: published or fitted
	Basin   hydrograph.Basin `json:"basin"`
	Flows   string           `json:"flows"`
	Meaning string           `json:"return_period_meaning"`
	hydrograph.Design
	MeanPeakGiven bool                  `json:"mean_peak_given"`
	Equations     hydrograph.Equations  `json:"equations"`
	Gauges        []string              `json:"gauges,omitempty"`
	Homogeneity   *regional.Homogeneity `json:"homogeneity,omitempty"`
	Warnings      []string              `json:"warnings"`
	dailyMeans    bool                  // at any gauge
}

const (
	floodSiteMeaning = "T is the mean interval between years whose direct peak exceeds this one. " +
		"The volumes and times are those expected with that peak, and have no return period of their own."
	floodSiteNoBaseFlow = " Base flow is not included."
)

func (cmd *floodSiteCommand) Run(c *console) error {
	basin, meanPeak, err := cmd.site()
	if err != nil {
		return err
	}
	periods, err := cmd.Periods.periods(10, 50, 100, 500)
	if err != nil {
		return err
	}
	if err := keepInputs(cmd.Output, slices.Concat(cmd.Paths, cmd.Flows.Stations)...); err != nil {
		return err
	}
	r := &floodSiteResult{Basin: basin, Meaning: floodSiteMeaning, MeanPeakGiven: meanPeak > 0, Warnings: []string{}}
	if len(cmd.Paths) > 0 {
		err = cmd.fit(c, r)
	} else {
		err = cmd.published(r)
	}
	if err == nil {
		r.Design, err = r.Equations.Design(basin, meanPeak, periods)
		r.Warnings = append(r.Warnings, locale.All(r.Design.Warnings, locale.English)...)
	}
	c.warn(r.Warnings...) // the gauges set aside may explain a failure
	if err != nil {
		return err
	}
	if err := c.writeChart(cmd.Output, r.plot()); err != nil {
		return err
	}
	switch cmd.Format.Format {
	case "json":
		return printJSON(c.out, r)
	case "csv":
		c.notef("%s\n%s", r.Flows, r.Meaning)
		return r.ordinates().writeCSV(c.out)
	}
	return r.writeText(c.out)
}

// site returns the checked descriptors, and the mean peak or 0.
func (cmd *floodSiteCommand) site() (basin hydrograph.Basin, meanPeakM3S float64, err error) {
	basin = hydrograph.Basin{}
	for _, flag := range []struct {
		name      string
		predictor hydrograph.Predictor
		value     *float64
	}{
		{"area", hydrograph.Area, &cmd.Area},
		{"mean-peak", hydrograph.Peak, cmd.MeanPeak},
		{"elevation", hydrograph.Elevation, cmd.Elevation},
		{"channel-length", hydrograph.Length, cmd.ChannelLength},
		{"channel-slope", hydrograph.Slope, cmd.ChannelSlope},
		{"drainage-density", hydrograph.Density, cmd.DrainageDensity},
		{"stream-order", hydrograph.Order, cmd.StreamOrder},
	} {
		if flag.value == nil {
			continue
		}
		if err := flag.predictor.Check(*flag.value); err != nil {
			return nil, 0, usageError(fmt.Sprintf("--%s: %v", flag.name, err))
		}
		if flag.predictor == hydrograph.Peak {
			meanPeakM3S = *flag.value
		} else {
			basin[flag.predictor] = *flag.value
		}
	}
	return basin, meanPeakM3S, nil
}

func (cmd *floodSiteCommand) published(r *floodSiteResult) error {
	if cmd.Fit.given() || cmd.Flows.Stations != nil || cmd.Flows.FlowUnit != "" || cmd.Flows.FlowColumn != "" {
		return usageError("the flags for reading flows and fitting equations need files of records; the published equations are fixed, and in m³/s")
	}
	r.Source, r.Equations, r.dailyMeans = "published", hydrograph.Published(), true
	r.Flows = allDailyMeansNote + floodSiteNoBaseFlow
	return nil
}

func (r *floodSiteResult) plot() chart.Chart {
	var flows []chart.Flow
	for _, f := range r.Floods {
		flows = append(flows, chart.Flow{Name: output.FormatNumber(f.ReturnPeriod) + "-year peak", Days: f.Days, M3S: f.M3S})
	}
	title := fmt.Sprintf("Design hydrographs for %s km², from %s regional equations", output.FormatNumber(r.Basin[hydrograph.Area]), r.Source)
	ch := chart.Hydrographs(title, flows, locale.English)
	ch.Y.Label = "Direct runoff (m³/s)"
	if r.dailyMeans {
		ch.Y.Label = "Direct runoff, from daily means (m³/s)"
	}
	return ch
}
