package cli

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

type rainAnswer struct {
	Hpdt struct{ Value [][]float64 }
}

// maximaFolder holds three stations whose maxima are Gumbel quantiles (u = 60, α = 20), and a bad file.
func maximaFolder(t *testing.T) string {
	table := "station,lon,lat,year,max_mm\n"
	for s := range 3 {
		for i := range 41 {
			rank := (i*(7+4*s))%41 + 1
			table += fmt.Sprintf("g%d,%g,%g,%d,%.1f\n", s, -103+0.2*float64(s), 23+0.2*float64(s%2), 1960+i, 60-20*math.Log(-math.Log((float64(rank)-0.44)/41.12)))
		}
	}
	dir := filepath.Dir(write(t, "maxima.csv", table))
	if err := os.WriteFile(filepath.Join(dir, "notes.txt"), []byte("Ask for the rest.\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestFactorIsAppliedExactlyOnce(t *testing.T) {
	const tenYears = 60 + 20*2.2504
	for flag, factor := range map[string]float64{"fixed": 1.13, "none": 1} {
		file := filepath.Join(t.TempDir(), "a.atlas")
		run(t, "build", "--rain", maximaFolder(t), "--interval-factor", flag, "-o", file)
		var p rainAnswer
		runJSON(t, &p, "query", "--atlas", file, "--lon", "-102.8", "--lat", "23.1", "--return-period", "10")
		if len(p.Hpdt.Value) != 1 || math.Abs(p.Hpdt.Value[0][0]/(factor*tenYears)-1) > 0.025 {
			t.Errorf("%s: got %v, want one duration with about %.1f", flag, p.Hpdt.Value, factor*tenYears)
		}
		fails(t, 1, "to 1d", "query", "--atlas", file, "--lon", "-102.8", "--lat", "23.1", "--duration", "2d")
	}
}

func TestBadFileIsReportedOrStopsAStrictBuild(t *testing.T) {
	dir, file := maximaFolder(t), filepath.Join(t.TempDir(), "a.atlas")
	fails(t, 1, "notes.txt", "build", "--rain", dir, "--strict", "-o", file)
	run(t, "build", "--rain", dir, "-o", file)
	if report := run(t, "info", "--atlas", file, "--report", "--format", "csv"); !strings.Contains(report, "set aside,notes.txt") || !strings.Contains(report, "station g2") {
		t.Errorf("the report is\n%s", report)
	}
}

func TestRealDownloadsBuild(t *testing.T) {
	file := filepath.Join(t.TempDir(), "a.atlas")
	for _, c := range []struct {
		lon, lat string
		args     []string
	}{
		{"-96.93", "19.3", []string{"--rain", testenv.Shared(t, "real/smn-daily-dmy/veracruz")}},
		{"-99.15", "19.4", []string{"--rain", testenv.Shared(t, "real/smn-daily-csv-mexico-city/cdmx.tar.gz"),
			"--stations", testenv.Shared(t, "real/mx-station-catalogues/EstacionesClimatologicas.kmz")}},
	} {
		run(t, append([]string{"build", "--strict", "-o", file}, c.args...)...)
		var p rainAnswer
		if runJSON(t, &p, "query", "--atlas", file, "--lon", c.lon, "--lat", c.lat); len(p.Hpdt.Value) != 10 {
			t.Errorf("%v gives %v", c.args, p.Hpdt.Value)
		}
	}
	fails(t, 1, "monthly", "build", "--rain", testenv.Shared(t, "real/ghcn/USW00094728.csv"), "-o", file)
}
