package kriging

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

func TestParseVariogram(t *testing.T) {
	got := *given(t, " Matérn : Sill=2, RANGE = 3e1,smoothness=1.5,azimuth=-20,ratio=.5,")
	if want := (Variogram{Model: "matern", Sill: 2, Range: 30, Smoothness: 1.5, Azimuth: -20, Ratio: 0.5}); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
	for spec, words := range map[string]string{
		"":                                   "unknown variogram model",
		"spherical":                          "sill is missing",
		"exp:sill=1,range=0":                 "range above 0",
		"exp:sill=1,5,range=2":               "decimals with a point",
		"exp:sill=1,range=5km":               `"5km", not a number`,
		"exp:sill=1,range=2,sill=3":          "given twice",
		"exp:sill=-1,range=2":                "cannot be negative",
		"exp:sill=NaN,range=2":               "sill is NaN",
		"exp:sill=1,range=2,ratio=3":         "short range over the long",
		"exp:sill=1,range=2,ratio=0":         "short range over the long",
		"linear:slope=1,range=2":             `not "range"`,
		"power:slope=1,exponent=2":           "below 2",
		"matern:sill=1,range=2,smoothness=1": "0.5, 1.5 or 2.5",
	} {
		_, err := ParseVariogram(spec)
		wantError(t, err, words)
	}
}

func TestGammaFollowsTheFormulas(t *testing.T) {
	for spec, want := range map[string]float64{ // at a distance of 5, due east
		"exp:sill=2,range=5,nugget=1":              1 + 2*(1-1/math.E),
		"gau:sill=2,range=2.5":                     2 * (1 - math.Exp(-4)),
		"sph:sill=2,range=10":                      2 * 0.6875,
		"sph:sill=2,range=10,azimuth=90,ratio=0.5": 2 * 0.6875,
		"sph:sill=2,range=10,azimuth=0,ratio=0.5":  2,
		"mat:sill=1,range=5,smoothness=1.5":        1 - 2/math.E,
		"mat:sill=1,range=5,smoothness=2.5":        1 - 7/(3*math.E),
		"lin:slope=3,nugget=1":                     16,
		"pow:slope=3,exponent=0.5":                 3 * math.Sqrt(5),
		"nug:nugget=4":                             4,
	} {
		testenv.Near(t, spec, given(t, spec).Gamma(5, 90), want, 1e-12)
		testenv.Near(t, spec+" at 0", given(t, spec).Gamma(0, 90), 0, 0)
	}
}

func TestPracticalRangeReachesTheSill(t *testing.T) {
	for _, f := range automaticFamilies() {
		v, want := f.unit(7), 0.95
		if f.model == spherical {
			want = 1
		}
		testenv.Near(t, v.String(), v.Gamma(v.PracticalRange(), 0), want, 5e-4)
	}
}

func TestSummaryStatesTheRangeConvention(t *testing.T) {
	s := mustFit(t, onGlobe(hills(20), 0, 0, 1, 1), Options{Variogram: given(t, "exp:sill=1,range=50")}).Summary()
	document, err := json.Marshal(s)
	want := `{"variogram":{"model":"exponential","sill":1,"range":50,"nugget":0},"practical_range":150,"range_convention":"1 - exp(-h/range)",` +
		`"distance_unit":"km","transform":"none","linear_drift":false,"method":"given","samples":20}`
	if err != nil || string(document) != want || !strings.Contains(s.String(), "practical range 150 km") {
		t.Errorf("%v\n%s %v", s, document, err)
	}
}

func FuzzParseVariogram(f *testing.F) {
	f.Add("spherical:sill=15000,range=8e4,nugget=500,azimuth=45,ratio=0.35")
	f.Add("matern:sill=1,range=2,smoothness=2.5")
	f.Add("power:slope=1e-7,exponent=1.2")
	f.Fuzz(func(t *testing.T, spec string) {
		v, err := ParseVariogram(spec)
		if err != nil {
			return
		}
		if again, err := ParseVariogram(v.String()); err != nil || again != v {
			t.Errorf("%q became %q, then %v (%v)", spec, v, again, err)
		}
		if gamma := v.Gamma(1, 10); !allFinite(gamma) {
			t.Errorf("%q has gamma %g", spec, gamma)
		}
	})
}
