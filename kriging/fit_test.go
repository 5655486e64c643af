package kriging

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

func TestStationsAtOnePlaceAreMerged(t *testing.T) {
	for name, c := range map[string]struct {
		planar bool
		offset float64
	}{"coincident": {false, 0}, "10 m apart": {false, 1e-4}, "planar": {true, 0.005}} {
		samples := hills(40)
		if !c.planar {
			onGlobe(samples, -108, 24, 2, 2)
		}
		samples[3].Name, samples[3].Value = "Upper", 40
		samples = append(samples, Sample{At: orb.Point{samples[3].At[0] + c.offset, samples[3].At[1]}, Value: 60, Name: "Lower"})
		m := mustFit(t, samples, Options{Planar: c.planar, Variogram: given(t, "exponential:sill=80,range=30")})
		wantWarning(t, m, "Upper (40), Lower (60)")
		testenv.Near(t, name, m.At(samples[3].At).Value, 50, 1e-6)
		left := mustLeaveOut(t, m)
		if m.Summary().Samples != 40 || !slices.Equal(m.Samples(), samples) || len(left) != 41 || left[3] != left[40] {
			t.Errorf("%s: %d sites and %d predictions left out", name, m.Summary().Samples, len(left))
		}
	}
}

func TestMergingWeighsErrorsAndCrossesTheDateLine(t *testing.T) {
	m := mustFit(t, []Sample{{At: orb.Point{180, 5}, Value: 10, ErrorSD: 1}, {At: orb.Point{-180, 5}, Value: 20, ErrorSD: 2}}, Options{})
	testenv.Near(t, "value", m.network.sites[0].Value, 12, 1e-12)
	testenv.Near(t, "error", m.network.sites[0].ErrorSD, math.Sqrt(0.8), 1e-12)
}

func TestSmallPlotKeepsItsStations(t *testing.T) {
	if s := mustFit(t, onGlobe(hills(100), 8, 47, 0.001, 0.001), Options{}).Summary(); s.Samples != 100 {
		t.Errorf("%d of 100 stations 10 m apart were kept", s.Samples)
	}
}

func TestConstantValues(t *testing.T) {
	for _, value := range []float64{7.3, 0, -2} {
		samples := hills(25)
		for i := range samples {
			samples[i].Value = value
		}
		m := mustFit(t, samples, Options{Planar: true, LinearDrift: true})
		wantWarning(t, m, "the map is constant")
		if got, want := mustPredict(t, m, orb.Point{300, 2})[0], (Prediction{value, 0, value, value}); got != want || mustLeaveOut(t, m)[0] != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
		for i := range samples {
			samples[i].ErrorSD = 1
		}
		testenv.Near(t, "sd with errors", mustFit(t, samples, Options{Planar: true}).At(orb.Point{}).SD, 0.2, 1e-12)
	}
}

func TestNoiseGivesItsMean(t *testing.T) {
	const fields = 20
	means, coverage := 0, 0.0
	for seed := range uint64(fields) {
		all := simulate(t, seeded(seed), 200, "nugget:nugget=4")
		m := mustFit(t, all[:100], Options{Planar: true})
		coverage += scoreOn(t, m, all[100:]).Coverage / fields
		if m.Summary().Method != "mean" {
			continue
		}
		means++
		wantWarning(t, m, "no spatial structure")
		_, values := split(all[:100])
		p := m.At(all[0].At)
		testenv.Near(t, "mean", p.Value, stat.Mean(values, nil), 1e-9)
		// Student's prediction interval; t(0.95, 99) = 1.660391 from tables.
		testenv.Near(t, "interval", p.Upper-p.Value, 1.660391*stat.StdDev(values, nil)*math.Sqrt(1.01), 1e-5)
	}
	if means < 0.8*fields {
		t.Errorf("only %d of %d fields of noise were recognised", means, fields)
	}
	wantCoverage(t, "noise", coverage)
}

func TestFewStationsGetAnAssumedModel(t *testing.T) {
	for n := 1; n < 15; n++ {
		samples := hills(n)
		m := mustFit(t, samples, Options{Planar: true, LinearDrift: n <= 3})
		wantWarning(t, m, "assumed")
		_, values := split(samples)
		p := mustPredict(t, m, orb.Point{50, 50})[0]
		if s := m.Summary(); s.Method != "assumed" || s.LinearDrift || !(0 < p.Lower && p.Lower < p.Value && p.Value < p.Upper) ||
			p.Value < floats.Min(values)-1e-9 || p.Value > floats.Max(values)+1e-9 {
			t.Errorf("%d stations: %v %+v", n, s, p)
		}
		if left := mustLeaveOut(t, m)[0]; math.IsNaN(left.Value) != (n == 1) {
			t.Errorf("%d stations: left out, %+v", n, left)
		}
	}
}

