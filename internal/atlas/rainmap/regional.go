package rainmap

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/isoyeta/isoyeta/internal/hydro/lmoments"
	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
	"github.com/isoyeta/isoyeta/kriging"
)

// The regional method gives every place a GEV law. Its L-CV is pooled from the stations around. Its L-skewness, which
// takes far more years to tell, is half theirs and half the whole network's, and is then drawn towards the world's.

const (
	// The L-skewness of annual maxima of daily rain, worldwide: a GEV shape of −0.114 (Papalexiou and Koutsoyiannis 2013).
	worldSkew = 0.245
	// How far a place's may lie from it. L-skewness moves about two thirds as much as the shape.
	worldSkewSD    = assumedTailDoubt * 2 / 3
	localSkewShare = 0.5
)

// regionalBuilder holds what the regional method finds. Its slices run parallel to Stations.
type regionalBuilder struct {
	*builder
	records  [][rainfall.MaxDays]record
	sampling lmoments.Sampling
	typical  lmoments.Ratios // a 1-day record of the network's
	pool     *kriging.Pool
	sharing  lmoments.Errors
	around   []surroundings
}

// record is what one station says of one duration, freed of bias. Its years are 0 if it says nothing.
type record struct {
	lmoments.Ratios
	skewYears float64 // 0 without a series
	overDay   float64 // the mean over that of 1 day
}

// surroundings is what the pool says at one station.
type surroundings struct {
	cv, skew [rainfall.MaxDays]float64
	trust    float64            // the share of the L-skewness that is the records', not the world's
	errors   [3]lmoments.Errors // the covariance of the pooled estimates' sampling errors
	years    float64            // effective station-years
	tables   float64            // the share of stations that give finished tables
}

func (r *regionalBuilder) stages() []func(context.Context) error {
	return []func(context.Context) error{r.summarise, r.poolRatios, r.krige, r.makeShapes, r.boundShapes}
}

// summarise reduces each station to L-moments, in which its incomplete years count as lower bounds.
func (r *regionalBuilder) summarise(ctx context.Context) error {
	r.records = make([][rainfall.MaxDays]record, len(r.Stations))
	if err := r.job.Each(ctx, "L-moments", len(r.Stations), r.summariseSeries); err != nil {
		return err
	}
	var all []lmoments.Ratios
	for i, s := range r.Stations {
		if r.records[i][0].Years == 0 {
			all = append(all, lmoments.Ratios{Years: s.years(), CV: s.Cv * gumbelCVPerCv, Skew: worldSkew})
		} else {
			all = append(all, r.records[i][0].Ratios)
		}
	}
	r.typical = lmoments.Average(all)
	r.typical.Years, r.typical.Skew = r.typical.Years/float64(len(all)), (r.typical.Skew+worldSkew)/2
	r.typical.CV = min(r.typical.CV, largestTypicalCV)
	r.sampling = lmoments.Simulate(r.typical)
	for i := range r.Stations {
		s, own := &r.Stations[i], &r.records[i]
		for d := range own {
			if own[d].Years > 0 {
				own[d].Ratios = r.sampling.Unbiased(own[d].Ratios)
			}
		}
		if s.Years == len(r.screened[i].Years) && s.Years > 0 {
			s.Mean = own[0].Mean
		} else { // a published mean and Cv stand, for want of a series or because their record is longer
			own[0].Years, own[0].CV, own[0].overDay = s.years(), min(s.Cv*r.sampling.CVPerCv, largestCV), 1
		}
	}
	return nil
}

const (
	gumbelCVPerCv = 0.54 // √6·ln 2/π
	// A GEV law with more than this has so many values under zero that the ratios of its samples go wild.
	largestTypicalCV = 0.4
	largestCV        = 0.9
)

