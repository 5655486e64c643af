package cli

import (
	"fmt"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/atlas/rainmap"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/internal/records"
)

type queryCommand struct {
	Atlas        atlasFlag  `embed:""`
	Lon          string     `placeholder:"X" help:"Longitude, west negative: -107.39 or 107°23'W. With --crs, the easting."`
	Lat          string     `placeholder:"Y" help:"Latitude. With --crs, the northing."`
	Area         string     `aliases:"area-km2" placeholder:"KM2" help:"Drainage area, for flood flows."`
	Level        string     `placeholder:"PERCENT" help:"Drought threshold: 85, 90 or 95, for Q85, Q90 or Q95."`
	At           string     `placeholder:"SITES" help:"A table of sites, in place of --lon and --lat."`
	Duration     string     `group:"Rainfall" placeholder:"1d,36h,…" help:"Durations. Default: every whole day."`
	ReturnPeriod string     `group:"Rainfall" placeholder:"10,100,…" help:"Return periods, in years."`
	Quantity     string     `group:"Rainfall" placeholder:"depth|intensity" help:"Give depth in mm or intensity in mm/h."`
	Depth        string     `group:"Rainfall" aliases:"depth-mm" placeholder:"MM" help:"An observed depth: give its return period at each duration."`
	Short        shortFlags `embed:""`
	Output       string     `short:"o" placeholder:"FILE" help:"Draw a chart of the place, as .svg or .png."`
	Chart        string     `default:"frequency" help:"Which chart: frequency, duration, envelope or hydrograph."`
	Lang         string     `enum:"en,es" default:"en" help:"Language of the warnings: en or es."`
	Format       formatFlag `embed:""`
	Points       pointFlags `embed:""`
}

func (queryCommand) Help() string {
	return "Examples:\n\n\tisoyeta query --lon -107.39 --lat 24.81\n\tisoyeta query --atlas sinaloa.atlas --at culverts.csv --format csv"
}

func (cmd *queryCommand) Run(c *console) error {
	if one := cmd.Lon != "" && cmd.Lat != ""; one == (cmd.At != "") || !one && cmd.Lon+cmd.Lat != "" {
		return usageError("give --lon and --lat, or --at")
	}
	if cmd.At != "" && cmd.Output != "" {
		return usageError("-o draws a chart of one place; with --at, redirect the output to a file")
	}
	opt, err := cmd.Points.geographic()
	if err != nil {
		return err
	}
	a, err := cmd.Atlas.open(c.ctx)
	if err != nil {
		return err
	}
	q, err := a.Ask(cmd.Short.with(map[string]string{
		"duration": cmd.Duration, "return_period": cmd.ReturnPeriod, "quantity": cmd.Quantity, "depth_mm": cmd.Depth, "area_km2": cmd.Area, "level": cmd.Level,
	}), locale.Lang(cmd.Lang))
	if err != nil {
		return err
	}
	if cmd.At != "" {
		return cmd.atSites(c, opt, q)
	}
	at, err := cmd.place(opt)
	if err != nil {
		return err
	}
	p, err := q.At(at)
	if err != nil {
		return err
	}
	if cmd.Output != "" {
		drawn, err := p.Charts().Draw(cmd.Chart, locale.Lang(cmd.Lang))
		if err != nil {
			return err
		}
		if err := c.writeChart(cmd.Output, drawn); err != nil {
			return err
		}
	}
	switch cmd.Format.Format {
	case "json":
		return printJSON(c.out, p)
	case "csv":
		return p.WriteCSV(c.out)
	}
	return printPoint(c, p)
}

func (cmd *queryCommand) place(opt records.PointOptions) (at orb.Point, err error) {
	for i, text := range []string{cmd.Lon, cmd.Lat} {
		if opt.CRS.IsLonLat() {
			at[i], err = records.ParseCoordinate(text, i == 1)
		} else {
			at[i], err = strconv.ParseFloat(text, 64)
		}
		if err != nil {
			return at, fmt.Errorf("%s: %w", [2]string{"--lon", "--lat"}[i], err)
		}
	}
	return opt.CRS.ToLonLat(at), nil
}

func (cmd *queryCommand) atSites(c *console, opt records.PointOptions, q *atlas.Question) error {
	sites, err := c.readPoints(cmd.At, opt)
	if err != nil {
		return err
	}
	answers, err := q.AtSites(c.ctx, sites)
	if err != nil {
		return err
	}
	switch cmd.Format.Format {
	case "json":
		return printJSON(c.out, answers)
	case "csv":
		return answers.WriteCSV(c.out)
	}
	for _, site := range answers.Points {
		fmt.Fprintln(c.out, printable("== "+site.ID+" "+site.Name))
		if err := printPoint(c, site.Point); err != nil {
			return err
		}
		fmt.Fprintln(c.out)
	}
	return nil
}

func printPoint(c *console, p *atlas.Point) error {
	defer c.warn(p.Warnings...)
	fmt.Fprintf(c.out, "At lon %s, lat %s (edition %s). Bounds are of a 90%% interval.\n\n",
		output.RoundTo(p.Lon, 1e-6), output.RoundTo(p.Lat, 1e-6), p.Edition)
	rows := p.OtherRows()
	if p.Hpdt != nil {
		rows = append(p.Hpdt.ObservedRows(), rows...)
		if err := printRainfall(c, p.Hpdt); err != nil {
			return err
		}
	} else if len(rows) == 0 {
		_, err := fmt.Fprintln(c.out, "No data.")
		return err
	}
	if e := p.Envelope; e != nil && e.Region != nil {
		fmt.Fprintln(c.out, printable("Flood region "+e.Region.ID+": "+e.Region.Name))
		for name, curve := range e.Controls() {
			fmt.Fprintln(c.out, printable(fmt.Sprintf("%s is set by gauge %s %s: %s m³/s from %g km²", name, curve.ID, curve.Name, curve.Flood, curve.AreaKM2)))
		}
		fmt.Fprintln(c.out)
	}
	if p.Drought != nil {
		fmt.Fprintf(c.out, "Droughts are spells below Q%d.\n\n", p.Drought.Level)
	}
	t := table{layer.RowHeader()}
	for _, row := range rows {
		t.add(row.Cells()...)
	}
	return t.writeAligned(c.out)
}

func printRainfall(c *console, a *rainmap.Answer) error {
	fmt.Fprintf(c.out, "Design rainfall (%s), by return period in years\n", a.Unit)
	t := table{{"duration", ""}}
	for _, period := range a.ReturnPeriods {
		t[0] = append(t[0], output.FormatNumber(period))
	}
	for d, duration := range a.Durations {
		for band, numbers := range [][]output.Number{a.Value[d], a.Lower[d], a.Upper[d]} {
			row := [][]string{{duration, "estimate"}, {"", "  lower"}, {"", "  upper"}}[band]
			for _, n := range numbers {
				row = append(row, n.String())
			}
			t.add(row...)
		}
	}
	if err := t.writeAligned(c.out); err != nil {
		return err
	}
	if e := a.Empirical; e != nil && e.Regression != nil {
		r := e.Regression
		fmt.Fprintf(c.out, "Up to a day, i = %.4g·T^%.4g/(t + %.4g)^%.4g, in mm/h and minutes.\n", r.K, r.M, r.C, r.N)
	}
	fmt.Fprintln(c.out)
	t = table{{"station", "name", "distance_km", "years", "basis"}}
	for _, s := range a.Stations {
		t.add(s.ID, s.Name, s.DistanceKM.String(), strconv.Itoa(s.Years), s.Basis)
	}
	defer fmt.Fprintln(c.out)
	return t.writeAligned(c.out)
}
