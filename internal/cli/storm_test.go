package cli

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/isoyeta/isoyeta/internal/atlas/basin"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

func stormOf(t *testing.T, args ...string) (a basin.Answer) {
	t.Helper()
	runJSON(t, &a, append([]string{"storm"}, args...)...)
	return a
}

func TestStormReproducesPiaxtla(t *testing.T) {
	data := func(name string) string { return testenv.Published(t, "data/rainfall/piaxtla_"+name+".csv") }
	piaxtla := func(args ...string) basin.Answer {
		return stormOf(t, append(args, "--rainfall", data("areal_rainfall"), "--channel", data("channel"), "--orders", data("orders"),
			"--velocity", "1.9", "--runoff-coefficient", "0.208", "--return-period", "5,10")...)
	}
	a, got := piaxtla("--duration", "4d", "--step", "1h"), map[string]float64{}
	put := func(value float64, name string, args ...any) { got[fmt.Sprintf(name, args...)] = value }
	put(a.Channel.LengthM, "channel length_m")
	put(a.Channel.Slope, "channel taylor_schwarz_slope")
	put(a.Channel.KirpichHours, "channel kirpich_hours")
	put(a.Channel.VelocityMS, "channel velocity_m_s")
	put(a.Flood.Triangular.PeakPerHour, "giuh_triangular qp_per_hour")
	put(a.Flood.Triangular.PeakHours, "giuh_triangular tp_hours")
	put(a.Unit.MeanTravelHours, "giuh mean_travel_hours")
	listed := piaxtla("--streams", data("streams"))
	for name, from := range map[string]basin.Answer{"orders": a, "streams": listed} {
		put(from.Horton.RA, "horton_from_%s ra", name)
		put(from.Horton.RL, "horton_from_%s rl", name)
		put(from.Horton.RB, "horton_from_%s rb", name)
	}
	for i, o := range listed.Orders {
		put(o.AreaKM2, "stream_means order_%d_area_km2", i+1)
		put(o.LengthM, "stream_means order_%d_length_m", i+1)
		put(a.Unit.RawStart[i], "giuh theta_raw_%d", i+1)
		put(a.Unit.Start[i], "giuh theta_%d", i+1)
		for j, p := range a.Unit.Transitions[i] {
			put(p, "giuh p_%d%d", i+1, j+1)
		}
	}
	pulse := piaxtla("--duration", "1h", "--step", "1h").Flood // whose running total is the S-curve
	for _, hours := range []int{6, 12, 24, 48} {
		put(floats.Sum(pulse.M3S[:hours+1])*3600/1e6/pulse.VolumeHM3, "giuh s_curve_%dh", hours)
	}
	for _, d := range a.Designs() {
		put(d.Flood.PeakM3S, "hydrograph_1h_t%g peak_m3s", d.Storm.ReturnPeriod)
		put(d.Flood.PeakHour, "hydrograph_1h_t%g peak_hour", d.Storm.ReturnPeriod)
		put(d.Flood.VolumeHM3, "hydrograph_1h_t%g volume_hm3", d.Storm.ReturnPeriod)
	}
	for hours := 24; hours <= 96; hours += 24 {
		coarse := piaxtla("--duration", fmt.Sprint(hours, "h"), "--step", "12h")
		for _, d := range coarse.Designs() {
			put(d.Storm.ExcessDepthMM, "excess_rainfall t%g_%dh_mm", d.Storm.ReturnPeriod, hours)
			for i, mm := range d.Storm.ExcessMM { // the longest storm's are put last
				put(mm, "excess_blocks_12h_t%g block_%d_mm", d.Storm.ReturnPeriod, i+1)
			}
		}
	}
	for _, row := range testenv.Table(t, "expected/rainfall/piaxtla.csv") {
		name := row["group"] + " " + row["quantity"]
		if value, ok := got[name]; !ok || !(math.Abs(value-row.Float(t, "recomputed")) <= row.Float(t, "tolerance")) {
			t.Errorf("%s is %v, want %s", name, value, row["recomputed"])
		}
	}
	partial := stormOf(t, "--rainfall", data("areal_rainfall"), "--streams", data("streams"), "--velocity", "2", "--runoff-coefficient", "0.2")
	if partial.Flood != nil || partial.Horton == nil || !strings.Contains(strings.Join(partial.Warnings, ""), "the stream at the outlet") {
		t.Errorf("a network without its trunk gives %+v", partial)
	}
}