func (r *regionalBuilder) summariseSeries(i int) {
	from := r.screened[i]
	for days := 1; days <= rainfall.MaxDays; days++ {
		years := slices.DeleteFunc(slices.Clone(from.Years), func(y rainfall.Year) bool { return math.IsNaN(y.MM[days-1]) })
		if len(years) < rainfall.MinYears {
			continue
		}
		ratios := func(days int) lmoments.Ratios {
			return lmoments.WithBounds(rainfall.Series(years, days), rainfall.Bounds(from.Incomplete, days), worldSkew)
		}
		own, oneDay := ratios(days), r.records[i][0].Mean
		if days == 1 {
			oneDay = own.Mean
		} else if len(years) < len(from.Years) {
			oneDay = ratios(1).Mean
		}
		if own.CV > 0 && oneDay > 0 {
			r.records[i][days-1] = record{own, own.Years, own.Mean / oneDay}
		}
	}
}

// oneDay returns a figure of each station's 1-day record.
func (r *regionalBuilder) oneDay(of func(record) float64) []float64 {
	values := make([]float64, len(r.records))
	for i := range values {
		values[i] = of(r.records[i][0])
	}
	return values
}

func (c record) cv() float64 { return c.CV }

// chooseBandwidth has the neighbours' odd years predict each station's L-CV in even years, and the reverse.
// Within the same years, storms that neighbours share would pass for a pattern.
func (r *regionalBuilder) chooseBandwidth() float64 {
	halves := [][]float64{r.oneDay(record.cv), r.oneDay(record.cv)}
	for i, s := range r.screened {
		var series [2][]float64
		for _, y := range s.Years {
			series[y.Year&1] = append(series[y.Year&1], y.MM[0])
		}
		if min(len(series[0]), len(series[1])) >= rainfall.MinYears/2 {
			halves[0][i], halves[1][i] = lmoments.Of(series[0]).CV, lmoments.Of(series[1]).CV
		}
	}
	return bestPredictor(r.Stations, halves, [][]float64{halves[1], halves[0]})
}

// weigher gives the stations' weights in each estimate at a place.
type weigher struct {
	*regionalBuilder
	near      *kriging.Pool
	hasSeries []float64 // 1 or 0
	network   []float64
}

// Between stations, the kriged mean rests on the nearest few, as a pool of this bandwidth does.
const nearKM = 20

func (r *regionalBuilder) weigher() weigher {
	years := r.oneDay(func(c record) float64 { return c.skewYears })
	w := weigher{r, poolOf(r.Stations, nearKM), r.oneDay(func(c record) float64 { return min(c.skewYears, 1) }), years}
	normalise(w.network)
	return w
}

// normalise makes weights sum to 1, unless all are 0.
func normalise(weights []float64) []float64 {
	if sum := floats.Sum(weights); sum > 0 {
		floats.Scale(1/sum, weights)
	}
	return weights
}

func (w weigher) at(i int) (weights [3][]float64) {
	at := w.Stations[i].At
	weights[lmoments.OfMean], weights[lmoments.OfCV] = w.near.Shares(at, i), w.pool.Shares(at, -1)
	if len(w.Stations) == 1 {
		weights[lmoments.OfMean] = []float64{1}
	}
	skew := normalise(floats.MulTo(make([]float64, len(w.hasSeries)), weights[lmoments.OfCV], w.hasSeries))
	floats.Scale(localSkewShare, skew)
	floats.AddScaled(skew, 1-localSkewShare, w.network)
	weights[lmoments.OfSkew] = skew
	return weights
}

