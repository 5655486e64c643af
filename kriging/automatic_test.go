package kriging

import (
	"bytes"
	"fmt"
	"math"
	"runtime"
	"testing"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

func wantCoverage(t *testing.T, what string, coverage float64) {
	t.Helper()
	testenv.Near(t, what+" coverage", coverage, 0.9, 0.05)
}

func TestAutomaticFitOnSwissRainfall(t *testing.T) {
	m := mustFit(t, swiss(t, "train"), Options{Planar: true})
	s := scoreOn(t, m, swiss(t, "test"))
	t.Logf("%v %+v", m.Summary(), s)
	if s.Count != 367 || s.RMSE > 57 {
		t.Errorf("RMSE %g at %d stations, want at most 57 at 367", s.RMSE, s.Count)
	}
	wantCoverage(t, "hold-out", s.Coverage)
}

func TestAutomaticFitOnNorthAmericanRainfall(t *testing.T) {
	var parts [2][]Sample
	for i, s := range northAmerica(t) {
		parts[min(i%4, 1)] = append(parts[min(i%4, 1)], s)
	}
	s := scoreOn(t, mustFit(t, parts[1], Options{}), parts[0])
	t.Logf("%+v", s)
	if s.R2 < 0.85 {
		t.Errorf("R² is %g", s.R2)
	}
	wantCoverage(t, "hold-out", s.Coverage)
}

func TestAutomaticFitIsNearTheTrueModel(t *testing.T) {
	for _, spec := range []string{
		"exponential:sill=1,range=20,nugget=0.1",
		"exponential:sill=1,range=10,nugget=1",
		"spherical:sill=1,range=60,nugget=0.05,azimuth=30,ratio=0.3",
		"matern:sill=1,range=10,smoothness=1.5,nugget=0.01",
		"gaussian:sill=1,range=25,nugget=0.001",
	} {
		const fields = 8
		var fitted, ideal, coverage float64
		for seed := range uint64(fields) {
			all := simulate(t, seeded(seed), 300, spec)
			s := scoreOn(t, mustFit(t, all[:150], Options{Planar: true}), all[150:])
			fitted, coverage = fitted+s.RMSE, coverage+s.Coverage/fields
			ideal += scoreOn(t, mustFit(t, all[:150], Options{Planar: true, Variogram: given(t, spec)}), all[150:]).RMSE
		}
		t.Logf("%s: RMSE %.3f times the true model's, coverage %.3f", spec, fitted/ideal, coverage)
		testenv.Near(t, spec+" RMSE over the true model's", fitted/ideal, 1, 0.05)
		wantCoverage(t, spec, coverage)
	}
}

func TestAutomaticFitFindsTransformInAnyUnit(t *testing.T) {
	for want, inverse := range map[Transform]func(float64) float64{
		TransformNone: func(z float64) float64 { return 4 + z },
		TransformSqrt: func(z float64) float64 { return (4 + z) * (4 + z) },
		TransformLog:  math.Exp,
	} {
		for _, unit := range []float64{1e-9, 1, 1e9} {
			samples := simulate(t, seeded(1), 300, "exponential:sill=1,range=10,nugget=0.05")
			for i, s := range samples {
				samples[i].Value = unit * inverse(s.Value)
			}
			if got := mustFit(t, samples, Options{Planar: true}).Summary().Transform; got != want {
				t.Errorf("unit %g: chose %s, want %s", unit, got, want)
			}
		}
	}
}

func TestAutomaticFitFindsAnisotropy(t *testing.T) {
	samples := simulate(t, seeded(1), 400, "exponential:sill=1,range=40,nugget=0.02,azimuth=120,ratio=0.3")
	planar := mustFit(t, samples, Options{Planar: true}).Summary().Variogram
	// At 60° a degree of longitude is half one of latitude, so this box is square on the ground.
	geographic := mustFit(t, onGlobe(samples, 179, 59.5, 2, 1), Options{}).Summary().Variogram
	for _, v := range []Variogram{planar, geographic} {
		testenv.Near(t, "azimuth", v.Azimuth, 120, 10)
		testenv.Near(t, "ratio", v.Ratio, 0.3, 0.1)
	}
}

// The expected optima come from SciPy's Nelder–Mead on the dense restricted likelihood.
func TestRestrictedLikelihoodMatchesSciPy(t *testing.T) {
	for _, c := range []struct {
		samples []Sample
		want    Variogram
	}{
		{hills(40), Variogram{Model: gaussian, Sill: 101.827, Range: 40.5888, Nugget: 4.20937}},
		{withErrors(hills(40)), Variogram{Model: gaussian, Sill: 106.731, Range: 41.8668, Nugget: 3.26762}},
	} {
		m := mustFit(t, c.samples, Options{Planar: true, Model: "gaussian", Transform: TransformNone})
		got := m.Summary().Variogram
		l := newFitter(m.network, false).likelihood(TransformNone)
		testenv.Near(t, "log likelihood", l.of(got), l.of(c.want), 0.02)
		testenv.Near(t, "range", got.Range, c.want.Range, 0.03*c.want.Range)
		testenv.Near(t, "nugget", got.Nugget, c.want.Nugget, 0.05*c.want.Nugget)
	}
}

func TestBlockLikelihoodFindsTheExactOptimum(t *testing.T) {
	n := mergeNearby(simulate(t, seeded(2), 500, "exponential:sill=1,range=15,nugget=0.1"), true)
	blocked, exact := newFitter(n, false), newFitter(n, false)
	exact.blocks = []block{{sites: spreadOrder(n.at)}}
	none, l := []Transform{TransformNone}, exact.likelihood(TransformNone)
	approximate := blocked.firstFit(t.Context(), family{model: exponential}, none)
	testenv.Near(t, "exact log likelihood", l.of(approximate.variogram), exact.firstFit(t.Context(), family{model: exponential}, none).fit, 0.5)
}

func TestStationErrorsAreNotFittedAsNugget(t *testing.T) {
	random := seeded(3)
	samples := simulate(t, random, 400, "exponential:sill=1,range=40")
	for i := range samples {
		samples[i].ErrorSD = 0.2 + random.Float64()
		samples[i].Value += samples[i].ErrorSD * random.NormFloat64() // a variance of 0.57 on average
	}
	for _, method := range []FitMethod{FitREML, FitWLS} {
		m := mustFit(t, samples, Options{Planar: true, Method: method})
		testenv.Near(t, string(method)+" nugget", m.Summary().Variogram.Nugget, 0, 0.2)
		_, values := split(samples)
		wantCoverage(t, string(method), Score(values, mustLeaveOut(t, m)).Coverage)
	}
}

func TestEveryFamilyFitsByBothMethods(t *testing.T) {
	all := hills(300)
	for _, model := range []string{exponential, gaussian, spherical, matern, linear, power} {
		for _, method := range []FitMethod{FitREML, FitWLS} {
			m := mustFit(t, all[:150], Options{Planar: true, Model: model, Method: method})
			s := m.Summary()
			// The noise alone has an RMSE of 3/√2 = 2.1, and the data a spread of 9.
			if rmse := scoreOn(t, m, all[150:]).RMSE; s.Variogram.Model != model || s.Method != string(method) || rmse > 3.2 {
				t.Errorf("%s by %s: %v RMSE %g", model, method, s, rmse)
			}
		}
	}
}

func TestFitDoesNotDependOnCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var stored [][]byte
	for _, cores := range []int{1, 4} {
		runtime.GOMAXPROCS(cores)
		stored = append(stored, mustMarshal(t, mustFit(t, withErrors(hills(400)), Options{Planar: true})))
	}
	if !bytes.Equal(stored[0], stored[1]) {
		t.Error("the models differ")
	}
}

func BenchmarkAutomaticFit(b *testing.B) {
	run := func(name string, samples func(testing.TB) []Sample) {
		b.Run(name, func(b *testing.B) {
			s := samples(b)
			for b.Loop() {
				mustFit(b, s, Options{}).At(orb.Point{-105, 25})
			}
		})
	}
	run("north-america-1720", northAmerica)
	for _, n := range []int{378, 3000, 100_000} {
		run(fmt.Sprint("hills-", n), func(testing.TB) []Sample { return onGlobe(hills(n), -110, 20, 10, 10) })
	}
}
