package rainmap

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/hydro"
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

// surface takes the logarithm of a factor on each station's depth.
func (m *Maps) surface(at position, logFactors []float64) *layer.Pooled {
	column := func(table func(*station) packed) []float64 {
		values := each(m.Stations, func(s *station) float64 { return at.in(table(s)) })
		floats.Add(values, logFactors)
		return values
	}
	return &layer.Pooled{
		Index: m.Index.Model, Pool: m.pool,
		Shape: column(func(s *station) packed { return s.Shape }),
		Lower: column(func(s *station) packed { return s.Lower }),
		Upper: column(func(s *station) packed { return s.Upper }),
	}
}