// poolRatios finds the L-CV and L-skewness around each station. A longer duration's differ from the
// 1-day ones as they do at the stations that have both.
func (r *regionalBuilder) poolRatios(ctx context.Context) error {
	r.BandwidthKM = r.chooseBandwidth()
	r.pool = poolOf(r.Stations, r.BandwidthKM)
	w := r.weigher()
	r.sharing = r.measureSharing(w)
	r.Correlation = r.sharing[lmoments.OfMean]
	cv, skew := r.oneDay(record.cv), r.oneDay(func(c record) float64 { return c.Skew })
	perYear := r.oneDay(func(c record) float64 { return 1 / c.Years })
	r.around = make([]surroundings, len(r.Stations))
	return r.job.Each(ctx, "pooling", len(r.Stations), func(i int) {
		n, weights := &r.around[i], w.at(i)
		n.errors = r.samplingErrors(weights, perYear)
		if noise := n.errors[lmoments.OfSkew][lmoments.OfSkew]; noise > 0 {
			n.trust = square(worldSkewSD) / (square(worldSkewSD) + noise)
		}
		n.cv[0] = floats.Dot(weights[lmoments.OfCV], cv)
		n.skew[0] = worldSkew + n.trust*(floats.Dot(weights[lmoments.OfSkew], skew)-worldSkew)
		n.years, _ = r.record(weights[lmoments.OfCV], perYear)
		for j, share := range weights[lmoments.OfCV] {
			if r.Stations[j].Basis == basisTable {
				n.tables += share
			}
		}
		for d := 1; d < rainfall.MaxDays; d++ {
			if r.records[i][d].Years > 0 {
				ratio, step := r.againstOneDay(d, weights)
				n.cv[d], n.skew[d] = min(n.cv[0]*ratio, largestCV), n.skew[0]+n.trust*step
			}
		}
		r.meanCv[i] = n.cv[0] / r.sampling.CVPerCv * math.Sqrt(1-r.sharing[lmoments.OfMean]) // kriging takes the shared part for climate
	})
}

// againstOneDay returns a duration's pooled L-CV over that of 1 day, and its L-skewness less that of 1 day.
func (r *regionalBuilder) againstOneDay(d int, weights [3][]float64) (ratio, step float64) {
	var long, short, total float64
	for j := range r.records {
		if own := &r.records[j]; own[d].Years > 0 {
			ofCV, ofSkew := weights[lmoments.OfCV][j], weights[lmoments.OfSkew][j]
			long, short = long+ofCV*own[d].CV, short+ofCV*own[0].CV
			step, total = step+ofSkew*(own[d].Skew-own[0].Skew), total+ofSkew
		}
	}
	return long / short, step / total
}

// makeShapes gives each station its own means times the growth around it. For the map, that is then
// moved by its own L-CV: to first order, so that pooling the logarithms adds no bias.
func (r *regionalBuilder) makeShapes(ctx context.Context) error {
	for i := range r.Stations {
		r.Stations[i].setShape(r.table(i))
	}
	if err := r.borrow(ctx); err != nil {
		return err
	}
	for i := range r.Stations {
		s, n := &r.Stations[i], &r.around[i]
		if s.Own = slices.Clone(s.Shape); s.Basis == basisTable {
			continue
		}
		departures := lmoments.Departures(n.skew[0], returnPeriods)
		for c := range s.Shape {
			h := departures[c%periodCount]
			s.Shape[c] += (r.records[i][0].CV - n.cv[0]) * h / (1 + n.cv[0]*h)
		}
		order(s.Shape)
	}
	return nil
}

func (r *regionalBuilder) table(i int) rainfall.Table {
	s, n := &r.Stations[i], &r.around[i]
	if s.Basis == basisTable {
		return r.screened[i].Table
	}
	exponent, scaled := 0.0, false
	if r.PowerLaw {
		exponent, scaled = rainfall.PowerLaw(r.screened[i].Years)
	}
	var laws []rainfall.Law
	for d, own := range r.records[i] {
		law := rainfall.Law{Days: d + 1, Mean: s.Mean * own.overDay, CV: n.cv[d], Skew: n.skew[d]}
		if scaled {
			law.Mean, law.CV, law.Skew = s.Mean*math.Pow(float64(d+1), exponent), n.cv[0], n.skew[0]
		}
		if own.Years > 0 {
			laws = append(laws, law)
		}
	}
	return rainfall.GEVTable(laws, r.Factor)
}
