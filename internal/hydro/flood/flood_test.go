package flood

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
)

func oneYear(flows ...float64) Daily { return Daily{M3S: flows, Years: []Year{{2000, 0, len(flows)}}} }

// river is a seeded record of storms that drain from a linear store, in years of 120 days.
func river(seed uint64, years int) Site {
	rng := rand.New(rand.NewPCG(seed, 1))
	s := Site{AreaKM2: 500, ChannelKM: 10 + 200*rng.Float64(), ChannelSlope: 0.01}
	store, flow, keep, size := 0.0, 0.0, 0.2+0.6*rng.Float64(), math.Pow(10, 4*rng.Float64()-1)
	for y := range years {
		for range 120 {
			if store *= keep; rng.Float64() < 0.1 {
				store += size * math.Exp(rng.NormFloat64())
			}
			flow = (flow + store) / 2
			s.Daily.M3S = append(s.Daily.M3S, size/20+flow)
		}
		s.Daily.Years = append(s.Daily.Years, Year{1950 + y, 120 * y, 120 * (y + 1)})
		s.Peaks = append(s.Peaks, slices.Max(s.Daily.M3S[120*y:]))
	}
	s.Events, _ = s.Daily.Events()
	return s
}

func near(got, want, share float64) bool { return math.Abs(got-want) <= share*math.Abs(want) }

func checkTechniques(t *testing.T, all []Technique) {
	t.Helper()
	if _, err := json.Marshal(all); err != nil {
		t.Fatal(err)
	}
	for _, result := range all {
		if result.Lacks.EN == "" && len(result.Designs) == 0 {
			t.Errorf("%s gives neither floods nor a reason", result.ID)
		}
		for _, d := range result.Designs {
			if d.Days == nil {
				if result.Lacks.EN == "" {
					t.Errorf("%s does not say why it has no shape", result.ID)
				}
				continue
			}
			volume := 0.0864 * integrate.Trapezoidal(d.Days, d.M3S)
			if !near(volume, d.VolumeHM3, 1e-3) || !near(d.RiseHM3+d.FallHM3, d.VolumeHM3, 1e-9) || !near(slices.Max(d.M3S), d.PeakM3S, 1e-9) ||
				slices.Min(d.M3S) < 0 || !near(slices.Max(d.Days), d.RiseDays+d.FallDays, 1e-9) {
				t.Errorf("%s: the ordinates hold %g hm³ under %g m³/s; stated %+v", result.ID, volume, slices.Max(d.M3S), d)
			}
		}
	}
}

func TestHydrographsHoldTheirStatedVolume(t *testing.T) {
	for seed := range uint64(9) {
		s := river(seed, 14+int(seed))
		s.Margins = []frequency.Family{frequency.FamilyGumbel, frequency.FamilyGEV, frequency.FamilyMixedGumbel}[seed%3]
		all := s.Design(hydro.Periods{5, 100, 10000})
		checkTechniques(t, all)
		for _, result := range all {
			if result.Lacks.EN != "" {
				t.Errorf("seed %d: %s %s", seed, result.ID, result.Lacks)
			}
		}
	}
}

func TestEventEdges(t *testing.T) {
	nan := math.NaN()
	for name, c := range map[string]struct {
		flows, direct []float64
		reason        string
	}{
		"falls to a fifth":    {[]float64{5, 2, 12, 8, 4, 3}, []float64{0, 10, 5, 0}, ""},
		"a new rise ends it":  {[]float64{5, 2, 12, 8, 9, 3}, []float64{0, 10, 0}, ""},
		"flat top":            {[]float64{5, 2, 12, 12, 2, 2}, []float64{0, 10, 10, 0}, ""},
		"rises from dry":      {[]float64{0, 10, 0}, []float64{0, 10, 0}, ""},
		"gap in the rise":     {[]float64{nan, 2, 12, 3}, nil, "gap"},
		"gap in the fall":     {[]float64{5, 2, 12, 8, nan, 3}, nil, "gap"},
		"gap after the flood": {[]float64{5, 2, 12, 2, nan}, []float64{0, 10, 0}, ""},
		"record ends":         {[]float64{5, 2, 12}, nil, "gap"},
		"dry year":            {[]float64{0, 0, 0}, nil, "did not flow"},
	} {
		events, skipped := oneYear(c.flows...).Events()
		if c.reason != "" && (len(skipped) != 1 || !strings.Contains(skipped[0].Reason.String(), c.reason)) ||
			c.reason == "" && (len(events) != 1 || !slices.Equal(events[0].DirectM3S, c.direct)) {
			t.Errorf("%s: got %+v, %v", name, events, skipped)
		}
	}
}

func TestFloodAcrossNewYearCountsOnce(t *testing.T) {
	for boundary, year := range map[int]int{3: 2001, 4: 2000} {
		d := Daily{M3S: []float64{2, 1, 6, 11, 6, 1, 1}, Years: []Year{{2000, 0, boundary}, {2001, boundary, 7}}}
		events, skipped := d.Events()
		if len(events) != 1 || events[0].Year != year || !near(events[0].DirectHM3, 20*0.0864, 1e-12) || !strings.Contains(skipped[0].Reason.String(), "another year") {
			t.Errorf("got %+v, %v", events, skipped)
		}
	}
}

