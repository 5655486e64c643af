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
	Spread      []float64     `json:"spread"` // sd of the pooled log ratio, by period
	Mask        geo.MaskSpec  `json:"mask"`
}

const (
	// Gauges closer than this measure one place, and are merged.
	samePlaceKM = 1
	// Ratios are noisy at any one gauge, so they are pooled widely.
	familyBandwidthKM = 100
)

// NewFamily maps the curves. The caller sets the mask.
func NewFamily(ctx context.Context, periods hydro.Periods, pivot hydro.ReturnPeriod, curves []Curve) (*Family, error) {
	f := &Family{Periods: periods, Pivot: slices.Index(periods, pivot), Curves: MergeNear(curves), BandwidthKM: familyBandwidthKM}
	var err error
	if f.Index, err = Krige(ctx, Samples(f.Curves, f.Pivot), kriging.Options{Transform: kriging.TransformLog}); err != nil {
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

// MergeNear replaces gauges at one place by their geometric mean, weighted by years.
func MergeNear(curves []Curve) []Curve {
	var merged []Curve
	for _, c := range curves {
		i := slices.IndexFunc(merged, func(m Curve) bool { return geo.Distance(m.At, c.At) < samePlaceKM })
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

// Content returns the map of one return period, with the gauges' own values as features.
func (f *Family) Content(period hydro.ReturnPeriod) Content {
	column, along := BetweenPeriods(f.Periods, period)
	n := len(f.Curves)
	s := &Pooled{Index: f.Index.Model, Pool: f.pool(), Shape: make([]float64, n), Lower: make([]float64, n), Upper: make([]float64, n)}
	samples := f.Index.Model.Samples()
	for i, c := range f.Curves {
		shape, lower, upper := math.Inf(-1), math.Inf(-1), math.Inf(-1)
		for k := 0; k <= column; k++ {
			// Running maxima keep the bounds in order too.
			shape = max(shape, math.Log(c.Values[k]/c.Values[f.Pivot]))
			lower, upper = max(lower, shape-Z90*f.Spread[k]), max(upper, shape+Z90*f.Spread[k])
			if k >= column-1 {
				weight := [2]float64{1 - along, along}[k-column+1]
				s.Shape[i], s.Lower[i], s.Upper[i] = s.Shape[i]+weight*shape, s.Lower[i]+weight*lower, s.Upper[i]+weight*upper
			}
		}
		samples[i].Value = float64(output.Round(samples[i].Value * math.Exp(s.Shape[i])))
	}
	c := f.Index.Content()
	c.Surface, c.Features, c.Step = s, sampleFeatures(samples), 0
	return c
}

// Layer declares the family as a surface by return period. The caller adds what else describes it.
func (f *Family) Layer(id string, title locale.Text, warnings func(orb.Point) note.List) *Layer {
	mask := geo.NewMask(f.Mask)
	titled := func(years hydro.ReturnPeriod) locale.Text { return locale.T("%s: %g years", title, years) }
	return &Layer{
		ID: id, Kind: KindSurface, Title: title, Bounds: mask.Bound(), Mask: mask, Sites: f.Index.Sites(), Parameters: []Parameter{ReturnPeriod(f.Periods)},
		Open: func(s Settings) (Content, error) {
			c := f.Content(s.Period()).WarnBy(warnings)
			c.Title, c.Kriged = titled(s.Period()), &Quantity{Title: titled(f.Periods[f.Pivot])}
			return c, nil
		},
	}
}
