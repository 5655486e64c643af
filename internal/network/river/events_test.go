package river

import (
	"fmt"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/note"
)

func TestWhosePeaksCountBesideEvents(t *testing.T) {
	files := map[string]string{
		"events.csv": "id,year,peak_total_m3s,peak_direct_m3s,volume_rise_hm3,volume_fall_hm3\nA,1970,110,100,4,6\nA,1971,55,50,2,3\n",
		"maxima.csv": "id,year,max_daily_flow_m3s\nA,1970,105\nA,1972,70\n",
	}
	for _, c := range []struct{ paths, column, peaks, report string }{
		{"events.csv", "", "[{1970 110} {1971 55}]", ""},
		{"events.csv maxima.csv", "", "[{1970 105} {1972 70}]", ""},
		{"events.csv", "peak_direct_m3s", "[{1970 100} {1971 50}]", ""},
		{"events.csv maxima.csv", "peak_direct_m3s", "[{1970 100} {1971 50}]", "give way"},
	} {
		job := newJob(files)
		all, err := Read(t.Context(), job, Input{Paths: strings.Fields(c.paths), Column: c.column})
		if err != nil {
			t.Fatal(err)
		}
		events, report := all.Gauges[0].FloodEvents(&job.Notes), job.Findings().Without(note.Used).String()
		if fmt.Sprint(all.Gauges[0].Peaks) != c.peaks || len(events) != 2 || events[1].PeakM3S != 50 || events[1].BaseM3S != 5 || events[1].DirectHM3 != 5 ||
			!strings.Contains(report, c.report) || strings.Contains(report, "other peaks") {
			t.Errorf("%+v: got %v, %+v\n%s", c, all.Gauges[0].Peaks, events, report)
		}
	}
}
