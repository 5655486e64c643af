package cli

import (
	"github.com/isoyeta/isoyeta/internal/study/flood/gauge"

	"bytes"
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate"

	"github.com/isoyeta/isoyeta/internal/hydro/flood"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

func TestFloodGaugeDemo(t *testing.T) {
	var r gauge.Result
	runJSON(t, &r, "flood", "gauge", "--return-period", "100")
	if r.ID != "san_ignacio" || !r.DailyMeans || len(r.Events) != 16 || len(r.Techniques) != 5 || r.Techniques[3].Lacks.EN != "needs daily flows" {
		t.Fatalf("got %+v", r)
	}
	for name, c := range map[string][2]float64{ // by SciPy
		"selected peak": {r.Techniques[1].Designs[1].PeakM3S, 2686.799}, "triangle's rise": {24 * r.Techniques[2].Designs[0].RiseDays, 18.97089},
		"bivariate volume": {r.Techniques[4].Designs[0].VolumeHM3, 499.5055}, "peak-volume slope": {r.PeakVolume.Slope, 0.9619441},
	} {
		if math.Abs(c[0]/c[1]-1) > 1e-4 {
			t.Errorf("%s: got %g, want %g", name, c[0], c[1])
		}
	}
	for _, args := range [][]string{{}, {"--events"}, {"--technique", "selected"}} {
		path := filepath.Join(t.TempDir(), "chart.svg")
		text := run(t, append([]string{"flood", "gauge", "--gauge", "Álamos", "-o", path}, args...)...)
		if svg, _ := os.ReadFile(path); !bytes.Contains(svg, []byte("<svg")) || !strings.Contains(text, "daily means") {
			t.Errorf("%v: no chart, or no word of daily means in\n%s", args, text)
		}
	}
}

func TestFloodGaugeCSVHoldsTheVolumeAndExplainsItself(t *testing.T) {
	var out, log bytes.Buffer
	Run(t.Context(), strings.Fields("flood gauge --technique bivariate,institute --return-period 100 --format csv"), &out, &log)
	rows, err := csv.NewReader(&out).ReadAll()
	if err != nil || len(rows) < 20 {
		t.Fatal(err, &log)
	}
	var days, flows []float64
	for _, row := range rows[1:] {
		day, _ := strconv.ParseFloat(row[4], 64)
		flow, _ := strconv.ParseFloat(row[5], 64)
		days, flows = append(days, day), append(flows, flow)
	}
	if volume := 0.0864 * integrate.Trapezoidal(days, flows); math.Abs(volume/499.5055-1) > 1e-3 {
		t.Errorf("the ordinates hold %g hm³", volume)
	}
	for _, want := range []string{"daily means", "either peak or volume", "institute needs daily flows"} {
		if !strings.Contains(log.String(), want) {
			t.Errorf("no %q in\n%s", want, &log)
		}
	}
}

func TestFloodGaugeReadsTheReferenceEvents(t *testing.T) {
	var r gauge.Result
	runJSON(t, &r, "flood", "gauge", testenv.Published(t, "data/floods/hydrograph_features.csv"), "--stations", testenv.Published(t, "data/floods/gauges.csv"),
		"--gauge", "alamos", "--return-period", "21")
	if peak, rise := r.Techniques[4].Designs[0].PeakM3S, 24*r.Techniques[2].Designs[0].RiseDays; math.Abs(peak-300.1853) > 0.9 || math.Abs(rise-23.94734) > 0.0024 {
		t.Errorf("got a peak of %g m³/s and a rise of %g hours", peak, rise)
	}
}

func TestFloodGaugeOnThePlatte(t *testing.T) {
	path := testenv.Shared(t, "real/usgs-streamflow/csv/06766000_daily.csv")
	var r, again gauge.Result
	runJSON(t, &r, "flood", "gauge", path, "--channel-length", "900", "--channel-slope", "0.0013")
	if len(r.Events) != 52 || !r.DailyMeans || !strings.Contains(strings.Join(r.Warnings, "\n"), "(654.1 m³/s in 1983) counts as base flow") {
		t.Errorf("got %d events and %q", len(r.Events), r.Warnings)
	}
	if at := slices.IndexFunc(r.Techniques, func(t flood.Technique) bool { return t.Lacks.EN != "" }); at >= 0 {
		t.Fatalf("%s %s", r.Techniques[at].ID, r.Techniques[at].Lacks)
	}
	if d := r.Techniques[2].Designs[0]; math.Abs(d.MeanM3S[9]/d.PeakM3S-0.793745) > 1e-5 { // by NumPy and SciPy's curve_fit
		t.Errorf("r(10) is %g", d.MeanM3S[9]/d.PeakM3S)
	}
	for _, d := range r.Techniques[3].Designs {
		if math.Abs(d.PeakM3S/d.MeanM3S[0]-1) > 0.02 {
			t.Errorf("the Institute's %g-year peak is %g, but its 1-day mean %g", d.ReturnPeriod, d.PeakM3S, d.MeanM3S[0])
		}
	}
	runJSON(t, &again, "flood", "gauge", write(t, "events.csv", run(t, "flood", "gauge", path, "--events", "--format", "csv")))
	if !again.DailyMeans || math.Abs(again.Techniques[4].Designs[1].VolumeHM3/r.Techniques[4].Designs[1].VolumeHM3-1) > 1e-6 {
		t.Errorf("the events, read back, give %+v", again.Techniques[4])
	}
}

func TestFloodGaugeRefusals(t *testing.T) {
	two := write(t, "two.csv", "id,year,peak_m3s\nA,1970,3\nA,1971,5\nB,1970,4\nB,1971,6\n")
	fails(t, 2, "choose one with --gauge: A, B", "flood", "gauge", two)
	fails(t, 2, `no gauge "C"`, "flood", "gauge", two, "--gauge", "C")
	fails(t, 1, "reduction needs annual peaks of 5 years; the record has 2", "flood", "gauge", two, "--gauge", "a")
	fails(t, 1, "has no flood events", "flood", "gauge", two, "--gauge", "A", "--events")
	fails(t, 2, "--channel-slope must be", "flood", "gauge", "--channel-slope", "12")
	fails(t, 2, "--days must be", "flood", "gauge", "--days", "400")
	fails(t, 2, "must be one of normal", "flood", "gauge", "--law", "weibull")
}
