package cli

import (
	studied "github.com/isoyeta/isoyeta/internal/study/envelope"

	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

const inventedPeaks = "../testenv/testdata/expected/envelopes/synthetic_input.csv"

func envelopeOf(t *testing.T, args ...string) (r studied.Result) {
	t.Helper()
	runJSON(t, &r, append([]string{"envelope"}, args...)...)
	return r
}

// The expected figures are those of the envelope package's testdata.
func TestEnvelopeOfAnnualPeaks(t *testing.T) {
	r := envelopeOf(t, inventedPeaks, "--area", "85", "--return-period", "100")
	for name, pair := range map[string][2]float64{
		"Creager":         {r.Envelopes[0].Control.Coefficient, 11.46435},
		"Lowry":           {r.Envelopes[1].Control.Coefficient, 382.92451},
		"site":            {*r.Envelopes[0].SiteM3S, r.Envelopes[0].Control.M3S},
		"history":         {r.History["creager"][1].Coefficient, 4.3710232},
		"linear scenario": {r.Scenarios[0].Linear.Coefficient, 38.093257},
		"100 years":       {r.ByReturnPeriod[0].Control.Coefficient, 12.896242},
		"maximum station": {r.MaximumStation[0].Quantiles[0].Coefficient, 13.034448},
	} {
		if math.Abs(pair[0]/pair[1]-1) > 1e-6 {
			t.Errorf("%s: got %g, want %g", name, pair[0], pair[1])
		}
	}
	if len(r.Scenarios) != 2 || len(r.Lacking) != 0 {
		t.Errorf("%d scenarios; lacking %v", len(r.Scenarios), r.Lacking)
	}
	path := filepath.Join(t.TempDir(), "chart.svg")
	if out := run(t, "envelope", inventedPeaks, "--format", "csv", "-o", path); !strings.Contains(out, "observed,creager,,11.4643") {
		t.Errorf("CSV:\n%s", out)
	}
	if svg, err := os.ReadFile(path); err != nil || !strings.Contains(string(svg), "World records") {
		t.Errorf("the chart lacks the world's records: %v", err)
	}
}

func TestEnvelopeOfLermaSantiago(t *testing.T) {
	file := func(name string) string { return testenv.Published(t, "data/envelopes/"+name+".csv") }
	for _, c := range []struct {
		args  []string
		shows []string
	}{
		{[]string{file("gauges")}, []string{"27.929", "1221.569", "4.618", "at least 3 annual peaks"}},
		{[]string{file("dated_floods"), "--stations", file("gauges")}, []string{"27.929", "1221.569", "linear_scenario"}},
		{[]string{file("gauge_flood_quantiles")}, []string{"13.056", "21.05", "29.24", "record floods or annual peaks"}},
		{[]string{file("world_record_floods")}, []string{"448.574", "37003.656", "6.762", "Amazonas"}},
	} {
		out := run(t, append([]string{"envelope"}, c.args...)...)
		for _, want := range c.shows {
			if !strings.Contains(out, want) {
				t.Errorf("%v lacks %q:\n%s", c.args, want, out)
			}
		}
	}
}

func TestEnvelopeInterpolatesQuantiles(t *testing.T) {
	// Gumbel's law with location 100 and scale 50; y(50) = 3.901939 and y(500) = 6.213607.
	r := envelopeOf(t, write(t, "q.csv", "id,area_km2,q10_m3s,q100_m3s\na,50,212.5184,330.0075\n"), "--return-period", "50,500")
	if len(r.ByReturnPeriod) != 6 || math.Abs(r.ByReturnPeriod[0].Control.M3S-295.0969) > 1e-3 ||
		math.Abs(r.ByReturnPeriod[3].Control.M3S-410.6804) > 1e-3 || r.Gauges[0].Quantiles[1].Source != "extrapolated" {
		t.Errorf("got %+v", r.ByReturnPeriod)
	}
}

func TestEnvelopePublished(t *testing.T) {
	// 3290·741/1000^0.85
	if p := envelopeOf(t, "--published", "10", "--area", "741").Published; len(p) != 1 || math.Abs(*p[0].SiteM3S-6870.91) > 0.01 {
		t.Errorf("got %+v", p)
	}
	if p := envelopeOf(t, "--published", "balsas").Published; len(p) != 4 {
		t.Errorf("got %+v", p)
	}
}

func TestEnvelopeRefusals(t *testing.T) {
	for _, row := range []string{"b,0,10", "b,-5,10", "b,5,0", "b,5,-10"} {
		fails(t, exitFailure, "line 3", "envelope", write(t, "floods.csv", "id,area_km2,flood_m3s\na,100,50\n"+row+"\nc,200,70\n"))
	}
	fails(t, exitFailure, "gauge b", "envelope", write(t, "floods.csv", "id,flood_m3s\na,3\nb,10\n"), "--stations", write(t, "areas.csv", "id,area_km2\na,3\nb,0\n"))
	fails(t, exitFailure, "--stations", "envelope", write(t, "floods.csv", "id,year,flood_m3s\na,1990,50\n"))
	fails(t, exitFailure, "have none", "envelope", "--published", "32")
	fails(t, exitUsage, "--published", "envelope")
	fails(t, exitUsage, "--area", "envelope", inventedPeaks, "--area", "0")
	fails(t, exitUsage, "--horizon", "envelope", inventedPeaks, "--horizon", "2500")
}
