package rainmap

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
)

// What is assumed where the records cannot tell.
const (
	assumedCvSpread    = 0.15 // sd of the true ln Cv about its pooled value
	assumedRatioSpread = 0.10 // the same for ln(10-day/1-day)
	yearlyRatioSD      = 0.30 // sd of ln(10-day/1-day) between years
	assumedCorrelation = 0.2
	assumedTailDoubt   = 0.07 // sd of the GEV shape, where no series checks the tail
)

func square(x float64) float64 { return x * x }

// bound sets the bounds of a station's shape, from the variance of each cell.
func (s *station) bound(variance func(cell int) float64) {
	s.Lower, s.Upper = slices.Clone(s.Shape), slices.Clone(s.Shape)
	for c := range s.Shape {
		reach := layer.Z90 * math.Sqrt(variance(c))
		s.Lower[c], s.Upper[c] = s.Lower[c]-reach, s.Upper[c]+reach
	}
	// What bounds a smaller depth from below bounds the larger ones too.
	order(s.Lower)
	order(s.Upper)
}

// record returns the station-years that shares of the stations are worth, and the harmonic
// mean of their lengths. Estimates of spread and skew correlate as the square of the
// maxima's correlation (Stedinger 1983).
func (d *Data) record(shares, perYear []float64) (stationYears, years float64) {
	var independent, shared float64
	for i, w := range shares {
		independent, shared = independent+w*(w*perYear[i]), shared+w*perYear[i]
	}
	return 1 / (independent + d.Correlation*d.Correlation*(shared-independent)), 1 / shared
}

// spread returns the sd by which a quantity differs from the pool of the other stations, beyond
// what sampling explains. measure gives the quantity and its sampling variance.
func (b *builder) spread(stations []station, measure func(*station) (value, variance float64)) float64 {
	values, variances := make([]float64, len(stations)), make([]float64, len(stations))
	for i := range stations {
		values[i], variances[i] = measure(&stations[i])
	}
	return b.spreadOf(stations, values, variances)
}

func (b *builder) spreadOf(stations []station, values, variances []float64) float64 {
	pool := poolOf(stations, b.BandwidthKM)
	var excess []float64
	for i := 0; i < len(stations); i += 1 + len(stations)/trialStations {
		shares := pool.Shares(stations[i].At, i)
		miss := values[i] - floats.Dot(shares, values)
		floats.Mul(shares, shares)
		excess = append(excess, miss*miss-variances[i]-floats.Dot(shares, variances))
	}
	return math.Sqrt(max(0, stat.Mean(excess, nil)))
}

// ratioSpreads returns, for each duration, the spread of its ratio to one day.
func (b *builder) ratioSpreads() []float64 {
	spreads := make([]float64, b.Days)
	for days := 2; days <= b.Days; days++ {
		growth := math.Log10(float64(days))
		donors := those(b.Stations, func(s *station) bool { return s.OwnDays >= days })
		if len(donors) < fewStations {
			spreads[days-1] = assumedRatioSpread * growth
			continue
		}
		spreads[days-1] = b.spread(donors, func(s *station) (float64, float64) {
			return cellOf(days, 0)(s) - cellOf(1, 0)(s), square(yearlyRatioSD*growth) / s.years()
		})
	}
	return spreads
}
