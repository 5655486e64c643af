package rainmap

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
)

// By the thesis's method, the pooled shape errs in four ways, whose variances add (docs/methods/rain-surface.md):
// the stations' sampling error; the true shape's variation between stations; the choice of
// distribution; and the storms that neighbouring records share.

const (
	negligibleShare = 1e-3
	// Past this the errors are too skewed for a second-order correction.
	largestCorrection = 0.05
)

// neighbourhood is what the pool says at one station.
type neighbourhood struct {
	miss           []float64 // the station's shape less the pool of the others'
	missScale      float64   // the variance of that miss, in units of one year's
	departure      []float64 // pooled departure of the shapes from GEV curves
	departureNoise []float64 // its sampling variance, which the shapes' own already counts
	pooled         []float64
	record         float64 // effective station-years
	years          float64 // harmonic mean of the records' lengths
	cv, noTails    float64 // pooled Cv; share of stations without a series
}

// boundShapes gives each station bounds on the shape that is pooled around it.
func (b *builder) boundShapes(ctx context.Context) error {
	b.Correlation = b.correlation()
	around, err := b.neighbourhoods(ctx)
	if err != nil {
		return err
	}
	cells, cvSpread, ratioSpread := b.Days*periodCount, b.cvSpread(), b.ratioSpreads()
	// ∂ln Hp/∂ln Cv is 1 − 1/g, for a growth factor g.
	byCv := func(n neighbourhood, c int) float64 { return 1 - b.Factor.For(1)*math.Exp(-n.pooled[c%periodCount]) }
	spatial := func(n neighbourhood, c int) float64 {
		return square(byCv(n, c)*cvSpread) + square(ratioSpread[c/periodCount])
	}
	// What stations miss their neighbours by, less real variation, is sampling: here, of one year.
	sampling, scale := make([]float64, cells), 0.0
	for _, n := range around {
		for c, miss := range n.miss {
			sampling[c] += miss*miss - spatial(n, c)
		}
		scale += n.missScale
	}
	if scale > 0 {
		floats.Scale(1/scale, sampling)
	}
	for i, n := range around {
		s := &b.Stations[i]
		// The logarithm of a noisy estimate is low by half its variance, and pooling would keep that bias.
		s.Own = slices.Clone(s.Shape)
		for c := range s.Shape {
			s.Shape[c] += min(max(sampling[c], 0)/s.years()/2, largestCorrection)
		}
		order(s.Shape)
		s.bound(func(c int) float64 {
			y := returnPeriods[c%periodCount].Variate()
			byTail := y * y / 2 / (y + layer.UsualLocation) // about ∂ln Hp/∂k, for the GEV's shape k
			return max(sampling[c], square(byCv(n, c))*cvVariance(n.cv))/n.record + spatial(n, c) +
				max(0, n.departure[c]*n.departure[c]-n.departureNoise[c]) + square(byTail*n.noTails*assumedTailDoubt) +
				b.Correlation*n.cv*n.cv/n.years
		})
	}
	return nil
}

func (b *builder) neighbourhoods(ctx context.Context) ([]neighbourhood, error) {
	departures := make([][]float64, len(b.Stations))
	for i := range departures {
		departures[i] = b.departure(i)
	}
	pool, cells := poolOf(b.Stations, b.BandwidthKM), b.Days*periodCount
	around, perYear := make([]neighbourhood, len(b.Stations)), each(b.Stations, (*station).perYear)
	return around, b.job.Each(ctx, "intervals", len(b.Stations), func(i int) {
		s, n := &b.Stations[i], &around[i]
		n.pooled, n.departure = make([]float64, cells), make([]float64, cells)
		shares := pool.Shares(s.At, -1)
		for j, w := range shares {
			floats.AddScaled(n.pooled, w, b.Stations[j].Shape)
			floats.AddScaled(n.departure[:len(departures[j])], w, departures[j])
			n.cv += w * b.Stations[j].Cv
			if b.Stations[j].Basis != basisSeries {
				n.noTails += w
			}
		}
		n.departureNoise = make([]float64, cells)
		for j, w := range shares {
			for c := 0; w > negligibleShare && c < len(departures[j]); c++ {
				noise := w * (departures[j][c] - n.departure[c])
				n.departureNoise[c] += noise * noise
			}
		}
		n.record, n.years = b.record(shares, perYear)
		if others := 1 - shares[i]; len(b.Stations) >= fewStations && others > 1e-9 {
			n.miss = floats.SubTo(make([]float64, cells), s.Shape, n.pooled)
			floats.Scale(1/others, n.miss)
			record, _ := b.record(pool.Shares(s.At, i), perYear)
			n.missScale = 1/s.years() + 1/record
		}
	})
}

