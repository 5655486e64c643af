package river

import (
	"slices"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/hydro/drought"
)

func TestAnnualTablesAndThresholdsJoin(t *testing.T) {
	const header = "id,level_pct,year,max_deficit_1000m3\n"
	files := map[string]string{
		"a.csv":    header + "7,95,1970,1\n7,85,1970,3\n7,85,1971,0\n",
		"b.csv":    header + "7,85,1970,4\n7,85,1974,9\n",
		"list.csv": "id,lon,lat,q85_m3s,q95_m3s\n7,-102,20,2,1\n",
	}
	for _, asList := range []bool{false, true} {
		job, paths := newJob(files), []string{"a.csv", "b.csv", "list.csv"}
		if asList {
			if err := job.ReadStations(paths[2:]); err != nil {
				t.Fatal(err)
			}
			paths = paths[:2]
		}
		all, report := read(t, job, paths...)
		g := all[0]
		s, err := g.Droughts(85, drought.UsualRules())
		x, zero := s.Values(drought.Deficit)
		if err != nil || s.ThresholdM3S != 2 || !slices.Equal(x, []float64{4, 9}) || zero != 1 || !slices.Equal(s.Omitted, []int{1972, 1973}) {
			t.Errorf("got %v, %v", s, err)
		}
		if g.Quantiles != nil || !slices.Equal(g.DroughtLevels(), []int{85, 95}) || !strings.Contains(report, "other deficits for 1970 (Q85)") {
			t.Errorf("quantiles %v, levels %v, report %q", g.Quantiles, g.DroughtLevels(), report)
		}
		if _, err := g.Droughts(90, drought.UsualRules()); err == nil || !strings.Contains(err.Error(), "only 85, 95") {
			t.Errorf("level 90: %v", err)
		}
	}
}
