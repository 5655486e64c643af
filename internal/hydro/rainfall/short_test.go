package rainfall

import (
	"math"
	"testing"
)

func TestShortFractionIsAnchoredAndRises(t *testing.T) {
	for method, longest := range map[ShortMethod]float64{ChenMethod: 1440, BellMethod: 120, LogLogMethod: 1440} {
		for _, ratio := range []float64{0.1, 0.15, 0.2, 0.4, 0.6} {
			previous := 0.0
			for minutes := 5.0; minutes <= longest; minutes++ {
				f := must(ShortFraction(method, ratio, minutes))
				if f <= previous || f > 1 || minutes == 60 && f != ratio || minutes == 1440 && f != 1 {
					t.Fatalf("%s, ratio %g: %g at %g min after %g", method, ratio, f, minutes, previous)
				}
				previous = f
			}
		}
		for _, bad := range [][2]float64{{0.4, 4}, {0.4, longest + 1}, {1, 60}, {0, 60}, {math.NaN(), 60}, {0.4, math.NaN()}} {
			if _, err := ShortFraction(method, bad[0], bad[1]); err == nil {
				t.Errorf("%s accepts ratio and minutes %v", method, bad)
			}
		}
	}
}

func TestRegressionRecoversC(t *testing.T) {
	want := Regression{K: 900, M: 0.2, N: 0.75, C: 12.5}
	var cells []Cell
	for _, minutes := range []float64{5, 15, 60, 360, 1440} {
		for _, T := range ReturnPeriods() {
			cells = append(cells, Cell{minutes / 1440, T, want.Intensity(minutes, T) * minutes / 60})
		}
	}
	if got := must(EstimateRegression(cells)); math.Abs(got.C-want.C) > 0.01 || math.Abs(got.K-want.K) > 1 {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if _, err := FitRegression(cells[:10], 0); err == nil {
		t.Error("one duration gave a regression")
	}
}

func TestDurationSpellings(t *testing.T) {
	for text, want := range map[string]string{
		"24h": "1d", "60min": "1h", "1.5d": "36h", "1.5h": "90min", "1.1h": "66min", " 2 Días": "2d",
		"": "", "5": "", "-1h": "", "0d": "", "nand": "", "1e308d": "", "3m": "",
	} {
		if minutes, ok := ParseDuration(text); ok != (want != "") || ok && FormatDuration(minutes) != want {
			t.Errorf("%q gave %g, %v; want %q", text, minutes, ok, want)
		}
	}
}

func FuzzParseDuration(f *testing.F) {
	f.Add("1.5h")
	f.Fuzz(func(t *testing.T, text string) {
		if minutes, ok := ParseDuration(text); ok && minutes < 1e9 {
			if again, _ := ParseDuration(FormatDuration(minutes)); again != minutes {
				t.Errorf("%q is %g, then %g", text, minutes, again)
			}
		}
	})
}