// departure is a station's shape less that of the GEV fitted by L-moments, which is flexible and
// nearly unbiased. Pooled, it shows how much the result owes to the regional family.
func (b *builder) departure(i int) []float64 {
	s := &b.Stations[i]
	if s.Basis != basisSeries {
		return nil
	}
	departure := make([]float64, s.OwnDays*periodCount)
	for d := range s.OwnDays {
		series := rainfall.Series(b.screened[i].Years, d+1)
		fit := frequency.FitPair(frequency.GEVByLMoments, series)
		for column, period := range returnPeriods {
			if c := d*periodCount + column; fit.Applicable() && len(series) >= 10 && fit.At(period) > 0 {
				departure[c] = s.Shape[c] - math.Log(b.Factor.For(d+1)*fit.At(period)/s.Mean)
			}
		}
	}
	return departure
}

func (b *builder) cvSpread() float64 {
	if len(b.Stations) < fewStations {
		return assumedCvSpread
	}
	return b.spread(b.Stations, func(s *station) (float64, float64) {
		years, _ := s.maxima()
		series := rainfall.Series(years, 1)
		if len(series) == 0 {
			return math.Log(s.Cv), cvVariance(s.Cv) / s.years()
		}
		// The jackknife of L-Cv, scaled to a Gumbel Cv: the ordinary Cv's is unreliable for heavy tails.
		leftOut, n := make([]float64, len(series)), float64(len(series))
		for i := range series {
			m := frequency.Describe(slices.Delete(slices.Clone(series), i, i+1))
			_, sd := frequency.Gumbel{Scale: m.L2 / math.Ln2}.Moments()
			leftOut[i] = math.Log(sd / m.Mean)
		}
		if mean, variance := stat.PopMeanVariance(leftOut, nil); !math.IsNaN(variance) {
			return mean, (n - 1) * variance
		}
		return math.Log(s.Cv), cvVariance(s.Cv) / s.years()
	})
}

// correlation averages that of the 1-day maxima between stations and their pools' members.
func (b *builder) correlation() float64 {
	const leastShare, leastYears, leastEvidence = 0.02, 10, 2
	const leastCorrelation = 0.05 // less is within the noise of the estimate
	pool := poolOf(b.Stations, b.BandwidthKM)
	var sum, total float64
	for i := 0; i < len(b.Stations) && len(b.Stations) > 1; i += 1 + len(b.Stations)/trialStations {
		own := map[int]float64{}
		for _, year := range b.screened[i].Years {
			own[year.Year] = year.MM[0]
		}
		shares := pool.Shares(b.Stations[i].At, i)
		least := min(leastShare, floats.Max(shares)/2)
		for j, w := range shares {
			var x, y []float64
			for k := 0; w >= least && k < len(b.screened[j].Years); k++ {
				year := b.screened[j].Years[k]
				if mm, ok := own[year.Year]; ok && !math.IsNaN(mm+year.MM[0]) {
					x, y = append(x, math.Sqrt(mm)), append(y, math.Sqrt(year.MM[0]))
				}
			}
			if len(x) < leastYears {
				continue
			}
			if r := stat.Correlation(x, y, nil); !math.IsNaN(r) {
				sum, total = sum+w*r, total+w
			}
		}
	}
	if total < leastEvidence {
		return assumedCorrelation
	}
	if r := sum / total; r > leastCorrelation {
		return r
	}
	return 0
}
