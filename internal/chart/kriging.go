package chart

import (
	"slices"

	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/kriging"
)

// VariogramData is an experimental variogram and the model beside it.
type VariogramData struct {
	Lags      []kriging.Lag
	Cloud     []kriging.Pair // optional
	Model     kriging.Variogram
	Transform kriging.Transform
	Planar    bool
	Azimuth   *float64 // of the lags, if they follow one direction
}

// Variogram draws semivariance against distance. An anisotropic model is drawn
// along both of its axes, unless the lags follow one direction.
func Variogram(d VariogramData, lang locale.Lang) Chart {
	c := Chart{
		Title: lang.T("Variogram"),
		X:     Axis{Label: lang.T("Distance"), FromZero: true},
		Y:     Axis{Label: lang.T("Semivariance"), FromZero: true},
	}
	if !d.Planar {
		c.X.Label += " (km)"
	}
	if d.Transform != kriging.TransformNone {
		c.Y.Label += " (" + string(d.Transform) + ")"
	}
	cloud := Series{Name: lang.T("Pairs"), Mark: Dots, Color: Grey}
	for _, p := range d.Cloud {
		cloud.X, cloud.Y = append(cloud.X, p.Distance), append(cloud.Y, p.Gamma)
	}
	lags := Series{Name: lang.T("Experimental"), Mark: Dots}
	for _, lag := range d.Lags {
		lags.X, lags.Y = append(lags.X, lag.Distance), append(lags.Y, lag.Gamma)
	}
	c.Series = []Series{cloud, lags}
	if len(lags.X) == 0 {
		return c
	}
	along := func(name string, mark Mark, azimuth float64) {
		far := slices.Max(lags.X)
		x, y := Curve(far/1e6, far, func(h float64) float64 { return d.Model.Gamma(h, azimuth) })
		c.Series = append(c.Series, Series{Name: name, Mark: mark, Color: 1, X: x, Y: y})
	}
	model := lang.T("Model")
	switch {
	case d.Azimuth != nil:
		along(model, Line, *d.Azimuth)
	case d.Model.Ratio == 0 || d.Model.Ratio == 1:
		along(model, Line, 0)
	default:
		along(model+lang.T(", long axis"), Line, d.Model.Azimuth)
		along(model+lang.T(", short axis"), Dashed, d.Model.Azimuth+90)
	}
	return c
}

// Agreement draws one set of values against another, with the line of equality.
func Agreement(title, xLabel, yLabel string, x, y []float64) Chart {
	c := Chart{Title: title, X: Axis{Label: xLabel}, Y: Axis{Label: yLabel}}
	if len(x) > 0 {
		ends := []float64{slices.Min(x), slices.Max(x)}
		c.Series = []Series{{Mark: Dashed, Color: Grey, X: ends, Y: ends}, {Mark: Dots, X: x, Y: y}}
	}
	return c
}
