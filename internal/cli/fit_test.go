package cli

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/isoyeta/isoyeta/internal/study/series"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

const fitSeriesFile = "../testenv/testdata/expected/rainfall/input_series.csv"

// fitDocument runs the command and decodes its JSON.
func fitDocument(t *testing.T, args ...string) (r series.Result) {
	t.Helper()
	runJSON(t, &r, append([]string{"fit"}, args...)...)
	return r
}

// fitRows prints the years and depths of station 25115 in a format.
func fitRows(t *testing.T, format string) (text string) {
	for _, r := range testenv.CSV(t, fitSeriesFile) {
		if r["series"] == "25115_d1_analysed" {
			text += fmt.Sprintf(format, r["year"], r["depth_mm"])
		}
	}
	return text
}

func TestFitAppliesTheFactorOnceAndOnlyToRain(t *testing.T) {
	const scipy = 145.9964 // the 100-year quantile of pair 8, to within 0.015
	list := write(t, "list.txt", fitRows(t, "%[2]s\n"))
	for _, c := range []struct {
		factor float64
		args   []string
	}{
		{1.13, []string{fitSeriesFile, "--station", "25115_d1_analysed"}},
		{1, []string{fitSeriesFile, "--station", "25115_d1_analysed", "--interval-factor", "none"}},
		{1, []string{fitSeriesFile, "--station", "25115_d1_analysed", "--value", "depth_mm"}},
		{1, []string{list}},
		{1, []string{write(t, "line.txt", fitRows(t, "%[2]s "))}},
		{1, []string{write(t, "commas.txt", strings.ReplaceAll(fitRows(t, "%[2]s\n"), ".", ",")), "--decimal", "comma"}},
		{1, []string{write(t, "levels.csv", "year,level_m\n"+fitRows(t, "%s,%s\n"))}},
		{1.13, []string{list, "--interval-factor", "fixed"}},
		{1, []string{write(t, "q.csv", "Año;Gasto máximo (m³/s)\n"+strings.ReplaceAll(fitRows(t, "%s;%s\n"), ".", ","))}},
		{1, []string{write(t, "q.csv", "year,Q\n"+fitRows(t, "%s,%s\n"))}},
	} {
		r := fitDocument(t, append(c.args, "--return-period", "100")...)
		if r.Best != 8 || r.Statistics.N != 25 || len(r.Fits) != 19 ||
			math.Abs(float64(r.Fits[7].Quantiles[0])-scipy) > 0.015 || math.Abs(float64(r.Design.Values[0])/c.factor-scipy) > 0.015 {
			t.Errorf("%v: best %d of %d values, design %+v", c.args, r.Best, r.Statistics.N, r.Design)
		}
	}
}

func TestFitTableMatchesSciPy(t *testing.T) {
	r := fitDocument(t, testenv.Published(t, "data/rainfall/annual_maxima.csv"), "--station", "25115", "--duration", "72h", "--distribution", "gamma2/lmoments")
	checked := 0
	for _, want := range testenv.Table(t, "expected/rainfall/hpdt_25115.csv") {
		if want["series"] != "25115_d3" || want["return_period_years"] == "" {
			continue
		}
		j := slices.Index(r.ReturnPeriods, want.Period(t, "return_period_years"))
		for _, got := range []float64{float64(r.Design.Values[j]), r.Depths.MM[2][j]} {
			if checked++; math.Abs(got-want.Float(t, "recomputed")) > want.Float(t, "tolerance") {
				t.Errorf("got %v for %v", got, want)
			}
		}
	}
	if checked != 20 {
		t.Errorf("checked %d depths", checked)
	}
}

func TestFitFromDailyRain(t *testing.T) {
	var text strings.Builder
	text.WriteString("date,rain_mm\n")
	for day := time.Date(1990, 1, 1, 0, 0, 0, 0, time.UTC); day.Year() < 2002 || day.Month() < 3; day = day.AddDate(0, 0, 1) {
		mm := map[int]int{200: 40 + day.Year()*7%12*5, 201: 10}[day.YearDay()]
		fmt.Fprintf(&text, "%s,%d\n", day.Format(time.DateOnly), mm)
	}
	path, plot := write(t, "daily.csv", text.String()), filepath.Join(t.TempDir(), "plot.svg")
	r := fitDocument(t, path, "--duration", "2", "--interval-factor", "by-duration", "--distribution", "1")
	if want := 1.04 * 77.5; r.Statistics.N != 12 || math.Abs(float64(r.Design.Values[0])-want) > 1e-9 || len(r.Depths.MM) != 10 {
		t.Errorf("%d years, design %+v; want %v at 2 years", r.Statistics.N, r.Design, want)
	}
	if !strings.Contains(strings.Join(r.Warnings, "\n"), "left out: 2002") {
		t.Errorf("the incomplete year is not reported: %q", r.Warnings)
	}
	r = fitDocument(t, path, "--ratio-1h-24h", "0.4", "--return-period", "10")
	hours := r.Short.Rows[:0]
	for _, row := range r.Short.Rows {
		if row.Minutes == 60 {
			hours = append(hours, row)
		}
	}
	for _, row := range hours { // each formula returns its 1-hour input to about 1%
		if share := float64(row.MM[0] / r.Design.Values[0]); math.Abs(share-0.4) > 0.006 || len(hours) != 3 {
			t.Errorf("%s, of %d formulas, gives a ratio of %v", row.Method, len(hours), share)
		}
	}
	out := run(t, "fit", path, "--ratio-1h-24h", "0.4", "-o", plot)
	for _, says := range []string{"anderson", "mixed_gumbel/ml", "k > 0 has an upper bound", "factor of 1.13", "Hp-d-T", "empirical"} {
		if !strings.Contains(out, says) {
			t.Errorf("the report lacks %q", says)
		}
	}
	if svg, err := os.ReadFile(plot); err != nil || !strings.Contains(string(svg), "Return period") {
		t.Errorf("no plot: %v", err)
	}
	if _, err := csv.NewReader(strings.NewReader(run(t, "fit", path, "--ratio-1h-24h", "0.4", "--format", "csv"))).ReadAll(); err != nil {
		t.Error(err)
	}
	fails(t, exitFailure, "a second value for 1990", "fit", path, "--value", "rain_mm")
	fails(t, exitUsage, "1d, 2d", "fit", path, "--duration", "36h")
}

func TestFitRefusals(t *testing.T) {
	flows := write(t, "flows.csv", "year,flow\n"+fitRows(t, "%s,%s\n")+"1999,0\n")
	fails(t, exitUsage, "25115_d1, 25115_d2", "fit", fitSeriesFile)
	fails(t, exitUsage, "holds flows", "fit", flows, "--interval-factor", "fixed")
	fails(t, exitUsage, "gumbel/ml", "fit", flows, "--distribution", "weibull")
	fails(t, exitUsage, "above 1 year", "fit", flows, "--return-period", "1")
	fails(t, exitUsage, "--value", "fit", write(t, "two.csv", "north,south\n3,4\n5,6\n7,9\n"))
	fails(t, exitFailure, "above zero", "fit", flows, "--distribution", "lognormal2")
	fails(t, exitFailure, "all values are equal", "fit", write(t, "flat.txt", strings.Repeat("12.5\n", 20)))
	fails(t, exitFailure, "at most 2000", "fit", write(t, "long.txt", strings.Repeat("12.5\n", 2001)))
}
