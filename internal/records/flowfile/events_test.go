package flowfile

import (
	"fmt"
	"strings"
	"testing"
)

const eventHeader = "station_id,year,peak_total_m3s,base_flow_m3s,base_end_m3s,peak_direct_m3s,volume_rise_hm3,volume_fall_hm3,volume_direct_hm3," +
	"volume_base_hm3,time_to_peak_d,recession_time_d,base_time_d,flags\n"

// An event prints as year, total, base, direct; rise, fall, direct and base volumes; rise and fall times.
var eventLayouts = []struct{ name, text, want, note string }{
	{"full", eventHeader + "A,1970,110,10,20,100,4,6,10,3,1,2,3,mended\n", "A 1970:110 [{1970 110 10 100 4 6 10 3 1 2}]", ""},
	{"spanish", "Estación;Año;Gasto pico total (m³/s);Gasto base (m³/s);Volumen antes del pico (hm³);Volumen después del pico (hm³);Tiempo pico (días);Tiempo de recesión (días)\n" +
		"A;1970;110,5;10,5;4;6;1;2\n", "A 1970:110.5 [{1970 110.5 10.5 100 4 6 10 NaN 1 2}]", ""},
	{"symbols", "año,Qp (m3/s),Qb (m3/s),Vp (miles de m3),Vt (millones de m3),tp (h),tb (h)\n1970,100,10,4000,10,12,48\n",
		"f 1970:110 [{1970 110 10 100 4 6 10 NaN 0.5 1.5}]", ""},
	{"peak and volume", "date,peak_cfs,volume_acre_ft\n1970-03-04,1000,1000\n", "f 1970:28.317 [{1970 28.317 0 28.317 NaN NaN 1.2335 NaN NaN NaN}]", "taken as direct runoff"},
	{"yearly runoff is no flood's", "year,peak_m3s,annual_volume_hm3\n1970,3,40\n", "f 1970:3 []", ""},
	{"volumes disagree", eventHeader + "A,1970,110,10,,100,4,6,15,,1,2,,\n", "A 1970:110 [{1970 110 10 100 NaN NaN NaN NaN 1 2}]", "line 2: set aside: the volumes"},
	{"flows disagree", eventHeader + "A,1970,110,10,,60,4,6,,,,,,\nA,1971,9,,,,,,,,,,,daily_means\n",
		"A 1971:9 daily_means [{1971 9 NaN NaN NaN NaN NaN NaN NaN NaN}]", "line 2: set aside: the total peak"},
	{"negative time", eventHeader + "A,1970,110,10,,100,4,6,,,-1,2,,\n", "A 1970:110 [{1970 110 10 100 4 6 10 NaN NaN 2}]", "negative value of time_to_peak_d"},
	{"two in a year", eventHeader + "A,1970,50,10,,,1,2,,,,,,\nA,1970,110,10,,,4,6,,,,,,\n", "A 1970:110 [{1970 110 10 100 4 6 10 NaN NaN NaN}]", "line 2: set aside"},
}

func TestEventLayouts(t *testing.T) {
	for _, c := range eventLayouts {
		recs, notes, err := readFile("f.csv", []byte(c.text), Options{})
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		var events []string
		for _, e := range recs[0].Events {
			events = append(events, fmt.Sprintf("{%d %s}", e.Year, strings.Trim(fmt.Sprintf("%.5v", []float64{
				e.TotalM3S, e.BaseM3S, e.PeakM3S, e.RiseHM3, e.FallHM3, e.DirectHM3, e.BaseHM3, e.RiseDays, e.FallDays}), "[]")))
		}
		got := fmt.Sprint(describe(recs), " ", events)
		if got != c.want || !strings.Contains(fmt.Sprint(notes), c.note) || c.note == "" && len(notes) > 0 {
			t.Errorf("%s: got %q, %v; want %q and a note with %q", c.name, got, notes, c.want, c.note)
		}
	}
}

func TestEventRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"year,peak_m3s,volume_rise,volume_fall\n1970,3,1,2\n":                "no unit of volume",
		"year,peak_m3s,volume_rise_hm3,time_to_peak\n1970,3,1,2\n":           "no unit of time",
		"year,peak_m3s,volume_rise_hm3,volume_before_hm3\n1970,3,1,2\n":      "same feature",
		"year,peak_m3s,volume_hm3\n1970,3,1\n1970,4,2\n1970,5,2\n1971,2,1\n": "column of gauges",
	} {
		if _, _, err := readFile("f.csv", []byte(text), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want an error with %q", text, err, want)
		}
	}
}

func FuzzEvents(f *testing.F) {
	for _, c := range eventLayouts {
		f.Add([]byte(c.text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		recs, _, _ := readFile("f.csv", data, Options{Unit: "m3s"})
		for _, r := range recs {
			for i, e := range r.Events {
				if e.PeakM3S < 0 || e.BaseM3S < 0 || e.RiseHM3 < 0 || e.FallHM3 < 0 || e.FallDays < 0 || i > 0 && e.Year <= r.Events[i-1].Year {
					t.Errorf("impossible events %v", r.Events)
				}
			}
		}
	})
}