func TestInstituteKeepsEveryMeanAndTheFloodsSides(t *testing.T) {
	means := []float64{100, 90, 80, 70, 60}
	got, _ := arrange(dailyFlows(means), growthSides([]float64{1, 3, 7, 8, 9, 4, 2, 1}, 4, 5))
	if sortingExcess(means) > 1e-12 || !slices.Equal(got, []float64{20, 60, 80, 100, 40}) || !floats.EqualApprox(highestMeans(got, 5), means, 1e-12) {
		t.Errorf("got %v", got)
	}
	clashing := []float64{100, 40, 40}
	if flows := dailyFlows(clashing); !slices.Equal(flows, []float64{100, 40, 0}) || sortingExcess(clashing) != 0.75 {
		t.Errorf("got %v, %v", flows, sortingExcess(clashing))
	}
}

func TestReductionStartsAtThePeakOnlyForDailyMeans(t *testing.T) {
	s := river(1, 20)
	if d := s.Design(hydro.Periods{100}, "reduction")[0].Designs[0]; d.MeanM3S[0] != d.PeakM3S {
		t.Errorf("the 1-day mean %g is not the peak %g", d.MeanM3S[0], d.PeakM3S)
	}
	s.PeakOfYear = map[int]float64{}
	for i, peak := range s.Peaks[:10] {
		s.PeakOfYear[1950+i] = 1.25 * peak
	}
	if c := s.reductionCurve(new(Technique)); c.PeakDays != 0 || !near(c.Ratios[0], 0.8, 1e-12) {
		t.Errorf("got %+v", c)
	}
}

func TestLogisticDensityIsTheDerivativeOfItsDistribution(t *testing.T) {
	gumbel := frequency.Gumbel{Location: 2, Scale: 1}
	laws := []frequency.Distribution{
		gumbel, frequency.GEV{Location: 2, Scale: 1, Shape: -0.3}, frequency.GEV{Location: 2, Scale: 1.5, Shape: 0.2},
		frequency.MixedGumbel{First: gumbel, Second: frequency.Gumbel{Location: 6, Scale: 2}, P: 0.8},
	}
	for i, law := range laws {
		l := logistic{M: 2.5, x: law, y: laws[(i+1)%len(laws)]}
		F := func(x, y float64) float64 {
			return math.Exp(-math.Pow(math.Pow(-math.Log(l.x.CDF(x)), l.M)+math.Pow(-math.Log(l.y.CDF(y)), l.M), 1/l.M))
		}
		for _, p := range [][2]float64{{1, 1.5}, {3, 2}, {6, 5}} {
			const h = 1e-3
			x, y := p[0], p[1]
			if got, want := math.Exp(l.logDensity(x, y)), (F(x+h, y+h)-F(x+h, y-h)-F(x-h, y+h)+F(x-h, y-h))/(4*h*h); !near(got, want, 1e-4) {
				t.Errorf("%+v at %v: got %g, want %g", l, p, got, want)
			}
		}
	}
}

func TestWorstFloodFollowsTheCriterion(t *testing.T) {
	s := river(2, 8)
	for i, size := range [][2]float64{{9e5, 1e5}, {1e5, 9e5}, {5e5, 5e5}} {
		s.Events[i].PeakM3S, s.Events[i].DirectHM3 = size[0], size[1]
	}
	for i, criterion := range []Criterion{ByPeak, ByVolume, ByBoth} {
		if s.Worst = criterion; s.worstOf(s.Events).Year != s.Events[i].Year {
			t.Errorf("by %s: got %d", criterion, s.worstOf(s.Events).Year)
		}
	}
}

func TestTechniquesSayWhatTheyLack(t *testing.T) {
	small, untimed, still := river(3, 15), river(3, 15), river(3, 15)
	small.AreaKM2 = 8
	for i := range untimed.Events {
		untimed.Events[i].RiseDays, untimed.Events[i].DirectM3S, still.Events[i] = math.NaN(), nil, still.Events[0]
	}
	for _, c := range []struct {
		site      Site
		id, lacks string
	}{
		{Site{}, "scaled", "table of flood events"}, {Site{}, "institute", "daily flows"}, {Site{Peaks: small.Peaks}, "reduction", "length and slope"},
		{river(3, 4), "institute", "of 5 years; the record has 4"}, {river(3, 8), "bivariate", "10 years"}, {small, "selected", "above 10 km²"},
		{untimed, "scaled", "time to peak"}, {untimed, "selected", "time to peak"}, {untimed, "bivariate", "time to peak"},
		{still, "selected", "vary"}, {still, "bivariate", "a law that fits"},
	} {
		all := c.site.Design(hydro.Periods{100}, c.id)
		if checkTechniques(t, all); !strings.Contains(all[0].Lacks.String(), c.lacks) {
			t.Errorf("%s: got %q, want %q", c.id, all[0].Lacks, c.lacks)
		}
	}
}

func TestProportionalVolumesCapTheAssociation(t *testing.T) {
	s := river(4, 20)
	for i, e := range s.Events { // as when every flood rises in one day
		s.Events[i].RiseHM3, s.Events[i].DirectHM3 = 0.0432*e.PeakM3S, 0.0432*e.PeakM3S+e.FallHM3
	}
	all := s.Design(hydro.Periods{100}, "bivariate")
	if checkTechniques(t, all); len(all[0].Designs) != 1 || !strings.Contains(all[0].Notes.String(), "proportional") {
		t.Errorf("got %+v", all)
	}
}
