package locate

import (
	"math"
	"testing"

	"github.com/paulmach/orb"
)

var sinaloa = orb.Bound{Min: orb.Point{-110, 22}, Max: orb.Point{-105, 27}}

func TestWaysToTypeAPosition(t *testing.T) {
	culiacan, fromGDAL := orb.Point{-107.39, 24.81}, orb.Point{-107.39405, 24.80971}
	for text, want := range map[string]orb.Point{
		"24.81, -107.39": culiacan, "-107.39 24.81": culiacan, "24,81; -107,39": culiacan, "24.81,107.39": culiacan,
		"lat 24.81 lon -107.39": culiacan, "24°48'36\"N 107°23'24\"O": culiacan, "24 48 36 N, 107 23 24 W": culiacan,
		"13N 258000 2746000": fromGDAL, "13R 258000mE 2746000mN": fromGDAL, "zona 13 x=258000 y=2746000": fromGDAL,
		"258000, 2746000": fromGDAL, "48.85, 2.35": {2.35, 48.85},
	} {
		if got := Position(text, sinaloa); len(got) != 1 || math.Hypot(got[0].At[0]-want[0], got[0].At[1]-want[1]) > 2e-5 {
			t.Errorf("%s gives %v, want %v", text, got, want)
		}
	}
}

func TestDoubtGivesEveryReading(t *testing.T) {
	if got := Position("10.5 12.5", orb.Bound{Min: orb.Point{5, 5}, Max: orb.Point{15, 15}}); len(got) != 2 {
		t.Errorf("got %v", got)
	}
	if got := Position("Culiacán 2", sinaloa); len(got) != 0 {
		t.Errorf("got %v", got)
	}
}

func FuzzPosition(f *testing.F) {
	f.Add("24°48'36\"N 107°23'24\"O")
	f.Add("13S 999999 9999999")
	f.Fuzz(func(t *testing.T, text string) {
		for _, r := range Position(text, sinaloa) {
			if !(math.Abs(r.At[1]) <= 90 && math.Abs(r.At[0]) <= 360) {
				t.Errorf("%q gives %v", text, r)
			}
		}
	})
}
