package lmoments

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

// The figures are those that Hosking's LMOMENTS package (1996) prints for the Cascades.
func TestCascades(t *testing.T) {
	var records []Ratios
	for _, r := range testenv.CSV(t, testenv.Shared(t, "real/hosking-lmoments/cascades.csv")) {
		records = append(records, Ratios{r.Float(t, "n"), r.Float(t, "mean"), r.Float(t, "t"), r.Float(t, "t_3"), r.Float(t, "t_4")})
	}
	d := Discordancy(records)
	for i, r := range testenv.CSV(t, testenv.Shared(t, "real/hosking-lmoments/cascades_published_discordancy.csv")) {
		testenv.Near(t, r["name"], d[i], r.Float(t, "D"), 0.005)
	}
	a := Average(records)
	law, h := fitKappa(a), MeasureHeterogeneity(records)
	got := []float64{a.CV, a.Skew, a.Kurtosis, law.location, law.scale, law.k, law.h, h.V[0], h.V[1], h.V[2]}
	for i, want := range []float64{0.1103, 0.0279, 0.1366, 0.9542, 0.1533, 0.1236, -0.2955, 0.0104, 0.0339, 0.0405} {
		testenv.Near(t, i, got[i], want, 1e-4)
	}
	// Each side is from 500 simulations, which leave H an sd of √((1 + H²/2)/500).
	for i, want := range []float64{0.62, -1.49, -2.37} {
		testenv.Near(t, "H", h.H[i], want, 3*math.Sqrt(2*(1+want*want/2)/500))
	}
}

// Hosking and Wallis (1997), table 3.1.
func TestCriticalDiscordancy(t *testing.T) {
	for sites, want := range map[int]float64{5: 1.333, 7: 1.917, 10: 2.491, 14: 2.971, 15: 3, 400: 3} {
		testenv.Near(t, sites, CriticalDiscordancy(sites), want, 0.001)
	}
}

// Gumbel's law has an L-skewness of 0.1699 and an L-kurtosis of 0.1504, and its 100-year value is 4.600 scales above its location.
func TestGumbel(t *testing.T) {
	r := Of(quantiles(frequency.GEV{Location: 3, Scale: 1}, 100_000))
	testenv.Near(t, "skew", r.Skew, 0.1699, 2e-4)
	testenv.Near(t, "kurtosis", r.Kurtosis, 0.1504, 2e-4)
	testenv.Near(t, "departure", Departures(0.169925, hydro.Periods{100})[0], (4.600-0.5772)/math.Ln2, 2e-3)
	// The variance of a mean is σ²/n, and σ is π/√6 scales.
	r.Years = 40
	testenv.Near(t, "variance", Simulate(r).Covariance[OfMean][OfMean]/math.Pow(math.Pi/math.Sqrt(6)/r.Mean, 2), 1, 0.1)
}

func draw(random *rand.Rand, law frequency.GEV, years int) []float64 {
	series := make([]float64, years)
	for y := range series {
		series[y] = law.Quantile(chance(random))
	}
	return series
}

func TestShortRecordsAreFreedOfBias(t *testing.T) {
	truth, random := Ratios{Years: 15, Mean: 1, CV: 0.25, Skew: 0.3}, rand.New(rand.NewPCG(1, 2))
	law, sampling := frequency.GEVWithLMoments(1, truth.CV, truth.Skew), Simulate(truth)
	var raw, corrected []Ratios
	for range 20_000 {
		r := Of(draw(random, law, 15))
		raw, corrected = append(raw, r), append(corrected, sampling.Unbiased(r))
	}
	if low := Average(raw).Skew; low > 0.28 {
		t.Errorf("the raw L-skewness, %.3f, shows no bias", low)
	}
	testenv.Near(t, "skew", Average(corrected).Skew, truth.Skew, 0.006)
	testenv.Near(t, "CV", Average(corrected).CV, truth.CV, 0.002)
}

func TestTwoClimatesAreHeterogeneous(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for other, want := range map[float64]bool{0.2: false, 0.3: true} {
		var records []Ratios
		for i := range 30 {
			records = append(records, Of(draw(random, frequency.GEVWithLMoments(1, []float64{0.2, other}[i%2], 0.2), 50)))
		}
		if h := MeasureHeterogeneity(records).H[0]; (h >= 2) != want {
			t.Errorf("L-CVs of 0.2 and %g give H = %.2f", other, h)
		}
	}
}

// Gaps are cut into whole years of twelve storms: at random, or from the storm that broke the gauge onwards.
func TestGapsCutIntoCompleteYearsLeaveNoBias(t *testing.T) {
	const records, years, storms, skew = 1500, 40, 12, 0.245
	law := frequency.GEVWithLMoments(100, 22, skew)
	hundred := func(all []Ratios) float64 {
		a := Average(all)
		return a.Mean * (1 + a.CV*Departures(skew, hydro.Periods{100})[0])
	}
	for name, breaking := range map[string]float64{"at random": math.Inf(1), "after a 20-year storm too": law.Quantile(0.95)} {
		random := rand.New(rand.NewPCG(5, 6))
		var whole, bounded, dropped []Ratios
		for range records {
			var all, complete []float64
			var bounds []Bound
			for range years {
				seen, year, bound := storms, 0.0, 0.0
				if random.Float64() < 0.25 {
					seen = 1 + random.IntN(storms-1)
				}
				for k := range storms {
					mm := law.Quantile(math.Pow(chance(random), storms))
					if year = max(year, mm); k < seen {
						if bound = year; mm > breaking {
							seen = k + 1
						}
					}
				}
				if all = append(all, year); seen == storms {
					complete = append(complete, year)
				} else {
					bounds = append(bounds, Bound{bound, float64(seen) / storms})
				}
			}
			for list, r := range map[*[]Ratios]Ratios{&whole: Of(all), &bounded: WithBounds(complete, bounds, skew), &dropped: Of(complete)} {
				r.Years = 1
				*list = append(*list, r)
			}
		}
		bias := hundred(bounded)/hundred(whole) - 1
		t.Logf("gaps %s: the 100-year depth is off by %+.1f%% with bounds, and %+.1f%% without those years", name, 100*bias, 100*(hundred(dropped)/hundred(whole)-1))
		testenv.Near(t, name, bias, 0, 0.02)
	}
}
