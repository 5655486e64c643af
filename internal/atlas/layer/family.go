package layer

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/floats"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/kriging"
)

// UsualLocation is u/α of a Gumbel law with Cv 0.42. Against ln(y + u/α), for the Gumbel
// variate y, the logarithm of such a law's quantile is straight, and that of others nearly so.
const UsualLocation = 2.5

// BetweenPeriods places a return period among rising ones: it lies a share along the way
// from the one before column to that one.
func BetweenPeriods(periods hydro.Periods, period hydro.ReturnPeriod) (column int, along float64) {
	axis := func(T hydro.ReturnPeriod) float64 { return math.Log(T.Variate() + UsualLocation) }
	column, _ = slices.BinarySearch(periods, period)
	column = max(1, column)
	from, to := axis(periods[column-1]), axis(periods[column])
	return column, (axis(period) - from) / (to - from)
}

// Curve is one gauge's positive values at each return period of a family.
type Curve struct {
	Name   string    `json:"name"`
	At     orb.Point `json:"at"`
	Years  float64   `json:"years"`
	Values []float64 `json:"values"`
}

// Family maps a quantity at any return period, and never lets it fall as that grows. It is
// kriged at one period, the pivot; the ratios of the others to that one are pooled.
type Family struct {
	Periods     hydro.Periods `json:"periods"`
	Pivot       int           `json:"pivot"`
	Curves      []Curve       `json:"curves"`
	Index       *Kriged       `json:"index"`
	BandwidthKM float64       `json:"bandwidth_km"`
	Spread      []float64     `json:"spread"`            // sd of the pooled log ratio, by period
	Margins     []float64     `json:"margins,omitempty"` // on the logarithm of the design ratio, by period
	Mask        geo.MaskSpec  `json:"mask"`
}

const (
	// Gauges closer than this measure one place, and are merged.
	samePlaceKM = 1
	// Ratios are noisy at any one gauge, so they are pooled widely.
	familyBandwidthKM = 100
)

// NewFamily maps the curves. The caller sets the mask.
func NewFamily(ctx context.Context, periods hydro.Periods, pivot hydro.ReturnPeriod, curves []Curve, keepOutliers bool) (*Family, error) {
	f := &Family{Periods: periods, Pivot: slices.Index(periods, pivot), Curves: MergeNear(curves), BandwidthKM: familyBandwidthKM}
	var err error
	if f.Index, err = Krige(ctx, Samples(f.Curves, f.Pivot), kriging.Options{Transform: kriging.TransformLog, KeepOutliers: keepOutliers}); err != nil {
		return nil, err
	}
	f.Spread = make([]float64, len(periods))
	if len(f.Curves) < 2 {
		return f, nil
	}
	pool := f.pool()
	for column := range periods {
		ratios := f.logRatios(column)
		for i, c := range f.Curves {
			miss := ratios[i] - floats.Dot(pool.Shares(c.At, i), ratios)
			f.Spread[column] += miss * miss / float64(len(ratios))
		}
		f.Spread[column] = math.Sqrt(f.Spread[column])
	}
	return f, nil
}

// Samples returns one column of the curves' values, to be kriged.
func Samples(curves []Curve, column int) []kriging.Sample {
	samples := make([]kriging.Sample, len(curves))
	for i, c := range curves {
		samples[i] = kriging.Sample{At: c.At, Name: c.Name, Value: c.Values[column]}
	}
	return samples
}

// SamePlace returns the first curve that measures a place, or -1.
func SamePlace(curves []Curve, at orb.Point) int {
	return slices.IndexFunc(curves, func(c Curve) bool { return geo.Distance(c.At, at) < samePlaceKM })
}

// MergeNear replaces gauges at one place by their geometric mean, weighted by years.
func MergeNear(curves []Curve) []Curve {
	var merged []Curve
	for _, c := range curves {
		i := SamePlace(merged, c.At)
		if i < 0 {
			c.Values = slices.Clone(c.Values)
			merged = append(merged, c)
			continue
		}
		m := &merged[i]
		m.Name, m.Years = m.Name+" + "+c.Name, m.Years+c.Years
		for k, v := range c.Values {
			m.Values[k] *= math.Pow(v/m.Values[k], c.Years/m.Years)
		}
	}
	return merged
}

