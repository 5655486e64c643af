package river

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/network"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/records/flowfile"
)

func newJob(files map[string]string) *network.Intake {
	fsys := fstest.MapFS{}
	for name, text := range files {
		fsys[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return &network.Intake{Files: fsys}
}

func read(t *testing.T, job *network.Intake, paths ...string) ([]Gauge, string) {
	t.Helper()
	gauges, err := Read(t.Context(), job, Input{Paths: paths})
	if err != nil {
		t.Fatal(err)
	}
	return gauges.Gauges, job.Findings().Without(note.Used).String()
}

func TestJoinIgnoresFileOrderAndReportsConflicts(t *testing.T) {
	files := map[string]string{
		"a.csv":    "id,area_km2,year,peak_m3s\n007,50,1970,3\n007,50,1971,4\n",
		"b.csv":    "id,area_km2,year,peak_m3s\n7,60,1971,8\n7,60,1972,5\n",
		"list.csv": "id,name,centroid_lon,centroid_lat\n7,Ash,-102,20\n8,Elm,-103,21\n",
		"bad.csv":  "year,flow\n1970,3\n1971,4\n",
	}
	gauges, report := read(t, newJob(files), "a.csv", "b.csv", "bad.csv", "list.csv")
	g := gauges[0]
	if peak, _ := g.Largest(); len(gauges) != 1 || g.AreaKM2 != 50 || g.Name != "Ash" || g.At != (orb.Point{-102, 20}) || len(g.Peaks) != 3 || peak != (flowfile.Peak{Year: 1971, M3S: 8}) {
		t.Errorf("got %+v", gauges)
	}
	for _, want := range []string{"area is 60", "other peaks for 1971", "centroid", "these gauges: 8", "bad.csv"} {
		if !strings.Contains(report, want) {
			t.Errorf("no %q in\n%s", want, report)
		}
	}
	if again, other := read(t, newJob(files), "list.csv", "bad.csv", "b.csv", "a.csv"); other != report || !slices.Equal(again[0].Peaks, g.Peaks) || again[0].AreaKM2 != 50 {
		t.Errorf("another order gives %+v and\n%s", again, other)
	}
	strict := newJob(files)
	strict.Strict = true
	if _, err := Read(t.Context(), strict, Input{Paths: []string{"a.csv", "bad.csv"}}); err == nil {
		t.Error("a strict build passed over a bad file")
	}
}

// days writes n daily rows from a date, with flows that rise by 1 from the first.
func days(header, from string, n, first int) string {
	day, _ := time.Parse(time.DateOnly, from)
	rows := []string{header}
	for i := range n {
		rows = append(rows, fmt.Sprintf("1,%s,%d", day.AddDate(0, 0, i).Format(time.DateOnly), first+i))
	}
	return strings.Join(rows, "\n")
}

func TestPeaksComeFromCompleteYears(t *testing.T) {
	const header = "id,date,flow_m3s" // 90% of 365 days is 328.5
	gauges, report := read(t, newJob(map[string]string{"a.csv": days(header, "2001-01-01", 329, 1), "b.csv": days(header, "2002-01-01", 328, 1001)}), "b.csv", "a.csv")
	g := gauges[0]
	if peak, _ := g.Largest(); !g.DailyMeans || !slices.Equal(g.Peaks, []flowfile.Peak{{Year: 2001, M3S: 329}}) || peak.M3S != 1328 || !strings.Contains(report, "no annual peak: 2002") {
		t.Errorf("got %v, %v and\n%s", g.Peaks, peak, report)
	}
}

func TestUSGSDaysFallInWaterYears(t *testing.T) {
	gauges, _ := read(t, newJob(map[string]string{"a.csv": days("site_no,datetime,X_00060_00003", "2000-10-01", 365, 636)}), "a.csv")
	if got := fmt.Sprintf("%.5v", gauges[0].Peaks); len(gauges[0].Peaks) != 1 || gauges[0].Peaks[0].Year != 2001 || !strings.Contains(got, "28.317") {
		t.Errorf("got %s", got)
	}
}

func TestCatalogueGivesPositionAndArea(t *testing.T) {
	job := newJob(map[string]string{"a.csv": "id,flood_m3s\n7,9\n8,9\n", "list.csv": "id,lon,lat,area_km2\n07,-102,20,50\n08,-103,21,-5\n"})
	if err := job.ReadStations([]string{"list.csv"}); err != nil {
		t.Fatal(err)
	}
	if gauges, report := read(t, job, "a.csv"); !gauges[0].Located || gauges[0].AreaKM2 != 50 || gauges[1].AreaKM2 < 0 || !strings.Contains(report, "must be positive") {
		t.Errorf("got %+v and\n%s", gauges, report)
	}
}
