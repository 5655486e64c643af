package hydrograph

import (
	"math"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

// sanIgnacio is that gauge's basin, with one descriptor changed.
func sanIgnacio(p Predictor, v float64) Basin {
	b := Basin{Area: 10920, Elevation: 2002.43, Length: 209, Slope: 0.01041, Density: 0.0183, Order: 4}
	b[p] = v
	return b
}

func said(warnings note.List) string {
	return warnings.String()
}

func TestSanIgnacioAsPrinted(t *testing.T) {
	d, err := Published().Design(sanIgnacio(Order, 4), 1145.9694, hydro.Periods{100})
	if err != nil {
		t.Fatal(err)
	}
	// Contreras Castro (1998), Table 4.9.
	testenv.Near(t, "peak", d.Floods[0].PeakM3S, 5157, 1)
	testenv.Near(t, "rise", d.Floods[0].RiseHM3, 668, 1)
	testenv.Near(t, "fall", d.Floods[0].FallHM3, 478, 1)
	if len(d.Doubts) != len(Published().Notes) {
		t.Errorf("a basin of the fit is warned of:\n%s", said(d.Doubts))
	}
}

func TestDesignWarns(t *testing.T) {
	for _, c := range []struct {
		basin Basin
		T     hydro.ReturnPeriod
		says  string
	}{
		{Basin{Area: 120}, 10, "area, 120 km², is outside the fitted range of 275 to 33590"},
		{Basin{Area: 120}, 10, "time to peak was stretched from 1.7 to at most 1.88 days"},
		{Basin{Area: 5000, Length: 100}, 10, "lacks the site's mean elevation, drainage density"},
		{sanIgnacio(Elevation, 3000), 10, "mean elevation, 3000 m, is outside"},
		{sanIgnacio(Slope, 0.001), 10, "channel slope, 0.001 m/m, is outside"},
		{sanIgnacio(Density, 0.12), 10, "drainage density, 0.12 km/km², is outside"},
		{sanIgnacio(Order, 6), 10, "stream order, 6, is outside"},
		{sanIgnacio(Area, 30000), 100, "for T = 100 the peak is outside"},
		{sanIgnacio(Area, 1000), 1000, "beyond its 510 station-years"},
	} {
		d, err := Published().Design(c.basin, 0, hydro.Periods{c.T})
		spanish := strings.Join(d.Doubts.Say(locale.Spanish), "\n")
		if err != nil || !strings.Contains(said(d.Doubts), c.says) || strings.Contains(spanish, "%!") {
			t.Errorf("%v: error %v, want the warning %q in\n%s\n%s", c.basin, err, c.says, said(d.Doubts), spanish)
		}
	}
}

func TestDesignRefuses(t *testing.T) {
	for _, c := range []struct {
		basin Basin
		mean  float64
		T     hydro.ReturnPeriod
		says  string
	}{
		{Basin{}, 0, 10, "area must be above 0"},
		{Basin{Area: math.NaN()}, 0, 10, "area must be above 0"},
		{Basin{Area: 500}, -1, 10, "direct peak must be above 0"},
		{Basin{Area: 500}, 0, 1.01, "longer return period"},
		{Basin{Area: 500, Density: 1.8}, 0, 10, "fine elevation model"},
		{sanIgnacio(Order, 7), 0, 10, "fine elevation model"},
		{sanIgnacio(Order, 2.5), 0, 10, "whole number"},
		{sanIgnacio(Length, 209000), 0, 10, "at most 7500 km"},
		{sanIgnacio(Slope, 1.04), 0, 10, "at most 1 m/m"},
	} {
		if _, err := Published().Design(c.basin, c.mean, hydro.Periods{c.T}); err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%v: error %v, want %q", c.basin, err, c.says)
		}
	}
}

// inventedRegion has a mean peak of 2·A^0.8, Vp = 0.1 Qp, Vd = 0.2 Qp + 0.003 A, tp = A^0.1 and tr = 2·A^0.1.
func inventedRegion(gauges int) []Gauged {
	region := make([]Gauged, gauges)
	for i := range region {
		n := float64(i + 1)
		area := 100 * n * n
		region[i].Basin = Basin{Area: area, Elevation: 900 + 300*math.Sin(n), Length: 15 * n, Slope: 0.02 / n, Density: 0.3 / math.Sqrt(n), Order: math.Ceil(n / 3)}
		for _, ratio := range []float64{0.4, 1.9, 0.7, 1.2, 0.8} {
			peak, days := ratio*2*math.Pow(area, 0.8), math.Pow(area, 0.1)
			region[i].Events = append(region[i].Events, Features{peak, 0.1 * peak, 0.2*peak + 0.003*area, days, 2 * days})
		}
	}
	return region
}

func TestFitRecoversAnInventedRegion(t *testing.T) {
	region := inventedRegion(4)
	region[1].Events[2].FallHM3, region[2].Events[0].RiseDays = math.NaN(), math.NaN()
	d, err := testenv.Must(Fit(region, Published().Growth)).Design(Basin{Area: 1024}, 0, hydro.Periods{10})
	if err != nil {
		t.Fatal(err)
	}
	f := d.Floods[0]
	testenv.Near(t, "mean", d.MeanPeakM3S, 512, 1e-8)
	testenv.Near(t, "rise", f.RiseHM3, 0.1*f.PeakM3S, 1e-8)
	testenv.Near(t, "fall", f.FallHM3, 0.2*f.PeakM3S+3.072, 1e-8)
	testenv.Near(t, "time to peak", f.RiseDays, 2, 1e-8)
	testenv.Near(t, "recession time", f.FallDays, 4, 1e-8)
	if !strings.Contains(said(d.Doubts), "needs 9 gauges") {
		t.Errorf("warnings: %s", said(d.Doubts))
	}
}

func TestTimesNeedThreeGaugesForEachDescriptor(t *testing.T) {
	for gauges, want := range map[int][2]bool{8: {false, false}, 9: {true, false}, 11: {true, false}, 12: {true, true}} {
		e := testenv.Must(Fit(inventedRegion(gauges), Published().Growth))
		if got := [2]bool{e.TimeToPeak.ByDescriptors != nil, e.Recession.ByDescriptors != nil}; got != want {
			t.Errorf("%d gauges: full equations %v, want %v", gauges, got, want)
		}
	}
}

func TestNegativeTimeGivesWayToTheArea(t *testing.T) {
	e := Published()
	e.TimeToPeak.ByDescriptors.Terms[0].Coefficient = -0.01
	d, err := e.Design(sanIgnacio(Order, 4), 0, hydro.Periods{10})
	if err != nil || !d.TimeToPeak.ByArea || d.Recession.ByArea || !strings.Contains(said(d.Doubts), "gives -17.9 days") {
		t.Errorf("error %v, %+v, %s", err, d.TimeToPeak, said(d.Doubts))
	}
}

func TestFitSaysWhatTheEventsLack(t *testing.T) {
	region := inventedRegion(3)
	for i := range region[0].Events {
		region[0].Events[i].FallDays = math.NaN()
	}
	if _, err := Fit(region, Published().Growth); err == nil || !strings.Contains(err.Error(), "recession time cannot be fitted: it is known at 2 of the 3") {
		t.Errorf("error %v", err)
	}
}
