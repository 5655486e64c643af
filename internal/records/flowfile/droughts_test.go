package flowfile

import (
	"cmp"
	"fmt"
	"strings"
	"testing"
)

const droughtHeader = "gauge_id,level_pct,year,drought_count,max_deficit_1000m3,duration_days,mid_day\n"

// A year prints as year; count, deficit; duration, longest; mid, start and end days; censored; then level and start month.
var droughtLayouts = []struct{ name, text, want, note string }{
	{"plain", droughtHeader + "A,90,1970,0,0,0,\nA,85,1970,2,410.5,44,137\n", "[{{1970 2 410.5 44 NaN 137 NaN NaN false} 85 January} {{1970 0 0 0 NaN NaN NaN NaN false} 90 January}] map[] []", ""},
	{"spanish", "Estación;Nivel;Año;Número de sequías;Déficit máximo (hm³);Duración (días);Día inicial;Día final\nA;Q85;1970;1;0,5;12;107;118\n",
		"[{{1970 1 500 12 NaN 113 107 118 false} 85 January}] map[] []", ""},
	{"as written", "level_pct,threshold_m3s,start_month,year,max_deficit_1000m3,duration_days,max_duration_days,censored\n90,1.5,10,2004,535,8,26,1\n",
		"[{{2004 NaN 535 8 26 NaN NaN NaN true} 90 October}] map[90:1.5] []", ""},
	{"blank deficit", droughtHeader + "A,85,1970,0,,,\nA,85,1971,,,,\nA,85,1972,1,5,,\n", "[{{1970 0 0 0 NaN NaN NaN NaN false} 85 January} {{1972 1 5 NaN NaN NaN NaN NaN false} 85 January}] map[] []", "line 3: set aside: the row gives no deficit"},
	{"contradiction", droughtHeader + "A,85,1970,0,7,2,9\nA,85,1971,1,5,2,9\n", "[{{1971 1 5 2 NaN 9 NaN NaN false} 85 January}] map[] []", "line 2: set aside: the count"},
	{"twice", droughtHeader + "A,85,1970,1,6,2,9\nA,85,1970,1,5,2,9\n", "[{{1970 1 6 2 NaN 9 NaN NaN false} 85 January}] map[] []", "line 3: set aside: another row"},
	{"thresholds", "gauge_id,area_km2,q85_m3s,q90_m3s,q95_m3s\nA,10,3,2,1\n", "[] map[85:3 90:2 95:1] []", ""},
	{"one threshold", "gauge_id,Q95 (l/s)\nA,500\n", "[] map[95:0.5] []", ""},
	{"thresholds and floods", "gauge_id,q50_m3s,q100_m3s,q95_m3s\nA,300,400,1\n", "[] map[95:1] [{50 300} {100 400}]", ""},
	{"median flow", "gauge_id,q50_m3s,q95_m3s\nA,9,1\n", "[] map[95:1] []", `set aside: column "q50_m3s"`},
	{"rising thresholds", "gauge_id,q85_m3s,q95_m3s\nA,1,2\n", "[] map[] []", "rise with the level"},
}

func TestDroughtLayouts(t *testing.T) {
	for _, c := range droughtLayouts {
		recs, notes, err := readFile("f.csv", []byte(c.text), Options{})
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		got := fmt.Sprint(recs[0].DroughtYears, recs[0].Thresholds, recs[0].Quantiles)
		if got != c.want || !strings.Contains(fmt.Sprint(notes), c.note) || c.note == "" && len(notes) > 0 {
			t.Errorf("%s: got %q, %v; want %q and a note with %q", c.name, got, notes, c.want, c.note)
		}
	}
}

func TestDroughtRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"level,year,deficit\n85,1970,3\n":                        "no unit of volume",
		"year,deficit_hm3\n1970,3\n":                             "level_pct",
		"level,year,deficit_hm3,duration (h)\n85,1970,3,4\n":     "must be in days",
		"level,year,event,deficit_hm3\n85,1970,1,3\n":            "single droughts",
		droughtHeader + strings.Repeat("A,85,1970,1,5,2,9\n", 9): "keep one row",
		droughtHeader + "A,85,1970,1,5,2,400\n":                  "mid day",
		droughtHeader + "A,0.85,1970,1,5,2,40\n":                 "whole percentage",
	} {
		if _, _, err := readFile("f.csv", []byte(text), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want an error with %q", text, err, want)
		}
	}
}

func FuzzDroughts(f *testing.F) {
	for _, c := range droughtLayouts {
		f.Add([]byte(c.text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		recs, _, _ := readFile("f.csv", data, Options{Unit: "m3s"})
		for _, r := range recs {
			for i, y := range r.DroughtYears {
				if !(y.Deficit >= 0) || y.Duration < 0 || y.MidDay > 366 || y.Level < 1 || i > 0 && cmp.Or(r.DroughtYears[i-1].Level-y.Level, r.DroughtYears[i-1].Year-y.Year) >= 0 {
					t.Errorf("impossible years %v", r.DroughtYears)
				}
			}
		}
	})
}
