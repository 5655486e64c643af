package cli

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"strings"

	"github.com/isoyeta/isoyeta/internal/atlas/export"
	"github.com/isoyeta/isoyeta/internal/note"
)

type exportCommand struct {
	Layer        string            `arg:"" help:"The layer's id; \"isoyeta info\" lists them."`
	Output       string            `short:"o" required:"" placeholder:"FILE" help:"The file to write: .tif, .asc, .geojson, .kml, .csv, .png or .pmtiles."`
	Atlas        atlasFlag         `embed:""`
	Duration     string            `group:"Layer parameters" placeholder:"1d" help:"Duration, as in 1d, 36h or 30min."`
	ReturnPeriod string            `group:"Layer parameters" placeholder:"YEARS" help:"Return period."`
	Band         string            `group:"Layer parameters" placeholder:"BAND" help:"value, design, lower, upper or sd."`
	Set          map[string]string `group:"Layer parameters" placeholder:"NAME=VALUE" help:"Any other parameter of the layer. Repeatable."`
	Short        shortFlags        `embed:""`
	CRS          string            `name:"crs" group:"Output" placeholder:"EPSG:n" help:"Coordinate system of a grid. Default: lon/lat."`
	File         fileFlags         `embed:""`
}

func (exportCommand) Help() string {
	return "Examples:\n\n\tisoyeta export hpdt -o p100.tif --duration 1d --return-period 100 --cell 1km\n\tisoyeta export hpdt -o isohyets.geojson --interval 25"
}

func (cmd *exportCommand) Run(c *console) error {
	if err := checkPaths(cmd.Output, cmd.Atlas.Atlas); err != nil {
		return err
	}
	a, err := cmd.Atlas.open(c.ctx)
	if err != nil {
		return err
	}
	l, err := a.Layer(cmd.Layer)
	if err != nil {
		return err
	}
	given := cmd.Short.with(map[string]string{"duration": cmd.Duration, "return_period": cmd.ReturnPeriod, "band": cmd.Band})
	maps.Copy(given, cmd.Set)
	c.voice.Option = func(option, value string) string {
		if _, set := cmd.Set[option]; set {
			return "--set " + strings.TrimSuffix(option+"="+value, "=")
		}
		return spellFlag(option, value)
	}
	view, err := l.View(given)
	if err != nil {
		return err
	}
	c.warn(a.Findings(nil, c.voice).Notes)
	r := cmd.File.request(view, cmd.Output, cmd.CRS)
	r.Lang, r.Attribution = c.voice.Lang, a.Attribution(c.voice.Lang)
	return c.exportWithPRJ(cmd.Output, r)
}

// exportWithPRJ writes a file and, beside an ASCII grid, the .prj that holds its CRS.
func (c *console) exportWithPRJ(path string, r export.Request) error {
	if r.Format != "asc" {
		return c.export(path, r)
	}
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	if exists(stem+".shp") || exists(stem+".SHP") {
		return note.Usagef("%s.prj belongs to the shapefile of that name; choose another name for the grid", stem)
	}
	prj, err := export.PRJ(r)
	if err != nil {
		return err
	}
	if prj != "" {
		// The .prj is on disk before the grid begins: a full disk cannot leave a new grid with an old CRS.
		return c.writeFile(stem+".prj", func(f *os.File) error {
			_, err := f.WriteString(prj)
			if err := errors.Join(err, f.Sync()); err != nil {
				return err
			}
			return c.export(path, r)
		})
	}
	if err := c.export(path, r); err != nil {
		return err
	}
	if exists(stem + ".prj") {
		c.warn(note.List{note.DoubtfulPosition.Notef("the grid has no CRS, but GIS programs will apply the older %s.prj to it", stem)})
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
