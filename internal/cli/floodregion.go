package cli

import (
	"fmt"
	"slices"

	"github.com/isoyeta/isoyeta/internal/chart"
	"github.com/isoyeta/isoyeta/internal/demo"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/network/river"
)

type floodRegionCommand struct {
	Paths   []string         `arg:"" optional:"" name:"records" help:"Files or folders of annual peaks, flood events or daily flows. Default: the demo's."`
	Periods returnPeriodFlag `embed:""`
	Output  string           `short:"o" placeholder:"FILE" help:"Draw a chart, as .svg or .png."`
	Chart   string           `enum:"growth,area,andrews" default:"growth" help:"Which chart: growth, area or andrews."`
	Format  formatFlag       `embed:""`

	Gauges           []string `group:"The region" placeholder:"ID" help:"Use only these gauges, by id or name."`
	Exclude          []string `group:"The region" placeholder:"ID" help:"Leave these gauges out."`
	IncludeRegulated bool     `group:"The region" help:"Fit the gauges marked regulated too."`
	Near             string   `group:"The region" placeholder:"LON,LAT|ID" help:"Use the gauges within --radius of this basin centroid or gauge."`
	Radius           *float64 `group:"The region" placeholder:"KM" help:"Reach of a region by distance. Default: 80."`
	Groups           *int     `group:"The region" placeholder:"N" help:"Number of groups of Andrews curves. Default: 2."`
	GroupBy          []string `group:"The region" placeholder:"COLUMN" help:"Descriptors of the curves, the most important first. Default: those of the best regression."`
	Group            string   `group:"The region" placeholder:"N|site" help:"Fit only this group, or the one that the site belongs to."`

	Peaks        string   `group:"Fits" enum:"total,direct" default:"total" help:"Peaks with their base flow (total), or without (direct), which needs events or daily flows."`
	Distribution string   `group:"Fits" placeholder:"NAME" help:"Law of the growth curve, as in gev or gumbel. Default: the least standard error."`
	Estimator    string   `group:"Fits" enum:",lmoments,moments,ml,any" default:"" placeholder:"NAME" help:"lmoments (the default), moments, ml or any."`
	Predictors   []string `group:"Fits" placeholder:"COLUMN" help:"Candidates of the regression. Default: every descriptor that all the gauges have."`
	Response     *float64 `group:"Fits" placeholder:"YEARS" help:"Regress each gauge's Gumbel flood of this return period. Default: its mean flood."`

	Area *float64 `group:"An ungauged site" placeholder:"KM2" help:"Drainage area; adds the floods there."`
	Site []string `group:"An ungauged site" placeholder:"COLUMN=VALUE" help:"Its other descriptors, for the regressions and its group."`

	Flows flowFlags `embed:""`
}

func (floodRegionCommand) Help() string {
	return "Proposes regions by distance and by Andrews curves, applies the modified Langbein test, and fits the station-year " +
		"growth curve, the index flood and regressions on the numeric columns of the gauge list. Regulated rivers are tested but not fitted.\n\n" +
		"Example:\n\n\tisoyeta flood region maxima.csv --stations gauges.csv --area 1500 -o growth.svg\n\tisoyeta flood region --near choix --return-period 10,100"
}

const regionPeriodNote = "T is the mean interval in years between annual peaks that exceed the value. It says nothing of volume."

// regionResult's lists by return period follow ReturnPeriods.
type regionResult struct {
	Peaks         string             `json:"peaks"`
	FlowNote      string             `json:"flow_note"`
	PeriodNote    string             `json:"return_period_note"`
	ReturnPeriods []float64          `json:"return_periods"`
	Tests         []regionTest       `json:"langbein"`
	ByDistance    *regionsByDistance `json:"by_distance,omitempty"`
	ByAndrews     *regionsByAndrews  `json:"by_andrews,omitempty"`
	StationYear   regionGrowth       `json:"station_year"`
	IndexFlood    *regionIndexFlood  `json:"index_flood,omitempty"`
	Regression    *regionRegression  `json:"regression,omitempty"`
	Lacking       map[string]string  `json:"lacking"` // why an analysis is absent
	regionBasins
}

