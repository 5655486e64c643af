package cli

import (
	"github.com/isoyeta/isoyeta/internal/study/flood/region"

	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

// regionArgs names few predictors, which spares the time of trying thousands of subsets.
func regionArgs(more ...string) []string {
	return append([]string{"flood", "region", "--predictors", "area_km2,mean_annual_precip_mm,channel_slope"}, more...)
}

func regionOf(t *testing.T, args ...string) *region.Result {
	t.Helper()
	r := &region.Result{}
	runJSON(t, r, args...)
	return r
}

func regionVerdicts(r *region.Result) (text string) {
	for _, test := range r.Tests {
		text += fmt.Sprintf("%s %.1f/%.1f %v %v; ", fmt.Sprint(test.Of, " ", test.N), test.ChiSquare, test.Critical, test.Homogeneous, test.Fitted)
	}
	return text
}

func TestFloodRegionDemoFailsLangbein(t *testing.T) {
	const want = "all 23 57.9/33.9 false false; unregulated 20 32.8/30.1 false true; "
	r := regionOf(t, regionArgs()...)
	if got := regionVerdicts(r); got != want || r.Tests[0].Responsible[0] != "el_mahone" {
		t.Fatalf("got %s blaming %v", got, r.Tests[0].Responsible)
	}
	responsible := r.Tests[0].Responsible
	for n, passes := range map[int]bool{len(responsible): true, len(responsible) - 1: false} {
		if rest := regionOf(t, regionArgs("--exclude", strings.Join(responsible[:n], ","))...); rest.Tests[0].Homogeneous != passes {
			t.Errorf("without %v: %s", responsible[:n], regionVerdicts(rest))
		}
	}
	text := run(t, regionArgs()...)
	for _, says := range []string{"57.9 against 33.9", "32.8 against 30.1", strings.Join(responsible, ", "), "Flows are daily means", "T is the mean interval"} {
		if !strings.Contains(text, says) {
			t.Errorf("the table lacks %q", says)
		}
	}
	t.Run("reference files", func(t *testing.T) {
		maxima, list := testenv.Published(t, "data/floods/annual_maxima.csv"), testenv.Published(t, "data/floods/gauges.csv")
		r := regionOf(t, "flood", "region", maxima, "--stations", list)
		if got := regionVerdicts(r); got != want || len(r.Regression.Candidates) != 13 {
			t.Errorf("got %s with candidates %v", got, r.Regression.Candidates)
		}
		if w := fmt.Sprint(r.Warnings); !strings.Contains(w, "all-subsets regression fits partly by chance") || strings.Contains(w, "stepwise") {
			t.Errorf("warnings: %s", w)
		}
		r = regionOf(t, "flood", "region", maxima)
		if got := regionVerdicts(r); got != "all 23 57.9/33.9 false true; " || len(r.Lacking) != 4 || !strings.Contains(fmt.Sprint(r.Warnings), "which rivers are regulated") {
			t.Errorf("without the list: %s, %v, %v", got, r.Lacking, r.Warnings)
		}
	})
}

// The growth factors are SciPy's.
func TestFloodRegionPeaksAndEstimators(t *testing.T) {
	for flags, want := range map[string]float64{
		"--peaks direct": 4.991413, "--peaks direct --distribution gev --estimator moments": 4.487513, "--distribution gev --estimator ml": 5.52186,
	} {
		r := regionOf(t, regionArgs(strings.Fields(flags+" --include-regulated --return-period 100")...)...)
		if got := r.StationYear.Factors[0]; math.Abs(got/want-1) > 0.005 {
			t.Errorf("%s: g(100) is %v, want %v", flags, got, want)
		}
	}
}

func TestFloodRegionNarrows(t *testing.T) {
	const near = "alamos bamicori choix el_mahone huites la_tina las_canas naranjo san_blas san_francisco san_miguel_zapotitlan zopilote"
	if got := fitted(regionOf(t, regionArgs("--near", "Choix", "--include-regulated")...)); strings.Join(got, " ") != near {
		t.Errorf("near Choix: %v", got)
	}
	r := regionOf(t, regionArgs("--group-by", "mean_elevation_m,area_km2", "--group", "site", "--area", "300", "--site", "mean_elevation_m=400")...)
	if got := fitted(r); !slices.Contains(got, "bamicori") || slices.Contains(got, "urique") || r.Tests[1].N != len(got) {
		t.Errorf("a small lowland site is grouped with %v", got)
	}
}

// Every gauge has the same record, scaled to a mean of 2·√area.
func TestFloodRegionAtASite(t *testing.T) {
	peaks, list := "id,year,peak_m3s\nshort,1990,5\n", "id,area_km2,slope\n"
	for g := 1; g <= 6; g++ {
		list += fmt.Sprintf("g%d,%d,%d\n", g, 100*g*g, g%3+1)
		for i, ratio := range []float64{0.5, 1.1, 2.2, 0.7, 0.9, 0.4, 1.4, 0.8, 1} {
			peaks += fmt.Sprintf("g%d,%d,%.4f\n", g, 1990+i, ratio*20*float64(g))
		}
	}
	r := regionOf(t, "flood", "region", write(t, "peaks.csv", peaks), "--stations", write(t, "list.csv", list), "--area", "6400", "--return-period", "10")
	got := []float64{r.StationYear.SiteM3S[0] / r.StationYear.Factors[0], r.IndexFlood.SiteM3S[0] / 2.2}
	for _, rule := range r.Regression.Rules {
		got = append(got, float64(rule.SiteM3S))
	}
	if len(got) != 6 || slices.ContainsFunc(got, func(mean float64) bool { return !(math.Abs(mean-160) < 1e-6) }) {
		t.Errorf("the site's mean flood by each method is %v, want 160", got)
	}
	for _, says := range []string{"outside the gauges' 100 to 3600", "gauge short: set aside"} {
		if !strings.Contains(fmt.Sprint(r.Warnings), says) {
			t.Errorf("no warning says %q: %q", says, r.Warnings)
		}
	}
}

func TestFloodRegionCSVAndCharts(t *testing.T) {
	for _, kind := range []string{"growth", "area", "andrews"} {
		var out, log bytes.Buffer
		path := filepath.Join(t.TempDir(), kind+".svg")
		code := Run(t.Context(), regionArgs("--format", "csv", "--chart", kind, "-o", path), &out, &log)
		svg, _ := os.ReadFile(path)
		if code != 0 || !bytes.Contains(svg, []byte("of 20 ")) || !strings.Contains(out.String(), "langbein_all,,,chi_square,57.8") ||
			!strings.Contains(log.String(), "daily means") || !strings.Contains(log.String(), "T is the mean interval") {
			t.Errorf("%s: exit %d\n%s", kind, code, &log)
		}
	}
}

func TestFloodRegionRefusals(t *testing.T) {
	for flags, says := range map[string]string{
		"--exclude nile": `no gauge "nile"`, "--near 26.7,-108.3": "longitude and then", "--radius 0": "--radius", "--area NaN": "--area",
		"--site area_km2=-4": "above 0", "--site slope": "COLUMN=NUMBER", "--group-by snow": `no descriptor "snow"`, "--group 3": "1 to 2",
		"--group site": "needs these in --site", "--distribution weibull": "gev", "--area 5 --site area_km2=6": "twice",
	} {
		fails(t, 2, says, regionArgs(strings.Fields(flags)...)...)
	}
	fails(t, 1, "at least 3 gauges", regionArgs("--near", "-100,20")...)
	fails(t, 1, "cannot make 21 groups", regionArgs("--groups", "21")...)
	fails(t, 2, "needs daily flows", "flood", "region", write(t, "p.csv", "year,peak_m3s\n1990,4\n1991,5\n"), "--peaks", "direct")
}

func fitted(r *region.Result) (ids []string) {
	for _, g := range r.Gauges {
		if g.LeftOut.IsZero() {
			ids = append(ids, g.ID)
		}
	}
	return ids
}

func TestFloodCommandsGiveNoFloodFarOutsideTheGaugedAreas(t *testing.T) {
	const says = "under half the smallest gauged basin"
	r := regionOf(t, regionArgs("--area", "12")...)
	if r.StationYear.SiteM3S != nil || r.IndexFlood.SiteM3S != nil || !strings.Contains(fmt.Sprint(r.Warnings), says) {
		t.Errorf("floods %v and %v, with the warnings %v", r.StationYear.SiteM3S, r.IndexFlood.SiteM3S, r.Warnings)
	}
	fails(t, 1, says, "flood", "site", "--area", "12")
}