func TestStationsOnALineGetAnAssumedModel(t *testing.T) {
	slanted, parallel := hills(40), hills(40)
	for i, s := range hills(40) {
		slanted[i].At = orb.Point{s.At[0], 3 + 2*s.At[0]}
		parallel[i].At = orb.Point{s.At[0] / 2, 65}
	}
	for planar, samples := range map[bool][]Sample{true: slanted, false: parallel} {
		m := mustFit(t, samples, Options{Planar: planar, LinearDrift: true})
		wantWarning(t, m, "lie on a line")
		wantWarning(t, m, "a constant mean is used")
		if on, off := m.At(samples[0].At), m.At(orb.Point{25, -20}); m.Summary().Method != "assumed" || !(off.SD > on.SD) {
			t.Errorf("%v: sd %g on the line and %g off it", m.Summary(), on.SD, off.SD)
		}
	}
}

func TestDistantClustersAreNoLine(t *testing.T) {
	samples := hills(120)
	for i := range 60 {
		samples[i].At[0] += 1e4
	}
	if s := mustFit(t, samples, Options{Planar: true}).Summary(); s.Method != "reml" {
		t.Error(s)
	}
}

func TestGaussianWithoutNuggetDoesNotOvershoot(t *testing.T) {
	check := func(samples []Sample, spec string, points []orb.Point) {
		m := mustFit(t, samples, Options{Planar: true, Variogram: given(t, spec)})
		wantWarning(t, m, "the nugget was raised")
		_, values := split(samples)
		low, high := floats.Min(values), floats.Max(values)
		for _, p := range mustPredict(t, m, points...) {
			if !(p.Value > low-(high-low)/3 && p.Value < high+(high-low)/3 && p.SD >= 0) {
				t.Fatalf("%s: %+v from values between %g and %g", spec, p, low, high)
			}
		}
	}
	for _, scale := range []float64{10, 20, 40, 100, 1000} {
		check(hills(200), fmt.Sprint("gaussian:sill=80,range=", scale), lattice(0, 100))
	}
	t.Run("Swiss rainfall", func(t *testing.T) {
		points, _ := split(swiss(t, "test"))
		for _, scale := range []float64{20e3, 33e3, 80e3} {
			check(swiss(t, "train"), fmt.Sprint("gaussian:sill=14000,range=", scale), points)
		}
	})
}

func TestGaussianStillInterpolatesSmoothData(t *testing.T) {
	samples := hills(100)
	for i, s := range samples {
		samples[i].Value = math.Sin(s.At[0]/25) * math.Cos(s.At[1]/30)
	}
	m := mustFit(t, samples, Options{Planar: true, Variogram: given(t, "gaussian:sill=0.3,range=50")})
	testenv.Near(t, "value", m.At(orb.Point{40, 20}).Value, math.Sin(1.6)*math.Cos(2.0/3), 1e-3)
}

func TestPositiveDataGiveAPositiveMap(t *testing.T) {
	for _, lowest := range []float64{0.01, 0} {
		samples := hills(80)
		for i, s := range samples {
			samples[i].Value = max(lowest, s.Value-50)
		}
		for _, n := range []int{5, 80} {
			for _, transform := range []Transform{TransformAuto, TransformNone, TransformSqrt} {
				m := mustFit(t, samples[:n], Options{Planar: true, Transform: transform, LinearDrift: true})
				for _, p := range mustPredict(t, m, lattice(-300, 400)...) {
					if !(p.Lower >= 0 && p.Lower <= p.Value && p.Value <= p.Upper) || lowest > 0 && p.Lower == 0 {
						t.Fatalf("%v: %+v from values of %g or more", m.Summary(), p, lowest)
					}
				}
			}
		}
	}
}

