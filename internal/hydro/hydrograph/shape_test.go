package hydrograph

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

func TestOrdinatesEncloseTheStatedVolumes(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 1))
	between := func(low, high float64) float64 { return low * math.Pow(high/low, random.Float64()) }
	for range 2000 {
		f := Features{PeakM3S: between(0.01, 1e5), RiseDays: between(0.01, 60), FallDays: between(0.01, 60)}
		// From a needle to five times what a rectangle would hold.
		f.RiseHM3 = between(2e-4, 5) * 0.0864 * f.PeakM3S * f.RiseDays
		f.FallHM3 = between(2e-4, 5) * 0.0864 * f.PeakM3S * f.FallDays
		h, err := Draw(f)
		if err != nil {
			t.Fatalf("%+v: %v", f, err)
		}
		top, last := slices.Index(h.M3S, f.PeakM3S), len(h.Days)-1
		if top < 0 || slices.Max(h.M3S) != f.PeakM3S || h.Days[top] != h.RiseDays || h.M3S[0] != 0 || h.M3S[last] != 0 {
			t.Fatalf("%+v does not rise from 0 to its peak and return", f)
		}
		if !slices.IsSorted(h.Days) || len(slices.Compact(slices.Clone(h.Days))) != len(h.Days) || last > 400 {
			t.Fatalf("%+v: its %d times must rise, and be few", f, len(h.Days))
		}
		testenv.Near(t, "base time", h.Days[last], h.RiseDays+h.FallDays, 0)
		testenv.Near(t, "rise", 0.0864*integrate.Trapezoidal(h.Days[:top+1], h.M3S[:top+1]), f.RiseHM3, 1e-3*f.RiseHM3)
		testenv.Near(t, "fall", 0.0864*integrate.Trapezoidal(h.Days[top:], h.M3S[top:]), f.FallHM3, 1e-3*f.FallHM3)
		testenv.Near(t, "volume", 0.0864*integrate.Trapezoidal(h.Days, h.M3S), h.VolumeHM3(), 1e-3*h.VolumeHM3())
	}
}

func TestShortLimbIsStretched(t *testing.T) {
	// 100 m³/s for a whole day is only 8.64 hm³. The fall is a triangle's.
	h, err := Draw(Features{PeakM3S: 100, RiseHM3: 17.28, FallHM3: 8.64, RiseDays: 1, FallDays: 2})
	if err != nil {
		t.Fatal(err)
	}
	testenv.Near(t, "time to peak", h.RiseDays, 2.5, 1e-12)
	testenv.Near(t, "recession time", h.FallDays, 2, 0)
	if len(h.Notes) != 1 || !strings.Contains(h.Notes[0].Text.EN, "time to peak was stretched from 1 to 2.5 days") {
		t.Errorf("warnings: %v", h.Notes)
	}
}

func TestDrawRefusesImpossibleFeatures(t *testing.T) {
	for says, f := range map[string]Features{
		"time to peak, which is unknown": {100, 5, 5, math.NaN(), 2},
		"direct peak must be positive":   {0, 5, 5, 2, 2},
		"after the peak must be":         {100, 5, -5, 2, 2},
		"recession time must be":         {100, 5, 5, 2, math.Inf(1)},
		"check the units":                {100, 1e-9, 5, 2, 2},
		"no hydrograph":                  {1e-300, 1e300, 1e300, 2, 2},
	} {
		if _, err := Draw(f); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%+v: error %v, want %q", f, err, says)
		}
	}
}
