package rainmap

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/isoyeta/isoyeta/internal/hydro/lmoments"
	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
)

// influence is how one year moves a station's estimates, in standard deviations of one year's.
type influence struct {
	year int
	on   lmoments.Errors
}

func (r *regionalBuilder) influences() [][]influence {
	all, byLength := make([][]influence, len(r.Stations)), map[int][]lmoments.Errors{}
	for i, s := range r.screened {
		years := slices.SortedStableFunc(slices.Values(s.Years), func(a, b rainfall.Year) int { return cmp.Compare(a.MM[0], b.MM[0]) })
		if n := len(years); n > 0 && byLength[n] == nil {
			byLength[n] = lmoments.Influences(r.typical, n)
		}
		for rank, y := range years {
			all[i] = append(all[i], influence{y.Year, byLength[len(years)][rank]})
		}
	}
	return all
}

// measureSharing returns, for each estimate, the correlation of its errors between the stations that are pooled.
// A year's influences are summed over the pool: the square of that sum, less the stations' own squares, is what they share.
func (r *regionalBuilder) measureSharing(w weigher) lmoments.Errors {
	const trials, mostShared = 100, 0.9
	sharing := lmoments.Errors{assumedCorrelation, assumedCorrelation / 2, assumedCorrelation / 4}
	if floats.Sum(w.hasSeries) < fewStations {
		return sharing
	}
	influences := r.influences()
	var shared, possible lmoments.Errors
	for i := 0; i < len(r.Stations); i += 1 + len(r.Stations)/trials {
		for k, weights := range w.at(i) {
			byYear, own, together := map[int]float64{}, 0.0, 0.0
			for j, years := range influences {
				if len(years) == 0 {
					continue
				}
				n := float64(len(years))
				for _, y := range years {
					byYear[y.year] += weights[j] * y.on[k] / n
				}
				own, together = own+weights[j]*weights[j]/n, together+weights[j]/math.Sqrt(n)
			}
			for _, year := range slices.Sorted(maps.Keys(byYear)) {
				shared[k] += square(byYear[year])
			}
			shared[k], possible[k] = shared[k]-own, possible[k]+together*together-own
		}
	}
	for k := range sharing {
		if possible[k] > 0 {
			sharing[k] = min(max(shared[k]/possible[k], 0), mostShared)
		}
	}
	return sharing
}

// samplingErrors returns the covariance of the estimates that are pooled with some weights.
// The part of the mean's error that stations do not share is in its kriging variance.
func (r *regionalBuilder) samplingErrors(weights [3][]float64, perYear []float64) (covariance [3]lmoments.Errors) {
	var together lmoments.Errors
	var own [3]lmoments.Errors
	for i, p := range perYear {
		w, root := lmoments.Errors{weights[0][i], weights[1][i], weights[2][i]}, math.Sqrt(p)
		for j := range w {
			together[j] += w[j] * root
			for k := range w {
				own[j][k] += w[j] * w[k] * p
			}
		}
	}
	for j := range covariance {
		for k := range covariance {
			shared := math.Sqrt(r.sharing[j] * r.sharing[k])
			covariance[j][k] = r.sampling.Covariance[j][k] * ((1-shared)*own[j][k] + shared*together[j]*together[k])
		}
	}
	const m = lmoments.OfMean
	covariance[m][m] = r.sampling.Covariance[m][m] * r.sharing[m] * square(together[m])
	return covariance
}

// cvSpread is the sd of the true L-CV about its pooled value, as a share of it.
func (r *regionalBuilder) cvSpread() float64 {
	if len(r.Stations) < fewStations {
		return assumedCvSpread
	}
	const k = lmoments.OfCV
	logs := r.oneDay(func(c record) float64 { return math.Log(c.CV) })
	return r.spreadOf(r.Stations, logs, r.oneDay(func(c record) float64 { return (1 - r.sharing[k]) * r.sampling.Covariance[k][k] / c.Years }))
}

// boundShapes carries the errors of the mean, the L-CV and the L-skewness into each depth, to first order.
func (r *regionalBuilder) boundShapes(ctx context.Context) error {
	const step = 0.01 // of L-skewness, for its derivative
	cvSpread, ratioSpread := r.cvSpread(), r.ratioSpreads()
	return r.job.Each(ctx, "intervals", len(r.Stations), func(i int) {
		n := &r.around[i]
		cv, skewDoubt := n.cv[0], max(1-n.trust, n.tables)*worldSkewSD // a finished table's tail is not checked
		departures, heavier := lmoments.Departures(n.skew[0], returnPeriods), lmoments.Departures(n.skew[0]+step, returnPeriods)
		r.Stations[i].bound(func(c int) float64 {
			column, days := c%periodCount, float64(1+c/periodCount)
			growth := 1 + cv*departures[column]
			byCV, bySkew := 1-1/growth, cv*(heavier[column]-departures[column])/step/growth
			slopes := lmoments.Errors{cv / r.typical.CV, byCV, n.trust * bySkew}
			variance := square(byCV*cvSpread) + square(bySkew*skewDoubt) +
				square(ratioSpread[c/periodCount]) + square(yearlyRatioSD*math.Log10(days))/n.years
			for j, row := range n.errors {
				variance += slopes[j] * floats.Dot(row[:], slopes[:])
			}
			return max(variance, 0)
		})
	})
}
