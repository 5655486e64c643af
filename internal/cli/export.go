package cli

import (
	"maps"

	"github.com/isoyeta/isoyeta/internal/locale"
)

type exportCommand struct {
	Layer        string            `arg:"" help:"The layer's id; \"isoyeta info\" lists them."`
	Output       string            `short:"o" required:"" placeholder:"FILE" help:"The file to write: .tif, .geojson, .csv or .png."`
	Atlas        atlasFlag         `embed:""`
	Duration     string            `group:"Layer parameters" placeholder:"1d" help:"Duration, as in 1d, 36h or 30min."`
	ReturnPeriod string            `group:"Layer parameters" placeholder:"YEARS" help:"Return period."`
	Band         string            `group:"Layer parameters" placeholder:"BAND" help:"value, lower, upper or sd."`
	Set          map[string]string `group:"Layer parameters" placeholder:"NAME=VALUE" help:"Any other parameter of the layer. Repeatable."`
	Short        shortFlags        `embed:""`
	CRS          string            `name:"crs" group:"Output" placeholder:"EPSG:n" help:"Coordinate system of a grid. Default: lon/lat."`
	File         fileFlags         `embed:""`
}

func (exportCommand) Help() string {
	return "Examples:\n\n\tisoyeta export hpdt -o p100.tif --duration 1d --return-period 100 --cell 1km\n\tisoyeta export hpdt -o isohyets.geojson --interval 25"
}

func (cmd *exportCommand) Run(c *console) error {
	if err := keepInputs(cmd.Output, cmd.Atlas.Atlas); err != nil {
		return err
	}
	a, err := cmd.Atlas.open()
	if err != nil {
		return err
	}
	l, err := a.Layer(cmd.Layer)
	if err != nil {
		return err
	}
	given := cmd.Short.with(map[string]string{"duration": cmd.Duration, "return_period": cmd.ReturnPeriod, "band": cmd.Band})
	maps.Copy(given, cmd.Set)
	view, err := l.View(given)
	if err != nil {
		return err
	}
	c.warn(a.Warnings(nil, locale.English)...)
	return c.export(cmd.Output, cmd.File.request(view, cmd.Output, cmd.CRS))
}
