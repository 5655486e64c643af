package cli

import (
	"fmt"
	"strings"

	"github.com/isoyeta/isoyeta/internal/atlas"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/locale"
)

type infoCommand struct {
	Atlas  atlasFlag  `embed:""`
	Report bool       `help:"Print what the build used, flagged or set aside, and why."`
	Format formatFlag `embed:""`
}

func (infoCommand) Help() string { return "Example:\n\n\tisoyeta info --atlas sinaloa.atlas" }

type layerInfo struct {
	atlas.LayerDescription
	*layer.Quality
}

func (cmd *infoCommand) Run(c *console) error {
	a, err := cmd.Atlas.open(c.ctx)
	if err != nil {
		return err
	}
	if cmd.Report {
		return cmd.Format.print(c, a.Report(), reportTable(a.Report()))
	}
	d := a.Describe(locale.English)
	var layers []layerInfo
	t := table{{"layer", "kind", "title", "unit", "parameters", "leave_one_out_rmse", "leave_one_out_r2"}}
	for _, l := range a.Layers {
		view, err := l.View(nil)
		if err != nil {
			return err
		}
		layers = append(layers, layerInfo{atlas.DescribeLayer(l, locale.English), view.Quality})
		var names []string
		for _, p := range l.AllParameters() {
			names = append(names, p.Name)
		}
		var rmse, r2 string
		if q := view.Quality; q != nil {
			rmse, r2 = q.CrossValidation.RMSE.String(), q.CrossValidation.R2.String()
		}
		t.add(l.ID, string(l.Kind), l.Title.EN, l.Unit, strings.Join(names, " "), rmse, r2)
	}
	switch cmd.Format.Format {
	case "json":
		return printJSON(c.out, struct {
			atlas.Description
			Layers []layerInfo `json:"layers"`
		}{d, layers})
	case "csv":
		return t.writeCSV(c.out)
	}
	fmt.Fprintf(c.out, "%s\nEdition  %s\nBounds   %g,%g,%g,%g\nSources  %s\n\n", printable(d.Title), d.Edition,
		d.Bounds[0], d.Bounds[1], d.Bounds[2], d.Bounds[3], printable(strings.Join(d.Sources, "; ")))
	defer c.warn(a.Warnings(nil, locale.English)...)
	if n := len(d.Warnings); n > 0 {
		defer c.warn(fmt.Sprintf("the build had %d warnings; --report lists them", n))
	}
	return t.writeAligned(c.out)
}
