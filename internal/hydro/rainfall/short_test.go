package rainfall

import (
	"math"
	"testing"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

func TestShortFractionIsAnchoredAndRises(t *testing.T) {
	for method, longest := range map[ShortMethod]float64{ChenMethod: 1440, BellMethod: 120, LogLogMethod: 1440} {
		for _, ratio := range []float64{0.1, 0.15, 0.2, 0.4, 0.6} {
			previous := 0.0
			for minutes := 5.0; minutes <= longest; minutes++ {
				f := testenv.Must(ShortFraction(method, ratio, hydro.Duration(minutes)))
				if f <= previous || f > 1 || minutes == 60 && f != ratio || minutes == 1440 && f != 1 {
					t.Fatalf("%s, ratio %g: %g at %g min after %g", method, ratio, f, minutes, previous)
				}
				previous = f
			}
		}
		for _, bad := range [][2]float64{{0.4, 4}, {0.4, longest + 1}, {1, 60}, {0, 60}, {math.NaN(), 60}, {0.4, math.NaN()}} {
			if _, err := ShortFraction(method, bad[0], hydro.Duration(bad[1])); err == nil {
				t.Errorf("%s accepts ratio and minutes %v", method, bad)
			}
		}
	}
}

func TestRegressionRecoversC(t *testing.T) {
	want := Regression{K: 900, M: 0.2, N: 0.75, C: 12.5}
	var cells []Cell
	for _, minutes := range []float64{5, 15, 60, 360, 1440} {
		for _, T := range returnPeriods {
			cells = append(cells, Cell{hydro.Duration(minutes), T, want.Intensity(hydro.Duration(minutes), T) * minutes / 60})
		}
	}
	if got := testenv.Must(EstimateRegression(cells)); math.Abs(got.C-want.C) > 0.01 || math.Abs(got.K-want.K) > 1 {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if _, err := FitRegression(cells[:10], 0); err == nil {
		t.Error("one duration gave a regression")
	}
}
