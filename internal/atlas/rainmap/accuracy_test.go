package rainmap

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/atlas/mapping"
	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/rainfall"
	"github.com/isoyeta/isoyeta/internal/network"
	"github.com/isoyeta/isoyeta/internal/network/rain"
	"github.com/isoyeta/isoyeta/internal/records"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

func mapped(t *testing.T, stations []rain.Station) *Maps {
	t.Helper()
	d, err := mapStations(t.Context(), &mapping.Job{Mask: mapping.MaskChoice{None: true}}, stations, rainfall.TableOptions{})
	if err != nil {
		t.Fatal(err)
	}
	m, err := d.Open()
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func (m *Maps) siteAt(at orb.Point) site { return m.site(at, m.pool.Shares(at, -1)) }

// weighted averages the stations' own depths with the weight distance^-power.
func (m *Maps) weighted(at orb.Point, cell int, power float64) float64 {
	var sum, total float64
	for _, s := range m.Stations {
		w := math.Pow(geo.Distance(at, s.At), -power)
		sum, total = sum+w*s.Mean*math.Exp(s.Own[cell]), total+w
	}
	return sum / total
}

func median(x []float64) float64 {
	x = slices.Sorted(slices.Values(x))
	return (x[len(x)/2] + x[(len(x)-1)/2]) / 2
}

func rms(x []float64) float64 { return math.Sqrt(stat.MomentAbout(2, x, 0, nil)) }

// Each station is left out of the whole build: regions, variograms and bandwidth too.
func TestSlowLeavingOutEachSinaloaStation(t *testing.T) {
	stations, err := rain.Stations(t.Context(), &network.Intake{}, rain.Input{Paths: []string{testenv.Shared(t, "real/smn-daily-iso-sinaloa")}})
	if err != nil {
		t.Fatal(err)
	}
	const cells, nearestPower = rainfall.MaxDays * periodCount, 100
	methods := []string{"Isoyeta", "nearest station", "inverse distance²"}
	var logRatios [3][cells][]float64
	var exceeded [3][periodCount]float64
	years := 0.0
	for i, own := range mapped(t, stations).Stations {
		m := mapped(t, slices.Delete(slices.Clone(stations), i, i+1))
		here, series := m.siteAt(own.At), rainfall.Series(stations[i].Years, 1)
		years += float64(len(series))
		for c := range cells {
			estimates := []float64{math.Exp(here.index + here.shape[c]), m.weighted(own.At, c, nearestPower), m.weighted(own.At, c, 2)}
			for k, estimate := range estimates {
				logRatios[k][c] = append(logRatios[k][c], math.Log(estimate/own.Mean)-own.Own[c])
				for _, mm := range series {
					if c < periodCount && rainfall.FixedIntervalFactor*mm > estimate {
						exceeded[k][c]++
					}
				}
			}
		}
	}
	for k, method := range methods {
		worstBias := 0.0
		for c := range cells {
			if c%periodCount <= column100 {
				worstBias = max(worstBias, math.Abs(math.Expm1(median(logRatios[k][c]))))
			}
		}
		at10, at100 := 100*exceeded[k][column10]/years, 100*exceeded[k][column100]/years
		t.Logf("%s: of %.0f years at %d stations, %.1f%% exceed T=10 and %.2f%% T=100; worst median bias %.1f%%; 1-day error %.1f%% and %.1f%%",
			method, years, len(stations), at10, at100, 100*worstBias, 100*rms(logRatios[k][column10]), 100*rms(logRatios[k][column100]))
		// These limits only pin today's figures. The years scored are those that the neighbours were fitted to, which flatters the map.
		if k == 0 && (at10 < 8 || at10 > 12 || at100 < 0.5 || at100 > 2 || worstBias > 0.05) {
			t.Error("the limits are 8 to 12%, 0.5 to 2% and 5%")
		}
	}
}

// climate is a simulated truth: GEV maxima whose mean, spread and growth with duration
// vary from place to place.
type climate struct {
	name            string
	stations, years int
	shape           float64 // the GEV's k
	correlation     float64 // of a year's maxima between any two stations

	mean, spread, growth func(orb.Point) float64
}

// randomField has unit variance and a Gaussian-like covariance over 0.3° to 3°.
func randomField(random *rand.Rand) func(orb.Point) float64 {
	var waves [60][3]float64
	for i := range waves {
		scale := 0.3 * math.Pow(10, random.Float64())
		waves[i] = [3]float64{random.NormFloat64() / scale, random.NormFloat64() / scale, 2 * math.Pi * random.Float64()}
	}
	return func(p orb.Point) (sum float64) {
		for _, w := range waves {
			sum += math.Cos(w[0]*p[0] + w[1]*p[1] + w[2])
		}
		return sum * math.Sqrt(2.0/float64(len(waves)))
	}
}

// quantile is of the gauge's reading, at a probability of not being exceeded.
func (c climate) quantile(at orb.Point, days int, probability float64) float64 {
	reduced := -math.Log(-math.Log(probability))
	if c.shape != 0 {
		reduced = -math.Expm1(-c.shape*reduced) / c.shape
	}
	location := 70 * math.Exp(0.25*c.mean(at)) * math.Pow(float64(days), 0.28+0.03*c.growth(at))
	return location * (1 + 0.33*math.Exp(0.12*c.spread(at))*reduced)
}

func somewhere(random *rand.Rand) orb.Point {
	return orb.Point{-104 + 3*random.Float64(), 22 + 3*random.Float64()}
}

func (c climate) network(random *rand.Rand) []rain.Station {
	shared := make([]float64, 2*c.years)
	for y := range shared {
		shared[y] = random.NormFloat64()
	}
	stations := make([]rain.Station, c.stations)
	for i := range stations {
		s := &stations[i]
		s.Station = records.Station{ID: fmt.Sprint(i), At: somewhere(random), Ratio1h24h: math.NaN()}
		s.RecordYears = c.years/2 + random.IntN(c.years+1)
		for y := range s.RecordYears {
			z := math.Sqrt(c.correlation)*shared[y] + math.Sqrt(1-c.correlation)*random.NormFloat64()
			year, other := rainfall.Year{Year: 1950 + y}, random.NormFloat64()
			for d := range year.MM {
				turn := 0.2 * math.Log(float64(d+1)) // longer durations are set by other storms
				year.MM[d] = c.quantile(s.At, d+1, distuv.UnitNormal.CDF(z*math.Cos(turn)+other*math.Sin(turn)))
			}
			s.Years = append(s.Years, year)
		}
		mean, sd := stat.MeanStdDev(rainfall.Series(s.Years, 1), nil)
		s.Mean, s.Cv = mean, sd/mean
	}
	return stations
}

func TestSlowIntervalCoversASimulatedTruth(t *testing.T) {
	const networks, sites = 8, 100
	for seed, c := range []climate{
		{name: "Gumbel", stations: 60, years: 40},
		{name: "heavy tail", stations: 60, years: 40, shape: -0.12},
		{name: "shared storms", stations: 60, years: 40, shape: -0.05, correlation: 0.3},
		{name: "sparse and short", stations: 20, years: 24, shape: -0.05},
	} {
		random := rand.New(rand.NewPCG(uint64(seed), 7))
		var inside [periodCount]float64
		var logErrors [3][]float64
		for range networks {
			c.mean, c.spread, c.growth = randomField(random), randomField(random), randomField(random)
			m := mapped(t, c.network(random))
			for range sites {
				at := somewhere(random)
				here := m.siteAt(at)
				for cell := range m.Days * periodCount {
					days, period := 1+cell/periodCount, returnPeriods[cell%periodCount]
					truth := rainfall.FixedIntervalFactor * c.quantile(at, days, period.NonExceedance())
					p := here.depth(hydro.Duration(days)*hydro.Day, period, 0)
					if p.Lower <= truth && truth <= p.Upper {
						inside[cell%periodCount] += 100.0 / float64(networks*sites*m.Days)
					}
					if cell == column100 {
						for k, estimate := range []float64{p.Value, m.weighted(at, cell, 100), m.weighted(at, cell, 2)} {
							logErrors[k] = append(logErrors[k], 100*math.Log(estimate/truth))
						}
					}
				}
			}
		}
		all := stat.Mean(inside[:], nil)
		t.Logf("%s: %.1f%% covered; by T %.0f; 1-day 100-year error %.1f%%, nearest station %.1f%%, inverse distance² %.1f%%",
			c.name, all, inside, rms(logErrors[0]), rms(logErrors[1]), rms(logErrors[2]))
		if all < 85 || all > 95 {
			t.Errorf("%s: the 90%% interval covers %.1f%%", c.name, all)
		}
	}
}
