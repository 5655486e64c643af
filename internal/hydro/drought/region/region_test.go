package region

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/drought"
)

// scaled makes gauges whose deficits are one series times each of the sizes, with areas of 100, 200, …
func scaled(zeroYears int, sizes ...float64) (gauges []Gauge) {
	for i, size := range sizes {
		g := Gauge{ID: fmt.Sprint(i), Basin: Basin{Area: 100 * float64(i+1)}}
		for _, x := range []float64{3, 9, 5, 14, 7, 11, 6, 8} {
			g.Series.Years = append(g.Series.Years, drought.Annual{Deficit: size * x, Longest: 10 * x, MidDay: 120 + x})
		}
		g.Series.Years = append(g.Series.Years, make([]drought.Annual, zeroYears)...)
		gauges = append(gauges, g)
	}
	return gauges
}

func fitAll(t *testing.T, gauges []Gauge, conditional bool, periods ...hydro.ReturnPeriod) []Fit {
	t.Helper()
	var ids []string
	for _, g := range gauges {
		ids = append(ids, g.ID)
	}
	fits, err := NewStudy(gauges, Transforms{}, periods, conditional).Region(t.Context(), ids, []string{Area})
	if err != nil {
		t.Fatal(err)
	}
	return fits
}

func TestEquationRecoversAProportion(t *testing.T) {
	for _, n := range []int{5, 23} { // the second leaves several out at once
		var sizes []float64
		for i := range n {
			sizes = append(sizes, float64(i+1))
		}
		gauges := scaled(0, sizes...)
		unit, _ := drought.Fit(gauges[0].Series.Values(drought.Deficit))
		fits := fitAll(t, gauges, false, 10)
		e := Estimates(fits, Basin{Area: 250})[drought.Deficit][0]
		if e.Method != ByRegression || math.Abs(*e.Value/unit.At(10)-2.5) > 1e-6 || math.Abs(e.Error.Factor-1) > 1e-6 || e.Outside != nil {
			t.Errorf("%d gauges: got %+v", n, e)
		}
		if e = Estimates(fits, Basin{Area: 9000})[drought.Deficit][0]; !slices.Equal(e.Outside, []string{Area}) {
			t.Errorf("a large basin: %+v", e)
		}
		if e = Estimates(fits, Basin{})[drought.Deficit][0]; e.Value != nil || e.Unusable.EN == "" {
			t.Errorf("no area: %+v", e)
		}
	}
}

func TestStationYearStandsIn(t *testing.T) {
	for says, gauges := range map[string][]Gauge{"no model passes": scaled(0, 3, 9, 2, 8, 4), "needs 5 gauges": scaled(0, 1, 2, 3, 4), "is 0": scaled(8, 1, 2, 3, 4, 5)} {
		fits := fitAll(t, gauges, false, 2)
		e := Estimates(fits, Basin{Area: 250})[drought.Deficit][0]
		if p := fits[0].Periods[0]; !strings.Contains(p.NoEquation.String(), says) || e.Method != ByStationYear || *e.Value != *e.StationYear {
			t.Errorf("%s: got %q and %+v", says, p.NoEquation, e)
		}
	}
}

// With half the years free of drought, 20 years hold 10 with one.
func TestPooledYearsWithoutDrought(t *testing.T) {
	gauges := scaled(8, 1, 2, 3)
	all, given := fitAll(t, gauges, false, 2, 20), fitAll(t, gauges, true, 10, 20)
	if s := all[0].StationYear; s.ZeroShare != 0.5 || s.Growth[0] != 0 || s.Growth[1] != given[0].StationYear.Growth[0] {
		t.Errorf("got %+v", s)
	}
	if all[2].StationYear.Growth[1] != given[2].StationYear.Growth[1] {
		t.Error("timing is not conditional")
	}
}

func TestTimingAcrossTheNewYearIsRefused(t *testing.T) {
	gauges := scaled(0, 1, 2, 3, 4)
	for i, g := range gauges {
		for j := range g.Series.Years {
			g.Series.Years[j].MidDay += []float64{-120, 225}[i%2]
		}
	}
	fits := fitAll(t, gauges, false, 10)
	if site := Estimates(fits, Basin{Area: 250}); site[drought.Timing][0].Value != nil || site[drought.Duration][0].Value == nil || !strings.Contains(fits[2].NoStationYear.String(), "straddle") {
		t.Errorf("got %+v", site)
	}
}

func TestCountFrom(t *testing.T) {
	calendar := drought.Series{Years: []drought.Annual{{MidDay: 1}, {MidDay: 274}}} // 1 January and 1 October
	if got := CountFrom(time.October, calendar).Years; got[0].MidDay != 93 || got[1].MidDay != 1 || calendar.Years[0].MidDay != 1 {
		t.Errorf("got %+v", got)
	}
}

func TestFallingValuesAreFlagged(t *testing.T) {
	f := Fit{Variable: drought.Timing, StationYear: &StationYear{Average: 100, Growth: []float64{1.2, 1, 1.1, 1.3}}, Periods: make([]Period, 4)}
	for i, e := range Estimates([]Fit{f}, nil)[drought.Timing] {
		if e.Falls != (i == 1 || i == 2) {
			t.Errorf("period %d: %+v", i, e)
		}
	}
}