func (cmd *floodRegionCommand) Run(c *console) error {
	periods, err := cmd.Periods.periods(2, 5, 10, 20, 50, 100, 500)
	if err != nil {
		return err
	}
	if err := cmd.check(); err != nil {
		return err
	}
	read, err := cmd.Flows.read(c, cmd.Paths, demo.Floods)
	if err != nil {
		return err
	}
	r := &regionResult{Peaks: cmd.Peaks, PeriodNote: regionPeriodNote, ReturnPeriods: periods, Lacking: map[string]string{}}
	r.Warnings = append([]string{}, read.warnings...)
	err = cmd.analyse(c, read, r)
	c.warn(r.Warnings...)
	if err != nil {
		return err
	}
	if cmd.Output != "" {
		plot, err := cmd.plot(r)
		if err != nil {
			return err
		}
		if err := c.writeChart(cmd.Output, plot); err != nil {
			return err
		}
	}
	switch cmd.Format.Format {
	case "json":
		return printJSON(c.out, r)
	case "csv":
		c.notef("%s\n%s", r.FlowNote, r.PeriodNote)
		return r.longTable().writeCSV(c.out)
	}
	return r.writeText(c.out)
}

func (cmd *floodRegionCommand) check() error {
	switch {
	case cmd.Radius != nil && !(*cmd.Radius > 0 && *cmd.Radius <= 20_000):
		return usageError(fmt.Sprintf("--radius must be above 0 and at most 20000 km, not %g", *cmd.Radius))
	case cmd.Response != nil && !(*cmd.Response >= 2 && *cmd.Response <= 1e6):
		return usageError(fmt.Sprintf("--response must be a return period of 2 to a million years, not %g", *cmd.Response))
	case cmd.Groups != nil && *cmd.Groups < 1:
		return usageError("--groups must be 1 or more")
	case cmd.Distribution != "" && !slices.Contains(frequency.Families(), frequency.Family(cmd.Distribution)):
		return usageError(fmt.Sprintf("--distribution is %q; it must be one of %v", cmd.Distribution, frequency.Families()))
	}
	return keepInputs(cmd.Output, slices.Concat(cmd.Paths, cmd.Flows.Stations)...)
}

func (cmd *floodRegionCommand) analyse(c *console, read *flowRecords, r *regionResult) error {
	if err := r.readDescriptors(read); err != nil {
		return err
	}
	for _, step := range []func(*regionResult) error{
		cmd.describeSite, func(r *regionResult) error { return cmd.chooseGauges(read.gauges, r) },
		cmd.byDistance, cmd.byAndrews, cmd.testRegion, cmd.stationYear, cmd.indexFlood, cmd.regress,
	} {
		if err := c.ctx.Err(); err != nil {
			return err
		}
		if err := step(r); err != nil {
			return err
		}
	}
	return nil
}

func (cmd *floodRegionCommand) describeSite(r *regionResult) error {
	err := r.readSite(cmd.Area, cmd.Site)
	if km2, given := r.site[river.AreaDescriptor]; given {
		cmd.Area = &km2
	}
	return err
}

func (cmd *floodRegionCommand) plot(r *regionResult) (chart.Chart, error) {
	used := r.used()
	switch cmd.Chart {
	case "area":
		if r.StationYear.Law == nil {
			return chart.Chart{}, fmt.Errorf("--chart area: %s", r.Lacking["area_law"])
		}
		areas, means := regionAreas(used, func(g *regionGauge) float64 { return g.series.Mean() })
		title := fmt.Sprintf("Mean annual flood of %d gauges", len(areas))
		return chart.AreaLaw(title, "Mean "+r.Peaks+" peak (m³/s)", areas, means, *r.StationYear.Law, locale.English), nil
	case "andrews":
		a := r.ByAndrews
		if a == nil {
			return chart.Chart{}, fmt.Errorf("--chart andrews: %s", r.Lacking["by_andrews"])
		}
		return chart.AndrewsCurves(fmt.Sprintf("Andrews curves of %d basins", len(a.Basins)), a.curves, a.groups, a.siteCurve, locale.English), nil
	}
	growth := r.StationYear.Growth
	fits := []frequency.Fit{growth.Fit}
	for _, f := range growth.Candidates {
		if f.Family == growth.Fit.Family && f.Pair != growth.Fit.Pair {
			fits = append(fits, f)
		}
	}
	title := fmt.Sprintf("Growth curve of %d gauges, %d station-years", len(used), growth.N)
	return chart.Probability(title, "Annual peak over the gauge's mean", regional.Pool(regionSeries(used)), fits, locale.English), nil
}
