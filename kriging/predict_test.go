package kriging

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

// Expected distances are geodesics on WGS 84, from pyproj.
func TestDistancesAreTrueEverywhere(t *testing.T) {
	for _, c := range []struct {
		a, b orb.Point
		km   float64
	}{
		{orb.Point{-110, 25}, orb.Point{-100, 30}, 1132.127},
		{orb.Point{179.5, -17}, orb.Point{-179.2, -16}, 177.509},
		{orb.Point{20, 84}, orb.Point{-150, 86}, 1112.818},
	} {
		pairs, _, err := Cloud([]Sample{{At: c.a}, {At: c.b}}, LagOptions{Cutoff: 5000})
		if err != nil || len(pairs) != 1 {
			t.Fatal(pairs, err)
		}
		testenv.Near(t, "distance", pairs[0].Distance, c.km, 0.002*c.km)
	}
}

func TestDateLineIsNoEdge(t *testing.T) {
	opt := Options{Variogram: given(t, "exponential:sill=80,range=200,nugget=1,azimuth=70,ratio=0.5"), LinearDrift: true}
	want := mustFit(t, onGlobe(hills(60), -5, 68, 10, 4), opt).At(orb.Point{1, 70})
	m := mustFit(t, onGlobe(hills(60), 175, 68, 10, 4), opt)
	for _, p := range mustPredict(t, m, orb.Point{181, 70}, orb.Point{-179, 70}) {
		testenv.Near(t, "value", p.Value, want.Value, 1e-8)
	}
}

func TestLeaveOneOutEqualsRefitting(t *testing.T) {
	samples := withErrors(hills(30))
	for _, spec := range []string{"spherical:sill=80,range=60,nugget=1", "power:slope=0.3,exponent=1.9", "nugget:nugget=9"} {
		for _, drift := range []bool{false, true} {
			opt := Options{Planar: true, Variogram: given(t, spec), LinearDrift: drift}
			for i, got := range mustLeaveOut(t, mustFit(t, samples, opt)) {
				want := mustPredict(t, mustFit(t, slices.Delete(slices.Clone(samples), i, i+1), opt), samples[i].At)[0]
				testenv.Near(t, spec+" value", got.Value, want.Value, 1e-6)
				testenv.Near(t, spec+" sd", got.SD, math.Hypot(want.SD, samples[i].ErrorSD), 1e-6)
			}
		}
	}
}

// The moments of the back-transformed normal distribution are integrated numerically.
func TestSDIsInDataUnits(t *testing.T) {
	for transform, inverse := range map[Transform]func(float64) float64{
		TransformLog:  math.Exp,
		TransformSqrt: func(x float64) float64 { return x * x },
	} {
		m := mustFit(t, hills(20), Options{Planar: true, Variogram: given(t, "exponential:sill=0.5,range=30,nugget=0.1"), Transform: transform})
		mean, sd := m.AtTransformed(orb.Point{10, 20})
		var first, second float64
		for z := -10.0; z < 10; z += 0.01 {
			weight, x := 0.01*math.Exp(-z*z/2)/math.Sqrt(2*math.Pi), inverse(mean+z*sd)
			first, second = first+weight*x, second+weight*x*x
		}
		p := m.At(orb.Point{10, 20})
		testenv.Near(t, "value", p.Value, inverse(mean), 1e-9)
		testenv.Near(t, "sd", p.SD, math.Sqrt(second-first*first), 1e-6)
		testenv.Near(t, "lower", p.Lower, inverse(mean-1.644854*sd), 1e-4)
	}
}

func TestPointsThatAreNoPosition(t *testing.T) {
	m := mustFit(t, onGlobe(hills(20), 0, 0, 1, 1), Options{})
	_, err := m.Predict(t.Context(), []orb.Point{{0, 0}, {4e5, 3e6}})
	wantError(t, err, "point 2")
	if p := m.At(orb.Point{math.Inf(1), 0}); !math.IsNaN(p.Value) || !math.IsNaN(p.Lower) || !math.IsNaN(p.SD) {
		t.Errorf("%+v", p)
	}
}

func TestScore(t *testing.T) {
	got := Score([]float64{1, 5, 9}, []Prediction{{Value: 2, Lower: 0, Upper: 3}, {Value: 2, Lower: 1, Upper: 4}, {Value: math.NaN()}})
	if want := (Scores{Count: 2, RMSE: math.Sqrt(5), MAE: 2, Bias: -1, R2: -0.25, Coverage: 0.5}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
