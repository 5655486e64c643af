// Package variogram gives the experimental and the fitted variogram of one column of a point table.
package variogram

import (
	"context"
	"fmt"

	"github.com/isoyeta/isoyeta/internal/chart"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/internal/study/surface"
	"github.com/isoyeta/isoyeta/kriging"
)

// Options say which pairs of stations make the classes. Distances are km, or coordinate units for planar data.
type Options struct {
	Lag       float64
	Cutoff    float64
	Azimuth   *float64 // degrees clockwise from north
	Tolerance float64
	Bandwidth float64
	Cloud     bool // give every pair
	HScatter  int  // give the pairs of this class, counted from 1
}

// Result holds the model and the classes.
type Result struct {
	Spec            string          `json:"spec"`
	Model           kriging.Summary `json:"model"`
	CrossValidation kriging.Scores  `json:"cross_validation"`
	Experimental    []kriging.Lag   `json:"experimental"`
	Pairs           []kriging.Pair  `json:"pairs,omitempty"`
	note.Findings

	column  *surface.Result
	options Options
}

// Run cross-validates a fitted column, and classes its pairs.
func Run(ctx context.Context, col *surface.Result, o Options) (*Result, error) {
	r := &Result{Model: col.Model.Summary(), Findings: note.Findings{Notes: col.Notes}, column: col, options: o}
	if o.Azimuth == nil && (o.Tolerance != 0 || o.Bandwidth != 0) {
		return r, note.Usagef("{tolerance} and {bandwidth} need {azimuth}")
	}
	opt := kriging.LagOptions{Planar: col.Planar, Width: o.Lag, Cutoff: o.Cutoff, Tolerance: o.Tolerance, Bandwidth: o.Bandwidth}
	if o.Azimuth != nil {
		opt.Directional, opt.Azimuth = true, *o.Azimuth
	}

	r.Spec = r.Model.Variogram.String()
	left, err := col.Model.LeaveOneOut(ctx)
	if err != nil {
		return r, err
	}
	observed, transformed := make([]float64, len(col.Samples)), col.Model.Samples()
	for i, s := range col.Samples {
		observed[i], transformed[i].Value = s.Value, r.Model.Transform.Apply(s.Value)
	}
	r.CrossValidation = kriging.Score(observed, left)
	if r.Experimental, err = col.Model.Experimental(opt); err != nil {
		return r, err
	}
	total := 0
	if o.Cloud {
		r.Pairs, total, err = kriging.Cloud(transformed, opt)
	} else if o.HScatter != 0 {
		r.Pairs, total, err = kriging.HScatter(transformed, opt, o.HScatter)
		if err == nil && total == 0 {
			err = note.Errorf("{h_scatter}: class %d holds no pair", o.HScatter)
		}
	}
	if total > len(r.Pairs) {
		r.Notes.Addf(note.LeftOut, "giving an even selection of %d of the %d pairs", len(r.Pairs), total)
	}
	return r, err
}

// Chart draws the variogram, or the h-scatter.
func (r *Result) Chart(lang locale.Lang) (chart.Chart, error) {
	col, o := r.column, r.options
	if o.HScatter != 0 {
		var tails, heads []float64
		for _, p := range r.Pairs {
			tails, heads = append(tails, p.TailValue), append(heads, p.HeadValue)
		}
		return chart.Agreement(fmt.Sprintf("h-scatter of %s, class %d", col.Name, o.HScatter), "Tail", "Head", tails, heads), nil
	}
	plot := chart.Variogram(chart.VariogramData{
		Lags: r.Experimental, Cloud: r.Pairs, Model: r.Model.Variogram, Transform: r.Model.Transform,
		Planar: col.Planar, Azimuth: o.Azimuth,
	}, lang)
	plot.Title += " of " + col.Name + " (" + r.Model.Variogram.Model + ")"
	return plot, nil
}

func (r *Result) table() *output.Table {
	if r.Pairs != nil {
		t := output.NewTable("tail", "head", "tail_value", "head_value", "distance", "gamma")
		for _, p := range r.Pairs {
			t.Add(r.column.Samples[p.Tail].Name, r.column.Samples[p.Head].Name, p.TailValue, p.HeadValue, p.Distance, p.Gamma)
		}
		return t
	}
	t := output.NewTable("pairs", "distance", "gamma")
	for _, lag := range r.Experimental {
		t.Add(lag.Pairs, lag.Distance, lag.Gamma)
	}
	return t
}

// Page sets the model above the table.
func (r *Result) Page(p *output.Page) {
	cv := r.CrossValidation
	p.Linef("%s\nLeaving each station out: RMSE %s, R² %.2f, %.0f%% inside their 90%% interval.\n", r.Model, output.Round(cv.RMSE), cv.R2, 100*cv.Coverage)
	p.Table(r.table())
}

// Table holds the pairs, or else the classes.
func (r *Result) Table() (*output.Table, error) { return r.table(), nil }
