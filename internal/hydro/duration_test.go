package hydro

import "testing"

func TestDurationSpellings(t *testing.T) {
	for text, want := range map[string]string{
		"24h": "1d", "60min": "1h", "1.5d": "36h", "1.5h": "90min", "1.1h": "66min", " 2 Días": "2d",
		"": "", "5": "", "-1h": "", "0d": "", "nand": "", "1e308d": "", "3m": "",
	} {
		if minutes, ok := ParseDuration(text); ok != (want != "") || ok && minutes.String() != want {
			t.Errorf("%q gave %g, %v; want %q", text, minutes, ok, want)
		}
	}
}

func FuzzParseDuration(f *testing.F) {
	f.Add("1.5h")
	f.Fuzz(func(t *testing.T, text string) {
		if minutes, ok := ParseDuration(text); ok && minutes < 1e9 {
			if again, _ := ParseDuration(minutes.String()); again != minutes {
				t.Errorf("%q is %g, then %g", text, minutes, again)
			}
		}
	})
}
