package rainmap

import (
	"math"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/floats"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/simd"
	"github.com/isoyeta/isoyeta/kriging"
)

// position is a duration and return period between the cells of a table. Interpolation is
// linear in the logarithms, so it gives the same before pooling as after.
type position struct {
	cells   [4]int
	weights [4]float64
}

// locate takes durations under a day as one day.
func locate(minutes hydro.Duration, period hydro.ReturnPeriod) position {
	days := max(1, minutes.In(hydro.Day))
	shorter, longer := math.Floor(days), math.Ceil(days)
	var across float64
	if longer > shorter {
		across = math.Log(days/shorter) / math.Log(longer/shorter)
	}
	column, along := layer.BetweenPeriods(returnPeriods, period)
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

// column returns one position of a table at each station, plus the logarithm of a factor, if those are not nil.
func (d *Data) column(at position, table func(*station) packed, logFactors []float64) []float64 {
	values := each(d.Stations, func(s *station) float64 { return at.in(table(s)) })
	if logFactors != nil {
		floats.Add(values, logFactors)
	}
	return values
}

func shapeOf(s *station) packed { return s.Shape }

func (m *Maps) surface(at position, logFactors []float64) *layer.Pooled {
	return &layer.Pooled{
		Index: m.Index.Model, Pool: m.pool, Shape: m.column(at, shapeOf, logFactors),
		Lower: m.column(at, func(s *station) packed { return s.Lower }, logFactors),
		Upper: m.column(at, func(s *station) packed { return s.Upper }, logFactors),
	}
}

func (m *Maps) design(minutes hydro.Duration, period hydro.ReturnPeriod, logFactors []float64) *layer.Design {
	return &layer.Design{
		Index: m.Index.Model, Pool: m.pool, Score: layer.ScoreOf(period), Median: m.column(locate(minutes, 2), shapeOf, logFactors),
		Shape: m.column(locate(minutes, period), func(s *station) packed { return s.design }, logFactors),
	}
}

// designShape allows for the error that the station's bounds state.
func (s *station) designShape() packed {
	design := make(packed, len(s.Shape))
	for c, shape := range s.Shape {
		design[c] = scores[c%periodCount].Allow(s.Shape[c-c%periodCount], shape, (s.Upper[c]-shape)/layer.Z90)
	}
	order(design)
	return design
}

var scores = hydro.Tabulate(returnPeriods, layer.ScoreOf)

// site is the index and the pooled tables at one place.
type site struct {
	index, indexSD              float64
	shape, lower, upper, design []float64
}

func (m *Maps) site(lonlat orb.Point, shares []float64) site {
	cells, pooled := m.Days*periodCount, make([]float64, m.columns.width)
	simd.AddRows(pooled, shares, m.columns.tables)
	s := site{shape: pooled[:cells], lower: pooled[cells : 2*cells], upper: pooled[2*cells : 3*cells], design: pooled[3*cells : 4*cells]}
	s.index, s.indexSD = m.Index.Model.AtTransformed(lonlat)
	return s
}

// cell is a duration and return period, made ready for any number of sites.
type cell struct {
	at, median position
	score      layer.Score
}

func cellAt(minutes hydro.Duration, period hydro.ReturnPeriod) cell {
	return cell{locate(minutes, period), locate(minutes, 2), layer.ScoreOf(period)}
}

func (s site) depth(at position, logFactor float64) kriging.Prediction {
	return layer.Combine(s.index+logFactor, s.indexSD, at.in(s.shape), at.in(s.lower), at.in(s.upper))
}

func (s site) designDepth(c cell, logFactor float64) float64 {
	return math.Exp(s.index + logFactor + c.score.Allow(c.median.in(s.shape), c.at.in(s.design), s.indexSD))
}
