package cli

import (
	"fmt"
	"strconv"

	"github.com/isoyeta/isoyeta/internal/chart"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/kriging"
)

type variogramCommand struct {
	Output    string      `short:"o" placeholder:"FILE" help:"Draw the plot, as .svg or .png."`
	Lag       float64     `group:"Classes" placeholder:"KM" help:"Width of a distance class."`
	Cutoff    float64     `group:"Classes" placeholder:"KM" help:"Greatest distance."`
	Azimuth   *float64    `group:"Classes" placeholder:"DEGREES" help:"Keep only pairs along this direction, clockwise from north."`
	Tolerance float64     `group:"Classes" placeholder:"DEGREES" help:"Angle either side of --azimuth. Default: 22.5."`
	Bandwidth float64     `group:"Classes" placeholder:"KM" help:"Greatest distance either side of the direction's line."`
	Cloud     bool        `group:"Classes" xor:"pairs" help:"Give every pair of stations."`
	HScatter  int         `name:"h-scatter" group:"Classes" xor:"pairs" placeholder:"CLASS" help:"Give the pairs of one class, counted from 1, and plot head against tail."`
	Format    formatFlag  `embed:""`
	Column    columnFlags `embed:""`
}

func (variogramCommand) Help() string {
	return "The classes are of the values as they are, unless --transform is given. " +
		"Past 10,000 stations they may rest on an even selection of the pairs, whose number is then an estimate.\n\n" +
		"Example:\n\n\tisoyeta variogram stations.csv --value rain --lag 20 --azimuth 135 -o plot.svg"
}

type variogramResult struct {
	Spec            string          `json:"spec"`
	Model           kriging.Summary `json:"model"`
	CrossValidation kriging.Scores  `json:"cross_validation"`
	Experimental    []kriging.Lag   `json:"experimental"`
	Pairs           []kriging.Pair  `json:"pairs,omitempty"`
}

func (cmd *variogramCommand) Run(c *console) error {
	if cmd.Azimuth == nil && (cmd.Tolerance != 0 || cmd.Bandwidth != 0) {
		return usageError("--tolerance and --bandwidth need --azimuth")
	}
	// Printed semivariances must be in the units that the user expects.
	if cmd.Column.Kriging.Transform == "auto" {
		cmd.Column.Kriging.Transform = "none"
	}
	col, err := cmd.Column.fit(c)
	if err != nil {
		return err
	}
	r, err := cmd.analyse(c, col)
	if err != nil {
		return err
	}
	if err := c.writeChart(cmd.Output, cmd.plot(col, r)); err != nil {
		return err
	}
	switch cmd.Format.Format {
	case "json":
		return printJSON(c.out, r)
	case "csv":
		return r.table(col, output.FormatNumber).writeCSV(c.out)
	}
	cv := r.CrossValidation
	fmt.Fprintf(c.out, "%s\nLeaving each station out: RMSE %s, R² %.2f, %.0f%% inside their 90%% interval.\n\n",
		r.Model, output.Round(cv.RMSE), cv.R2, 100*cv.Coverage)
	return r.table(col, rounded).writeAligned(c.out)
}

func (cmd *variogramCommand) analyse(c *console, col *column) (*variogramResult, error) {
	opt := kriging.LagOptions{Planar: col.reading.CRS.IsPlanar(), Width: cmd.Lag, Cutoff: cmd.Cutoff, Tolerance: cmd.Tolerance, Bandwidth: cmd.Bandwidth}
	if cmd.Azimuth != nil {
		opt.Directional, opt.Azimuth = true, *cmd.Azimuth
	}
	r := &variogramResult{Model: col.model.Summary()}
	r.Spec = r.Model.Variogram.String()
	left, err := col.model.LeaveOneOut(c.ctx)
	if err != nil {
		return nil, err
	}
	observed, transformed := make([]float64, len(col.samples)), col.model.Samples()
	for i, s := range col.samples {
		observed[i], transformed[i].Value = s.Value, r.Model.Transform.Apply(s.Value)
	}
	r.CrossValidation = kriging.Score(observed, left)
	if r.Experimental, err = col.model.Experimental(opt); err != nil {
		return nil, err
	}
	total := 0
	if cmd.Cloud {
		r.Pairs, total, err = kriging.Cloud(transformed, opt)
	} else if cmd.HScatter != 0 {
		r.Pairs, total, err = kriging.HScatter(transformed, opt, cmd.HScatter)
		if err == nil && total == 0 {
			err = fmt.Errorf("--h-scatter: class %d holds no pair", cmd.HScatter)
		}
	}
	if total > len(r.Pairs) {
		c.warn(fmt.Sprintf("giving an even selection of %d of the %d pairs", len(r.Pairs), total))
	}
	return r, err
}

func (cmd *variogramCommand) plot(col *column, r *variogramResult) chart.Chart {
	if cmd.HScatter != 0 {
		var tails, heads []float64
		for _, p := range r.Pairs {
			tails, heads = append(tails, p.TailValue), append(heads, p.HeadValue)
		}
		return chart.Agreement(fmt.Sprintf("h-scatter of %s, class %d", col.name, cmd.HScatter), "Tail", "Head", tails, heads)
	}
	plot := chart.Variogram(chart.VariogramData{
		Lags: r.Experimental, Cloud: r.Pairs, Model: r.Model.Variogram, Transform: r.Model.Transform,
		Planar: col.reading.CRS.IsPlanar(), Azimuth: cmd.Azimuth,
	}, locale.English)
	plot.Title += " of " + col.name + " (" + r.Model.Variogram.Model + ")"
	return plot
}

func (r *variogramResult) table(col *column, number func(float64) string) table {
	if r.Pairs != nil {
		t := table{{"tail", "head", "tail_value", "head_value", "distance", "gamma"}}
		for _, p := range r.Pairs {
			t.add(col.samples[p.Tail].Name, col.samples[p.Head].Name, number(p.TailValue), number(p.HeadValue), number(p.Distance), number(p.Gamma))
		}
		return t
	}
	t := table{{"pairs", "distance", "gamma"}}
	for _, lag := range r.Experimental {
		t.add(strconv.Itoa(lag.Pairs), number(lag.Distance), number(lag.Gamma))
	}
	return t
}