func TestVarianceAtAStationIsZeroNotNaN(t *testing.T) {
	samples := hills(60)
	for _, spec := range []string{"exponential:sill=80,range=30", "spherical:sill=80,range=50", "linear:slope=2"} {
		m := mustFit(t, samples, Options{Planar: true, Variogram: given(t, spec)})
		for _, s := range samples {
			beside := orb.Point{s.At[0] + 1e-13, s.At[1]}
			for _, p := range append(mustPredict(t, m, s.At, beside), m.At(s.At), m.At(beside)) {
				testenv.Near(t, spec+" value", p.Value, s.Value, 1e-6)
				testenv.Near(t, spec+" sd", p.SD, 0, 1e-4*spreadOf(samples))
			}
		}
	}
}

func TestNuggetMakesNoSpike(t *testing.T) {
	samples := hills(60)
	m := mustFit(t, samples, Options{Planar: true, Variogram: given(t, "exponential:sill=40,range=30,nugget=25")})
	at := samples[0].At
	p := mustPredict(t, m, at, orb.Point{at[0] + 1e-7, at[1]})
	testenv.Near(t, "value", p[0].Value, p[1].Value, 1e-5)
	testenv.Near(t, "sd", p[0].SD, p[1].SD, 1e-5)
}

// A plane has no sill, so its likelihood keeps growing with the range.
func TestFitDoesNotRunOff(t *testing.T) {
	samples := hills(60)
	for i, s := range samples {
		samples[i].Value = 2*s.At[0] - s.At[1]
	}
	for _, opt := range []Options{{}, {Model: "exponential"}, {Method: FitWLS}, {LinearDrift: true}} {
		opt.Planar = true
		m := mustFit(t, samples, opt)
		if s := m.Summary(); s.PracticalRange*math.Sqrt(s.Variogram.ratio()) > longestRange*100*math.Sqrt2 {
			t.Error(s)
		}
		testenv.Near(t, m.Summary().String(), m.At(orb.Point{50, 40}).Value, 60, 0.5)
	}
}

func TestRangeInTheWrongUnitIsReported(t *testing.T) {
	for _, spec := range []string{"spherical:sill=80,range=80000", "spherical:sill=80,range=0.8"} {
		wantWarning(t, mustFit(t, onGlobe(hills(40), 7, 46, 2, 2), Options{Variogram: given(t, spec)}), "it must be in km")
	}
}

func TestFitRefusesBadInput(t *testing.T) {
	good := orb.Point{-107, 24}
	for words, c := range map[string]struct {
		sample Sample
		opt    Options
	}{
		"Sanalona: (250000, 2.7e+06) is not a longitude": {sample: Sample{At: orb.Point{250000, 2700000}, Name: "Sanalona"}},
		"sample 2: latitude -107 is beyond":              {sample: Sample{At: orb.Point{24, -107}}},
		"is not a position":                              {sample: Sample{At: orb.Point{math.NaN(), 0}}},
		"the value is NaN":                               {sample: Sample{At: good, Value: math.NaN()}},
		"the error is -1":                                {sample: Sample{At: good, ErrorSD: -1}},
		"0 has no logarithm":                             {opt: Options{Transform: TransformLog}},
		"-1 has no square root":                          {Sample{At: good, Value: -1}, Options{Transform: TransformSqrt}},
		"unknown transform":                              {opt: Options{Transform: "cube"}},
		"unknown fitting method":                         {opt: Options{Method: "eye"}},
		"unknown variogram model":                        {opt: Options{Model: "wave"}},
		"0 everywhere":                                   {opt: Options{Variogram: &Variogram{Model: linear}}},
		"needs a range":                                  {opt: Options{Variogram: &Variogram{Model: spherical, Sill: 1}}},
		"no linear model can be fitted":                  {opt: Options{Variogram: given(t, "nugget:nugget=1"), Model: linear}},
	} {
		_, err := Fit(t.Context(), []Sample{{At: good, Value: 1}, c.sample}, c.opt)
		wantError(t, err, words)
	}
	_, err := Fit(t.Context(), nil, Options{})
	wantError(t, err, "no stations")
	_, err = Fit(t.Context(), hills(MaxSamples+1), Options{Planar: true})
	wantError(t, err, "500001 stations are more than the limit of 500000")
}

func TestWorkStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	m := mustFit(t, hills(50), Options{Planar: true})
	_, fit := Fit(ctx, hills(50), Options{Planar: true})
	_, predict := m.Predict(ctx, lattice(0, 1))
	_, leave := m.LeaveOneOut(ctx)
	for i, err := range []error{fit, predict, leave, m.Fill(ctx, squareGrid(8), nil, Bands{Value: make([]float32, 64)})} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("call %d: %v", i, err)
		}
	}
}
