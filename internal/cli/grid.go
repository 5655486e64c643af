package cli

import (
	"fmt"
	"os"
	"slices"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/export"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/atlas/mapping"
	"github.com/isoyeta/isoyeta/internal/atlas/values"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/internal/records"
)

type gridCommand struct {
	Output string      `short:"o" placeholder:"FILE" help:"The file to write: .tif (estimate and sd), .asc, .geojson, .kml, .csv, .png or .pmtiles. With --at, a .csv; default: print it."`
	At     string      `placeholder:"SITES" help:"Estimate at the sites of this table, not on a grid."`
	Column columnFlags `embed:""`
	Mask   maskFlags   `embed:""`
	File   fileFlags   `embed:""`
}

func (gridCommand) Help() string {
	return "Examples:\n\n\tisoyeta grid stations.csv --value rain -o rain.tif --cell 1km\n" +
		"\tisoyeta grid wells.csv --value depth --crs EPSG:32613 --at sites.csv -o depths.csv"
}

func (cmd *gridCommand) Run(c *console) error {
	switch {
	case cmd.At == "" && cmd.Output == "":
		return usageError("name the file to write with -o, or give --at")
	case cmd.At != "" && cmd.File != (fileFlags{}):
		return usageError("--at makes no grid, so it does not go with --bounds, --size, --cell or the other Output flags")
	case cmd.At != "" && cmd.Output != "" && extension(cmd.Output) != "csv":
		return usageError("with --at, the output must be a .csv file")
	}
	if err := keepInputs(cmd.Output, cmd.Column.Path, cmd.At, cmd.Mask.Mask); err != nil {
		return err
	}
	col, err := cmd.Column.fit(c)
	if err != nil {
		return err
	}
	c.notef("%s", col.model.Summary())
	choice, err := cmd.Mask.choice(col.reading)
	if err != nil {
		return err
	}
	l, err := col.layer(choice)
	if err != nil {
		return err
	}
	if cmd.At != "" {
		return cmd.atSites(c, col, l.Mask)
	}
	view, err := l.View(nil)
	if err != nil {
		return err
	}
	r := cmd.File.request(view, cmd.Output, cmd.Column.Points.CRS)
	r.Columns = []export.Column{{Band: layer.BandValue, Name: "estimate"}, {Band: layer.BandSD, Name: "sd"}}
	return c.exportWithPRJ(cmd.Output, r)
}

// layer presents the column as an atlas would, so that both write the same files.
func (col *column) layer(choice mapping.MaskChoice) (*layer.Layer, error) {
	kriged := &layer.Kriged{Model: col.model}
	l := &layer.Layer{
		ID: col.name, Kind: layer.KindSurface, Title: locale.Plain(col.name), Unit: values.UnitOf(col.name),
		Planar: col.reading.CRS.IsPlanar(), Sites: kriged.Sites(), Open: layer.Fixed(kriged.Content()),
	}
	if choice.None || l.Planar && choice.Outline == nil && choice.ReachKM == 0 {
		l.Bounds = mapping.Box(l.Sites, l.Planar)
		return l, nil
	}
	spec := geo.MaskSpec{Planar: true, Stations: l.Sites, ReachKM: choice.ReachKM, Outline: choice.Outline}
	if !l.Planar {
		var err error
		if spec, err = choice.Spec(l.Sites); err != nil {
			return nil, err
		}
	}
	l.Mask = geo.NewMask(spec)
	l.Bounds = l.Mask.Bound()
	return l, nil
}

var estimateHeader = []string{"estimate", "sd", "lower", "upper"}

// atSites repeats each row of the sites with its estimate. A site outside the
// default mask is named and still estimated; outside the user's own it is left empty.
func (cmd *gridCommand) atSites(c *console, col *column, mask *geo.Mask) error {
	sites, err := c.readPoints(cmd.At, col.reading)
	if err != nil {
		return err
	}
	places := make([]orb.Point, len(sites.Sites))
	for i, s := range sites.Sites {
		places[i] = s.At
	}
	predictions, err := col.model.Predict(c.ctx, places)
	if err != nil {
		return err
	}
	type result struct {
		row   records.Row
		cells []string
	}
	var results []result
	for i, p := range predictions {
		r := result{row: sites.Sites[i].Row}
		outside := !mask.Contains(places[i])
		if outside {
			c.warn(fmt.Sprintf("%s, line %d: the site is outside the mask, at sea or far from every station", cmd.At, r.row.Line))
		}
		if !outside || cmd.Mask == (maskFlags{}) {
			for _, v := range []float64{p.Value, p.SD, p.Lower, p.Upper} {
				r.cells = append(r.cells, output.Number(v).String())
			}
		}
		results = append(results, r)
	}
	for _, row := range sites.SetAside {
		results = append(results, result{row: row})
	}
	slices.SortStableFunc(results, func(a, b result) int { return a.row.Line - b.row.Line })

	t := table{atlas.JoinHeaders(sites.Table.Header, estimateHeader)}
	for _, r := range results {
		cells := make([]string, len(t[0]))
		copy(cells[:len(sites.Table.Header)], r.row.Cells)
		copy(cells[len(sites.Table.Header):], r.cells)
		t.add(cells...)
	}
	if cmd.Output == "" {
		return t.writeCSV(c.out)
	}
	return c.writeFile(cmd.Output, func(f *os.File) error { return t.writeCSV(f) })
}
