package cli

import (
	"github.com/isoyeta/isoyeta/internal/study/flood/site"

	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

func floodSiteArgs(flags string, files ...string) []string {
	return append(strings.Fields("flood site "+flags), files...)
}

const floodSiteSanIgnacio = "--area 10920 --mean-peak 1145.9694 --elevation 2002.43 --channel-length 209 --channel-slope 0.01041 " +
	"--drainage-density 0.0183 --stream-order 4 --return-period 100"

func TestFloodSitePublished(t *testing.T) {
	var r site.Result
	runJSON(t, &r, floodSiteArgs(floodSiteSanIgnacio)...)
	// Contreras Castro (1998), Table 4.9; the times are worked from its equations.
	f := r.Floods[0]
	if math.Round(f.PeakM3S) != 5157 || math.Round(f.RiseHM3) != 668 || math.Abs(f.RiseDays-3.2548) > 1e-4 || math.Abs(f.FallDays-2.8572) > 1e-4 {
		t.Errorf("the 100-year flood is %+v", f.Features)
	}
	if !strings.Contains(r.Flows.EN, "are daily means") || !strings.Contains(r.Meaning.EN, "direct peak") || !strings.Contains(r.Warnings[0], "Fuerte") {
		t.Errorf("notes: %q, %q, %q", r.Flows.EN, r.Meaning.EN, r.Warnings)
	}
	drawn := filepath.Join(t.TempDir(), "flood.svg")
	text := run(t, floodSiteArgs("--area 2500 -o", drawn)...)
	for _, want := range []string{"Mean direct peak: 252.4", "1136", "are daily means", "T is the mean interval", "tp = 0.9231 A^0.1273"} {
		if !strings.Contains(text, want) {
			t.Errorf("the table lacks %q:\n%s", want, text)
		}
	}
	if svg, _ := os.ReadFile(drawn); !bytes.Contains(svg, []byte("500-year peak")) {
		t.Error("the chart lacks the 500-year flood")
	}
}

func TestFloodSiteCSVEnclosesTheVolume(t *testing.T) {
	var out, log bytes.Buffer
	if code := Run(t.Context(), floodSiteArgs(floodSiteSanIgnacio+" --format csv"), &out, &log); code != 0 {
		t.Fatal(&log)
	}
	rows, volume := testenv.CSV(t, write(t, "ordinates.csv", out.String())), 0.0
	for i, row := range rows[1:] {
		volume += 0.0432 * (row.Float(t, "time_d") - rows[i].Float(t, "time_d")) * (row.Float(t, "flow_m3s") + rows[i].Float(t, "flow_m3s"))
	}
	if math.Abs(volume/1147.02-1) > 1e-3 {
		t.Errorf("the ordinates enclose %g hm³, want 1147.02", volume)
	}
	if !strings.Contains(log.String(), "daily means") || !strings.Contains(log.String(), "T is the mean interval") {
		t.Errorf("stderr: %s", &log)
	}
}

func TestFloodSiteRefusals(t *testing.T) {
	fails(t, 2, "--area", floodSiteArgs("")...)
	fails(t, 2, "--area: the area must be above 0", floodSiteArgs("--area NaN")...)
	fails(t, 2, "--mean-peak:", floodSiteArgs("--area 500 --mean-peak 0")...)
	fails(t, 2, "--channel-length:", floodSiteArgs("--area 500 --channel-length 45000")...)
	fails(t, 2, "need files of records", floodSiteArgs("--area 500 --distribution gumbel")...)
	fails(t, 1, "fine elevation model", floodSiteArgs("--area 500 --drainage-density 1.6")...)
	fails(t, 0, "outside the fitted range", floodSiteArgs("--area 150")...)
	peaks := write(t, "peaks.csv", "station_id,year,flow_m3s\na,1990,5\na,1991,7\n")
	fails(t, 1, "gauge a: set aside: it has no flood events", floodSiteArgs("--area 500", peaks)...)
	fails(t, 2, "must be one of", floodSiteArgs("--area 500 --distribution cauchy", peaks)...)
	fails(t, 2, "also an input", floodSiteArgs("--area 500 -o", peaks, peaks)...)
}

func TestFloodSiteFittedToRegionTen(t *testing.T) {
	files := []string{testenv.Published(t, "data/floods/hydrograph_features.csv"), "--stations", testenv.Published(t, "data/floods/gauges.csv")}
	var r site.Result
	runJSON(t, &r, floodSiteArgs(floodSiteSanIgnacio+" --include-regulated --distribution gev --estimator moments", files...)...)
	// From SciPy's growth factor and coefficients for the 23 gauges.
	peak := 4.487513 * 1145.9694
	f := r.Floods[0]
	for name, pair := range map[string][2]float64{
		"peak": {f.PeakM3S, peak}, "rise": {f.RiseHM3, 0.1322205 * peak}, "fall": {f.FallHM3, 0.08915001*peak + 0.001775683*10920},
		"time to peak":   {f.RiseDays, 0.0005042113*2002.43 + 0.009256334*209 + 19.52486*0.0183},
		"recession time": {f.FallDays, 0.004154199*209 + 34.10596*0.01041 + 13.44168*0.0183 + 0.3345398*4},
	} {
		if math.Abs(pair[0]/pair[1]-1) > 1e-4 {
			t.Errorf("%s is %g, want %g", name, pair[0], pair[1])
		}
	}
	if len(r.Gauges) != 23 || math.Abs(r.Homogeneity.ChiSquare-31.653) > 0.005 { // SciPy, on the direct peaks
		t.Errorf("%d gauges, χ² %g", len(r.Gauges), r.Homogeneity.ChiSquare)
	}
	runJSON(t, &r, floodSiteArgs("--area 1500 --gauges Álamos,choix,jaina,naranjo --exclude jaina", files...)...)
	if got := strings.Join(r.Gauges, ","); got != "alamos,choix,naranjo" {
		t.Errorf("the gauges chosen are %s", got)
	}
	fails(t, 2, `"nilo"`, floodSiteArgs("--area 500 --exclude nilo", files...)...)
	fails(t, 0, "gauge el_mahone: set aside: it is regulated", floodSiteArgs("--area 500", files...)...)
}

func TestFloodSiteNamesTheOddGauge(t *testing.T) {
	var events strings.Builder
	events.WriteString("station_id,year,peak_direct_m3s,volume_rise_hm3,volume_fall_hm3,time_to_peak_d,recession_time_d\n")
	for i, id := range []string{"a", "b", "c", "steady"} {
		spread := 0.5
		if id == "steady" {
			spread = 0.02
		}
		for year := range 40 {
			peak := 100 * float64(i+1) * (1 - spread*math.Log(-math.Log((float64(year*7%40)+0.5)/40))/2)
			fmt.Fprintf(&events, "%s,%d,%.2f,%.2f,%.2f,2,3\n", id, 1960+year, peak, peak/10, peak/8)
		}
	}
	list := write(t, "gauges.csv", "station_id,area_km2\na,100\nb,250\nc,400\nsteady,600\n")
	fails(t, 0, "they pass without steady", floodSiteArgs("--area 300", write(t, "events.csv", events.String()), "--stations", list)...)
}

func TestFloodSiteFittedToDailyFlows(t *testing.T) {
	// Each year has one flood over a base of 1 m³/s: two days up and one down, in straight
	// lines. Its direct peak averages a tenth of the area.
	var daily strings.Builder
	daily.WriteString("station_id,date,flow_m3s\n")
	ratios := []float64{0.5, 1.8, 0.7, 1.2, 0.8, 1}
	for _, area := range []float64{100, 400, 900, 1600} {
		for day := time.Date(2001, 1, 1, 0, 0, 0, 0, time.UTC); day.Year() < 2007; day = day.AddDate(0, 0, 1) {
			share := map[int]float64{200: 0.5, 201: 1}[day.YearDay()]
			fmt.Fprintf(&daily, "g%g,%s,%g\n", area, day.Format(time.DateOnly), 1+share*ratios[day.Year()-2001]*area/10)
		}
	}
	list := write(t, "gauges.csv", "station_id,area_km2\ng100,100\ng400,400\ng900,900\n")
	var r site.Result
	runJSON(t, &r, floodSiteArgs("--area 500 --return-period 5", write(t, "daily.csv", daily.String()), "--stations", list)...)
	f := r.Floods[0]
	if math.Abs(r.MeanPeakM3S-50) > 1e-6 || math.Abs(f.DirectHM3-0.0432*3*f.PeakM3S) > 1e-6 || math.Abs(f.RiseDays-2) > 1e-6 || math.Abs(f.FallDays-1) > 1e-6 {
		t.Errorf("mean %g, flood %+v", r.MeanPeakM3S, f.Features)
	}
	if !strings.HasPrefix(r.Flows.EN, "Flows are daily means") || !strings.Contains(strings.Join(r.Warnings, "\n"), "g1600: set aside: it has no drainage area") {
		t.Errorf("%s %q", r.Flows.EN, r.Warnings)
	}
}
