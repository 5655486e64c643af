package rain

import (
	"context"
	"math"
	"sort"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/floats"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/kriging"
)

const (
	minutesPerDay = 1440
	// usualLocation is u/α of a Gumbel law with Cv 0.42. Against ln(y + u/α) the logarithm of
	// such a law's quantile is a straight line, and that of others nearly so.
	usualLocation = 2.5
)

// position is a duration and return period between the cells of a table. Interpolation is
// linear in the logarithms, so it gives the same before pooling as after.
type position struct {
	cells   [4]int
	weights [4]float64
}

func periodAxis(period float64) float64 {
	return math.Log(frequency.GumbelVariate(period) + usualLocation)
}

// locate takes durations under a day as one day.
func locate(minutes, period float64) position {
	days := max(1, minutes/minutesPerDay)
	shorter, longer := math.Floor(days), math.Ceil(days)
	var across float64
	if longer > shorter {
		across = math.Log(days/shorter) / math.Log(longer/shorter)
	}
	column := max(1, sort.SearchFloat64s(returnPeriods, period))
	from, to := periodAxis(returnPeriods[column-1]), periodAxis(returnPeriods[column])
	along := (periodAxis(period) - from) / (to - from)
	first, second := (int(shorter)-1)*periodCount+column, (int(longer)-1)*periodCount+column
	return position{
		[4]int{first - 1, first, second - 1, second},
		[4]float64{(1 - across) * (1 - along), (1 - across) * along, across * (1 - along), across * along},
	}
}

func (p position) in(table []float64) float64 {
	var sum float64
	for i, c := range p.cells {
		sum += p.weights[i] * table[c]
	}
	return sum
}

// bound joins the index's error to the distance from the shape to its own bound. The result
// rises with both the shape and that bound, so it keeps the tables' order.
func bound(indexSD, shape, shapeBound float64) float64 {
	return math.Sqrt(z90*z90*indexSD*indexSD + (shape-shapeBound)*(shape-shapeBound))
}

// depth combines the kriged ln M with the pooled shape and its bounds.
func depth(index, indexSD, shape, lower, upper float64) kriging.Prediction {
	value, below, above := math.Exp(index+shape), bound(indexSD, shape, lower), bound(indexSD, shape, upper)
	return kriging.Prediction{Value: value, Lower: value * math.Exp(-below), Upper: value * math.Exp(above), SD: value * (below + above) / (2 * z90)}
}

// surface is the map of one duration and return period.
type surface struct {
	index               *kriging.Model
	pool                *kriging.Pool
	shape, lower, upper []float64 // by station
}

// surface takes the logarithm of a factor on each station's depth.
func (m *Maps) surface(at position, logFactors []float64) *surface {
	column := func(table func(*station) packed) []float64 {
		values := each(m.Stations, func(s *station) float64 { return at.in(table(s)) })
		floats.Add(values, logFactors)
		return values
	}
	return &surface{
		index: m.Index.Model, pool: m.pool,
		shape: column(func(s *station) packed { return s.Shape }),
		lower: column(func(s *station) packed { return s.Lower }),
		upper: column(func(s *station) packed { return s.Upper }),
	}
}

func (s *surface) At(lonlat orb.Point) kriging.Prediction {
	index, sd := s.index.AtTransformed(lonlat)
	shares := s.pool.Shares(lonlat, -1)
	return depth(index, sd, floats.Dot(shares, s.shape), floats.Dot(shares, s.lower), floats.Dot(shares, s.upper))
}

func (s *surface) Fill(ctx context.Context, g geo.Grid, inside []bool, out kriging.Bands) error {
	if out.SD == nil && out.Lower == nil && out.Upper == nil {
		return s.fillValues(ctx, g, inside, out.Value)
	}
	index := kriging.Bands{Value: make([]float32, g.Cols*g.Rows), SD: make([]float32, g.Cols*g.Rows), Transformed: true}
	if err := s.index.Fill(ctx, g, inside, index); err != nil {
		return err
	}
	layer.Clear(out)
	set := func(band []float32, cell int, v float64) {
		if band != nil {
			band[cell] = float32(v)
		}
	}
	return s.pool.Fill(ctx, g, inside, [][]float64{s.shape, s.lower, s.upper}, func(offset int, means [][]float64) {
		for i, shape := range means[0] {
			cell := offset + i
			p := depth(float64(index.Value[cell]), float64(index.SD[cell]), shape, means[1][i], means[2][i])
			set(out.Value, cell, p.Value)
			set(out.SD, cell, p.SD)
			set(out.Lower, cell, p.Lower)
			set(out.Upper, cell, p.Upper)
		}
	})
}

// fillValues is the path of most tiles: no variance, and one pooled field.
func (s *surface) fillValues(ctx context.Context, g geo.Grid, inside []bool, values []float32) error {
	if err := s.index.Fill(ctx, g, inside, kriging.Bands{Value: values, Transformed: true}); err != nil {
		return err
	}
	return s.pool.Fill(ctx, g, inside, [][]float64{s.shape}, func(offset int, means [][]float64) {
		for i, shape := range means[0] {
			values[offset+i] = float32(math.Exp(float64(values[offset+i]) + shape))
		}
	})
}
