package kriging

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb/planar"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

// rainfall is a lognormal field over 300 km.
func rainfall(t *testing.T, seed uint64, n int, spec string) []Sample {
	samples := simulate(t, seeded(seed), n, spec)
	for i, s := range samples {
		samples[i].At[0], samples[i].At[1], samples[i].Value = 3*s.At[0], 3*s.At[1], 100*math.Exp(s.Value)
	}
	return samples
}

func TestSlowOneBadReadingStaysLocal(t *testing.T) {
	const networks, stations, beyondKM = 60, 60, 40
	for _, spec := range []string{"exponential:sill=0.03,range=25,nugget=0.004", "spherical:sill=0.15,range=60,nugget=0.01", "exponential:sill=0.3,range=25,nugget=0.03"} {
		var growth []float64
		falseAlarms := 0
		for seed := range uint64(networks) {
			all := rainfall(t, seed, stations+150, spec)
			far := slices.DeleteFunc(all[stations:], func(s Sample) bool { return planar.Distance(s.At, all[0].At) <= beyondKM })
			clean := mustFit(t, all[:stations], Options{Planar: true})
			all[0].Value *= 10
			growth = append(growth, scoreOn(t, mustFit(t, all[:stations], Options{Planar: true}), far).RMSE/scoreOn(t, clean, far).RMSE)
			falseAlarms += len(clean.Outliers())
		}
		t.Logf("%s: errors grow %.3f times at the median, and %.2f at worst; %d sound stations left out", spec, median(growth), slices.Max(growth), falseAlarms)
		if median(growth) > 1.15 || slices.Max(growth) > 2 || falseAlarms > networks*stations/1000 {
			t.Error("the limits are 1.15, 2 and one in a thousand")
		}
	}
}

func TestOutliersKeepTheirPlaces(t *testing.T) {
	samples := rainfall(t, 1, 60, "exponential:sill=0.03,range=25,nugget=0.004")
	samples[0].Value, samples[59].Value, samples[20].Value = 10*samples[0].Value, samples[59].Value/25.4, 1.8*samples[20].Value
	var m Model
	if err := m.UnmarshalBinary(testenv.Must(mustFit(t, samples, Options{Planar: true}).MarshalBinary())); err != nil {
		t.Fatal(err)
	}
	if o := m.Outliers(); len(o) != 2 || o[0].Index != 0 || o[1].Sample != samples[59] || !slices.Equal(m.Samples(), samples) {
		t.Fatalf("outliers %+v", o)
	}
	wantWarning(t, &m, "sample 60")
	without := mustFit(t, samples[1:59], Options{Planar: true})
	if left := mustLeaveOut(t, &m); left[0] != without.At(samples[0].At) || left[1] != mustLeaveOut(t, without)[0] {
		t.Errorf("left out, the first two get %v", left[:2])
	}
	for _, opt := range []Options{{Planar: true, KeepOutliers: true}, {Planar: true, Variogram: given(t, "linear:slope=1")}} {
		if kept := mustFit(t, samples, opt); kept.Outliers() != nil || kept.Summary().Samples != 60 {
			t.Errorf("%+v leaves out %v", opt, kept.Outliers())
		}
	}
}

func TestShowersKeepTheirVolumeAndTheirPeaks(t *testing.T) {
	g := geo.Grid{CRS: geo.Planar(), Cols: 50, Rows: 50}
	g.Bound.Max[0], g.Bound.Max[1] = 100, 100
	for name, shower := range map[string]func(float64) float64{
		"with dry places": func(z float64) float64 { return 20 * math.Pow(max(z, 0), 2) },
		"lognormal":       func(z float64) float64 { return 5 * math.Exp(1.2*z) },
	} {
		var mapped, measured float64
		for seed := range uint64(12) {
			samples := simulate(t, seeded(seed), 80, "exponential:sill=0.7,range=10,nugget=0.3")
			for i := range samples {
				samples[i].Value = shower(samples[i].Value)
				measured += samples[i].Value / 80
			}
			m, cells := mustFit(t, samples, Options{Planar: true}), make([]float32, 2500)
			if err := m.Fill(t.Context(), g, nil, Bands{Value: cells}); err != nil || m.Outliers() != nil {
				t.Fatal(name, err, m.Outliers())
			}
			testenv.Near(t, "a cell over its point", float64(cells[1234])/m.At(g.Center(34, 24)).Value, 1, 0.01)
			for _, mm := range cells {
				mapped += float64(mm) / 2500
			}
		}
		testenv.Near(t, name, mapped/measured, 1, 0.1)
	}
}
