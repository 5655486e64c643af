package rainmap

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/kriging"
)

var bandwidthsKM = []float64{10, 14, 20, 28, 40, 56, 80, 113, 160, 226, 320}

const (
	usualBandwidthKM = 40  // where stations are too few to choose
	fewStations      = 8   // under this, nothing is estimated from differences between stations
	trialStations    = 500 // at most this many are left out in turn
	column10         = 2   // the column of T = 10
	column100        = 5
)

func poolOf(stations []station, bandwidthKM float64) *kriging.Pool {
	return kriging.NewPool(places(stations), each(stations, (*station).years), bandwidthKM)
}

func those(stations []station, keep func(*station) bool) []station {
	return slices.DeleteFunc(slices.Clone(stations), func(s station) bool { return !keep(&s) })
}

// chooseBandwidth returns the one that best predicts each station's values from the others'.
// It sums absolute errors, because a few wild tails would dominate their squares.
func chooseBandwidth(stations []station, quantities ...func(*station) float64) float64 {
	var columns [][]float64
	for _, q := range quantities {
		columns = append(columns, each(stations, q))
	}
	return bestPredictor(stations, columns, columns)
}

// bestPredictor is chooseBandwidth for columns of values that predict other columns.
func bestPredictor(stations []station, from, targets [][]float64) float64 {
	if len(stations) < fewStations {
		return usualBandwidthKM
	}
	errors := make([]float64, len(bandwidthsKM))
	for k, bandwidth := range bandwidthsKM {
		pool := poolOf(stations, bandwidth)
		for i := 0; i < len(stations); i += 1 + len(stations)/trialStations {
			shares := pool.Shares(stations[i].At, i)
			for c, values := range from {
				errors[k] += stations[i].years() * math.Abs(targets[c][i]-floats.Dot(shares, values))
			}
		}
	}
	return bandwidthsKM[floats.MinIdx(errors)]
}

func cellOf(days, column int) func(*station) float64 {
	return func(s *station) float64 { return s.Shape[(days-1)*periodCount+column] }
}

// shortest is the longest duration that every station has.
func (b *builder) shortest() int { return int(floats.Min(each(b.Stations, (*station).ownDays))) }

// borrow completes what stations lack from their neighbours.
func (b *builder) borrow(ctx context.Context) error {
	b.Days = int(floats.Max(each(b.Stations, (*station).ownDays)))
	for days := b.shortest() + 1; days <= b.Days && ctx.Err() == nil; days++ {
		b.borrowDuration(days)
	}
	b.borrowRatios()
	return ctx.Err()
}

// setShape takes a table as the station's shape.
func (s *station) setShape(table rainfall.Table) {
	s.OwnDays = len(table)
	for _, row := range table {
		for _, depth := range row {
			s.Shape = append(s.Shape, math.Log(depth/s.Mean))
		}
	}
}

// borrowDuration extends each table that ends a day short by its neighbours' ratio between
// the two durations, at each return period.
func (b *builder) borrowDuration(days int) {
	donors := those(b.Stations, func(s *station) bool { return s.OwnDays >= days })
	pool := poolOf(donors, chooseBandwidth(donors, func(s *station) float64 {
		return cellOf(s.OwnDays, column10)(s) - cellOf(1, column10)(s)
	}))
	var steps [periodCount][]float64
	for column := range steps {
		steps[column] = each(donors, func(s *station) float64 { return cellOf(days, column)(s) - cellOf(days-1, column)(s) })
	}
	for i := range b.Stations {
		if s := &b.Stations[i]; s.OwnDays < days {
			shares := pool.Shares(s.At, -1)
			for column, step := range steps {
				s.Shape = append(s.Shape, cellOf(days-1, column)(s)+floats.Dot(shares, step))
			}
			order(s.Shape)
		}
	}
}

// order raises each cell of a table to those of the shorter duration and return period.
func order(table []float64) {
	for i := range table {
		if i%periodCount > 0 {
			table[i] = max(table[i], table[i-1])
		}
		if i >= periodCount {
			table[i] = max(table[i], table[i-periodCount])
		}
	}
}

// borrowRatios gives a 1 h/24 h ratio to every station, if any has one.
func (b *builder) borrowRatios() {
	for i := range b.Stations {
		if s := &b.Stations[i]; s.Ratio.Known() {
			if _, err := ratioParameter.Check(s.Ratio.String()); err != nil {
				b.found[i].Addf(note.DoubtfulValue, "its 1 h/24 h ratio of %s is not used; give %s", s.Ratio, ratioParameter.Accepts)
				s.Ratio = output.NoData()
			}
		}
	}
	donors := those(b.Stations, func(s *station) bool { return s.Ratio.Known() })
	if len(donors) == 0 {
		return
	}
	pool, ratios := poolOf(donors, b.BandwidthKM), each(donors, func(s *station) float64 { return float64(s.Ratio) })
	for i := range b.Stations {
		if s := &b.Stations[i]; !s.Ratio.Known() {
			s.Ratio = output.Round(floats.Dot(pool.Shares(s.At, -1), ratios))
		}
	}
}