func (f *Family) pool() *kriging.Pool {
	years := make([]float64, len(f.Curves))
	for i, c := range f.Curves {
		years[i] = c.Years
	}
	return kriging.NewPool(f.Index.Sites(), years, f.BandwidthKM)
}

func (f *Family) logRatios(column int) []float64 {
	ratios := make([]float64, len(f.Curves))
	for i, c := range f.Curves {
		ratios[i] = math.Log(c.Values[column] / c.Values[f.Pivot])
	}
	return ratios
}

// shape is the logarithm of a gauge's value over that at the pivot, with its bounds and its design value.
type shape struct{ value, lower, upper, design float64 }

// shapes gives a gauge's at each period. Running maxima keep all four in order.
func (f *Family) shapes(i int) []shape {
	values, shapes := f.Curves[i].Values, make([]shape, len(f.Periods))
	s := shape{math.Inf(-1), math.Inf(-1), math.Inf(-1), math.Inf(-1)}
	for k, period := range f.Periods {
		s.value = max(s.value, math.Log(values[k]/values[f.Pivot]))
		s.lower, s.upper = max(s.lower, s.value-Z90*f.Spread[k]), max(s.upper, s.value+Z90*f.Spread[k])
		design := ScoreOf(period).Allow(math.Log(values[0]/values[f.Pivot]), s.value, f.Spread[k])
		if k < len(f.Margins) {
			design += f.Margins[k]
		}
		s.design = max(s.design, design)
		shapes[k] = s
	}
	return shapes
}

// Content returns the map of one return period, with the gauges' own values as features.
// Its design band also allows for the error of a factor, a map that it is to be multiplied by, if that is not nil.
func (f *Family) Content(period hydro.ReturnPeriod, factor *kriging.Model) Content {
	column, along := BetweenPeriods(f.Periods, period)
	s := &Pooled{Index: f.Index.Model, Pool: f.pool()}
	d := &Design{Index: s.Index, Factor: factor, Pool: s.Pool, Score: ScoreOf(period), Median: f.logRatios(0)}
	samples := f.Index.Model.Samples()
	for i := range f.Curves {
		shapes := f.shapes(i)
		a, b := shapes[column-1], shapes[column]
		between := func(x, y float64) float64 { return (1-along)*x + along*y }
		s.Shape, d.Shape = append(s.Shape, between(a.value, b.value)), append(d.Shape, between(a.design, b.design))
		s.Lower, s.Upper = append(s.Lower, between(a.lower, b.lower)), append(s.Upper, between(a.upper, b.upper))
		samples[i].Value = float64(output.Round(samples[i].Value * math.Exp(s.Shape[i])))
	}
	c := f.Index.Content()
	c.Surface, c.Design, c.Features, c.Step = s, d, sampleFeatures(samples), 0
	c.Check = func() *Check { return f.check(period, s) }
	return c
}

// check holds each gauge's own value against the map of the others.
func (f *Family) check(period hydro.ReturnPeriod, s *Pooled) *Check {
	var misses []float64
	for i, miss := range f.Index.LogMisses() {
		if !math.IsNaN(miss) {
			misses = append(misses, miss+floats.Dot(s.Pool.Shares(f.Curves[i].At, i), s.Shape)-s.Shape[i])
		}
	}
	if misses == nil {
		return &Check{ReturnPeriod: period, TypicalErrorPercent: output.NoData()}
	}
	return &Check{ReturnPeriod: period, Stations: len(misses), TypicalErrorPercent: Percent(floats.Dot(misses, misses) / float64(len(misses)))}
}

// Layer declares the family as a surface by return period. The caller adds what else describes it.
func (f *Family) Layer(id string, title locale.Text, factor *kriging.Model, warnings func(orb.Point) note.List) *Layer {
	mask := geo.NewMask(f.Mask)
	titled := func(years hydro.ReturnPeriod) locale.Text { return locale.T("%s: %g years", title, years) }
	return &Layer{
		ID: id, Kind: KindSurface, Title: title, Bounds: mask.Bound(), Mask: mask, Sites: f.Index.Sites(), HasDesign: true,
		Parameters: []Parameter{ReturnPeriod(f.Periods)},
		Open: func(s Settings) (Content, error) {
			c := f.Content(s.Period(), factor).WarnBy(warnings)
			c.Title, c.Kriged = titled(s.Period()), &Quantity{Title: titled(f.Periods[f.Pivot])}
			return c, nil
		},
	}
}