// The area and weights are GDAL's, in a Lambert equal-area projection.
func TestStormOnRealBasins(t *testing.T) {
	basins, file := testenv.Shared(t, "real/mx-boundaries/Disponibilidad_Cuencas_2020_lite.json"), filepath.Join(t.TempDir(), "sinaloa.atlas")
	run(t, "build", "--rain", testenv.Shared(t, "real/smn-daily-iso-sinaloa"), "--reach", "150", "-o", file)
	a := stormOf(t, basins, "--where", "clvcuenca=1016,1017", "--atlas", file, "--method", "thiessen", "--duration", "4d", "--return-period", "10")
	if math.Abs(float64(a.AreaKM2)-7467.64) > 0.1 || a.Covered < 0.99 {
		t.Errorf("%v km², %v covered", a.AreaKM2, a.Covered)
	}
	want := map[string]float64{"25036": 0.60683, "25045": 0.24433, "25021": 0.13125, "25001": 0.01558, "25119": 0.00201}
	stations, err := atlasFlag{file}.open(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	var depth float64
	for _, s := range a.Thiessen.Stations {
		own, err := stations.Station(s.ID)
		if err != nil || math.Abs(s.Weight-want[s.ID]) > 1e-4 {
			t.Fatalf("station %s weighs %v; %v", s.ID, s.Weight, err)
		}
		depth += want[s.ID] * float64(own.Table.Value[3][2])
	}
	if math.Abs(a.Storm.DepthMM-depth) > 0.05 {
		t.Errorf("the storm has %v mm, and the stations' tables give %v", a.Storm.DepthMM, depth)
	}
	fails(t, 1, "--where chooses", "storm", basins)
	fails(t, 1, `clvcuenca = "99999"`, "storm", basins, "--where", "clvcuenca=1016,99999")
	fails(t, 1, "clvrh", "storm", basins, "--where", "code=1016")
}

func TestStormFromDailyMaximaAlone(t *testing.T) {
	dir := t.TempDir()
	file := filepath.Join(dir, "a.atlas")
	run(t, "build", "--rain", maximaFolder(t), "-o", file)
	outline := write(t, "basin.geojson", `{"type":"Polygon","coordinates":[[[-102.85,23.05],[-102.8,23.05],[-102.8,23.1]]]}`)
	a := stormOf(t, outline, "--atlas", file)
	if blocks := a.Storm.BlocksMM; len(blocks) != 8 || floats.Min(blocks) <= 0 || !strings.Contains(strings.Join(a.Warnings, ""), "assumed slope") {
		t.Errorf("the storm is %v, with %q", blocks, a.Warnings)
	}
	flood := []string{"storm", outline, "--atlas", file, "--ratio-1h-24h", "0.4", "--runoff-coefficient", "0.3",
		"--channel", write(t, "channel.csv", "length_m,slope\n7000,0.01\n"),
		"--orders", write(t, "orders.csv", "order,count,length_m,area_km2\n1,4,1500,2\n2,1,5000,14\n")}
	if text := run(t, append(flood, "-o", filepath.Join(dir, "flood.svg"))...); !strings.Contains(text, "Kirpich") || !strings.Contains(text, "not daily means") {
		t.Errorf("the table is\n%s", text)
	}
	a = stormOf(t, append(flood[1:], "--step", "6h")...)
	var rain, flows []float64
	for _, row := range testenv.CSV(t, write(t, "out.csv", run(t, append(flood, "--step", "6h", "--format", "csv")...))) {
		rain, flows = append(rain, row.Float(t, "rain_mm")), append(flows, row.Float(t, "flow_m3s"))
	}
	if math.Abs(floats.Sum(rain)-a.Storm.DepthMM) > 1e-9 || !slices.Equal(flows, a.Flood.M3S) {
		t.Errorf("the CSV has %v mm of %v, and %d ordinates of %d", floats.Sum(rain), a.Storm.DepthMM, len(flows), len(a.Flood.M3S))
	}
	fails(t, 1, "--duration", "storm", outline, "--atlas", file, "--duration", "2d")
	fails(t, 1, "--ratio-1h-24h", "storm", outline, "--atlas", file, "--duration", "6h")
	fails(t, 2, "outline", "storm")
}
