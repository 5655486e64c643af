package cli

import (
	"fmt"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/records"
)

type queryCommand struct {
	Atlas  atlasFlag  `embed:""`
	Lon    string     `placeholder:"X" help:"Longitude, west negative: -107.39 or 107°23'W. With --crs, the easting."`
	Lat    string     `placeholder:"Y" help:"Latitude. With --crs, the northing."`
	At     string     `placeholder:"SITES" help:"A table of sites, in place of --lon and --lat."`
	Lang   string     `enum:"en,es" default:"en" help:"Language of the warnings: en or es."`
	Format formatFlag `embed:""`
	Points pointFlags `embed:""`
}

func (queryCommand) Help() string {
	return "Examples:\n\n\tisoyeta query --lon -107.39 --lat 24.81\n\tisoyeta query --atlas sinaloa.atlas --at culverts.csv --format csv"
}

func (cmd *queryCommand) Run(c *console) error {
	if one := cmd.Lon != "" && cmd.Lat != ""; one == (cmd.At != "") || !one && cmd.Lon+cmd.Lat != "" {
		return usageError("give --lon and --lat, or --at")
	}
	opt, err := cmd.Points.geographic()
	if err != nil {
		return err
	}
	q := atlas.Question{Lang: locale.Lang(cmd.Lang)}
	if cmd.At != "" {
		return cmd.atSites(c, opt, q)
	}
	if q.At, err = cmd.place(opt); err != nil {
		return err
	}
	a, err := cmd.Atlas.open()
	if err != nil {
		return err
	}
	p, err := a.Point(q)
	if err != nil {
		return err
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

func (cmd *queryCommand) atSites(c *console, opt records.PointOptions, q atlas.Question) error {
	sites, err := c.readPoints(cmd.At, opt)
	if err != nil {
		return err
	}
	a, err := cmd.Atlas.open()
	if err != nil {
		return err
	}
	answers, err := a.AtSites(c.ctx, sites, q)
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
	fmt.Fprintf(c.out, "At lon %s, lat %s (edition %s); lower and upper bound a 90%% interval.\n\n",
		layer.RoundTo(p.Lon, 1e-6), layer.RoundTo(p.Lat, 1e-6), p.Edition)
	t := table{layer.RowHeader()}
	for _, row := range p.Rows() {
		if row.Quantity != "" {
			t.add(row.Cells()...)
		}
	}
	defer c.warn(p.Warnings...)
	if len(t) == 1 {
		_, err := fmt.Fprintln(c.out, "No data.")
		return err
	}
	return t.writeAligned(c.out)
}
