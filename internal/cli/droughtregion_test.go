package cli

import (
	studied "github.com/isoyeta/isoyeta/internal/study/drought"

	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/hydro/drought/region"
	"github.com/isoyeta/isoyeta/internal/testenv"
)

func droughtRegionOf(t *testing.T, args string, more ...string) *studied.RegionResult {
	t.Helper()
	r := &studied.RegionResult{}
	runJSON(t, r, slices.Concat([]string{"drought"}, strings.Fields(args), more)...)
	return r
}

func droughtMembers(groups []studied.Group) (text string) {
	for _, g := range groups {
		text += fmt.Sprint(g.Name, g.Gauges)
	}
	return text
}

func TestDroughtRegionFindsThePublishedGroups(t *testing.T) {
	const interior, pacific = "[canon_de_fernandez el_palmito salome_acosta san_antonio sardinas]", "[acatitan la_huerta piaxtla santa_cruz]"
	check := func(t *testing.T, r *studied.RegionResult) {
		g := r.Grouping
		if droughtMembers(g.Groups) != "interior"+interior+"pacific"+pacific || droughtMembers(g.Proposed) != "1"+interior+"2"+pacific ||
			fmt.Sprint(g.Descriptors) != "[mean_annual_precip_mm area_km2]" || len(r.Candidates) != 13 {
			t.Errorf("got %+v from %v", g, r.Candidates)
		}
	}
	r := droughtRegionOf(t, "--level 90 --return-period 10 --conditional")
	check(t, r)
	if s := r.Levels[0].Groups[0].Fits[0].StationYear; math.Abs(s.Growth[0]-2.43586) > 1e-4 || math.Abs(s.AreaLaw.Exponent-0.57071521) > 1e-7 {
		t.Errorf("station-year: %+v", s)
	}
	edited := droughtRegionOf(t, "--level 85 --groups 2 --group-by mean_annual_precip_mm,stream_order,area_km2 --assign piaxtla=coast").Grouping
	if got := droughtMembers(edited.Groups); !strings.HasSuffix(got, "2[acatitan]coast[piaxtla]") {
		t.Errorf("with stream order: %s", got)
	}
	t.Run("reference files", func(t *testing.T) {
		check(t, droughtRegionOf(t, "", testenv.Published(t, "data/droughts/annual_droughts.csv"), "--stations", testenv.Published(t, "data/droughts/gauges.csv")))
	})
}

// The figures are SciPy's, from the gauges' design values.
func TestDroughtRegionEstimatesASite(t *testing.T) {
	r := droughtRegionOf(t, "--level 85 --return-period 100 --groups 1 --area 8000 --site mean_annual_precip_mm=600,mean_elevation_m=2000")
	site := r.Levels[0].Groups[0].Site
	e := site[drought.Deficit][0]
	for got, want := range map[float64]float64{*e.Value: 5792.759432, e.Error.Factor: 2.482876440, e.Error.Least: 0.2584969815, e.Error.Greatest: 5.540434287} {
		if math.Abs(got/want-1) > 1e-6 {
			t.Errorf("got %g, want %g", got, want)
		}
	}
	if e.Method != region.ByRegression || site[drought.Duration][0].Method != region.ByStationYear {
		t.Errorf("got %+v", site)
	}
	for args, want := range map[string]string{
		"--area 5000": "[interior pacific]", "--area 5000 --site-group Interior": "[interior]", "--area 5000 --site mean_annual_precip_mm=1000": "[pacific]",
	} {
		var got []string
		for _, g := range droughtRegionOf(t, "--level 85 "+args).Levels[0].Groups {
			if g.Site != nil {
				got = append(got, g.Name)
			}
		}
		if fmt.Sprint(got) != want {
			t.Errorf("%s: estimates in %v, want %s", args, got, want)
		}
	}
	if w := fmt.Sprint(droughtRegionOf(t, "--level 85 --area 50").Warnings); !strings.Contains(w, "area_km2 lies outside") || !strings.Contains(w, "is rough") {
		t.Errorf("a tiny basin: %s", w)
	}
}

func TestDroughtRegionOutlivesRefusedGauges(t *testing.T) {
	daily := func(name string, years int, low float64) string {
		var text strings.Builder
		text.WriteString("gauge_id,date,flow_m3s\n")
		for day := time.Date(2001, 1, 1, 0, 0, 0, 0, time.UTC); day.Year() <= 2000+years; day = day.AddDate(0, 0, 1) {
			n := float64(day.Year() - 2000)
			flow := low * (2 + 0.1*math.Sin(5*n) + math.Cos(2*math.Pi*(float64(day.YearDay())+2*n)/365))
			fmt.Fprintf(&text, "%s,%s,%.4f\n", name, day.Format(time.DateOnly), flow)
		}
		return write(t, name+".csv", text.String())
	}
	files := []string{daily("big", 12, 9), daily("small", 12, 2), daily("dry", 12, 0), daily("brief", 3, 5)}
	r := droughtRegionOf(t, "--level 85 --area 100", files...)
	l := r.Levels[0]
	for _, g := range l.AtGauges[drought.Deficit] {
		if short := g.ID == "brief"; short != (g.Design == nil) || short != strings.Contains(g.Refused.EN, "at least 5") {
			t.Errorf("got %+v", g)
		}
	}
	site := l.Groups[0].Site
	if l.Refused["dry"].EN == "" || l.Groups[0].Fits[0].AtGauges["brief"] != nil || site[drought.Deficit][0].Value != nil || site[drought.Duration][0].Value == nil {
		t.Errorf("got %+v", l)
	}
	for _, format := range []string{"table", "csv"} {
		if text := run(t, append([]string{"drought", "--area", "100", "--format", format}, files...)...); strings.Contains(text, "NaN") || !strings.Contains(text, "at least 5") {
			t.Errorf("%s:\n%s", format, text)
		}
	}
}

func TestDroughtRegionPrintsAndDraws(t *testing.T) {
	for name, title := range map[string]string{"growth": "Station-year growth", "area": "in group pacific", "andrews": "Group interior"} {
		path := filepath.Join(t.TempDir(), "chart.svg")
		text := run(t, "drought", "--level", "85", "--area", "3000", "--site-group", "pacific", "--region-chart", name, "-o", path)
		if svg, err := os.ReadFile(path); err != nil || !strings.Contains(string(svg), title) || !strings.Contains(text, "3.8415 A^0.5689") {
			t.Errorf("%s: %v\n%s", name, err, text)
		}
	}
	if csv := run(t, "drought", "--level", "85", "--format", "csv"); !strings.Contains(csv, "85,deficit,1000 m³,interior,index_from_area,,,exponent,0.568912") {
		t.Errorf("the CSV lacks the law of area")
	}
}

func TestDroughtRegionRefusesBadFlags(t *testing.T) {
	for args, says := range map[string]string{
		"--area 0": "--area must be above 0", "--site nothing=1": "no descriptor", "--site centroid_lon=105": "sign of the gauges",
		"--groups 10": "cannot make 10", "--groups 0": "cannot make 0", "--group-column zone": "no gauge has a value",
		"--groups 2 --group-column name": "not both", "--assign piaxtla": "ID=GROUP", "--assign nile=1": "no gauge",
		"--site-group pacific": "needs the basin's", "--area 9 --site-group east": "no group", "--exclude nile": "no gauge",
	} {
		fails(t, 2, says, append([]string{"drought", "--level", "85"}, strings.Fields(args)...)...)
	}
}
