package flowfile

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

// Counts and first values are those of the files' own rows.
func TestReferenceFiles(t *testing.T) {
	const usgs = "real/usgs-streamflow/"
	for _, c := range []wholeFile{
		{usgs + "rdb/sta08167000.txt", 1, 69, "08167000 1939:108.17 1940:212.94", "line 69: set aside: the row gives no flow (also lines 70, 71)"},
		{usgs + "rdb/waterservices_peaks.txt", 1, 20, "01594440 2000:103.07", "line 77: the peak was greater"},
		{usgs + "rdb/RDB1Example.txt", 1, 31, "02177000 2012-09-01[5.4085", ""},
		{usgs + "rdb/waterservices_site.txt", 2, 0, "01491000 at[-75.7858056 38.99719444]", ""},
		{usgs + "csv/01515000_peaks.csv", 1, 71, "01515000 1936:3624.6", "cubic feet"},
		{usgs + "csv/02366500_peaks.csv", 1, 76, "02366500 1929:6229.7 1931:965.6", "line 2: the peak is historic"},
		{usgs + "csv/05405000_peaks.csv", 1, 73, "05405000 1914:29.166", ""},
		{usgs + "csv/08151500_peaks.csv", 1, 67, "08151500 1940:798.54", "regulation"},
		{usgs + "csv/09442000_peaks.csv", 1, 85, "09442000 1911:453.07", "cubic feet"},
		{usgs + "csv/06766000_daily.csv", 1, 19207, "06766000 1939-03-01[79.287", ""},
		{usgs + "camels/01022500_streamflow_qc.txt", 1, 1096, "01022500 2000-01-01[7.2208", ""},
		{usgs + "camels/01547700_streamflow_qc.txt", 1, 1096, "01547700 2000-01-01[0.48139", ""},
		{usgs + "camels/02064000_streamflow_qc.txt", 1, 1096, "02064000 2000-01-01[2.237", ""},
		{usgs + "camels/camels_topo.txt", 671, 0, "01013500 at[-68.58264 47.23739] 2252.7km2", ""},
		{usgs + "camels/camels_name.txt", 671, 0, "01013500", ""},
	} {
		c.check(t, testenv.Shared(t, c.path))
	}
}

func TestPublishedFiles(t *testing.T) {
	for _, c := range []wholeFile{
		{"data/envelopes/gauges.csv", 186, 141, "12004 at[-102.0167 20.3417] 35662km2 record 0:806.5reconstructed_rough", ""},
		{"data/envelopes/gauge_flood_quantiles.csv", 154, 154 * 8, "12004 at[-102.0167 20.3417] 35662km2 T2:267.69", ""},
		{"data/envelopes/dated_floods.csv", 9, 16, "12104 1922:254.2", ""},
		{"data/envelopes/world_record_floods.csv", 40, 40, "world_record_floods-1 3.2km2 record 0:250", ""},
		{"expected/envelopes/synthetic_input.csv", 3, -1, "S1 85km2 1981:79.8", ""},
		{"data/floods/gauges.csv", 23, 0, "alamos at[-108.8 26.77] 2270km2", ""},
		{"data/floods/annual_maxima.csv", 23, 506, "alamos 1949:209.5", ""},
		{"data/rainfall/piaxtla_peak_flows.csv", 1, 15, "piaxtla_peak_flows 1958:1344", ""},
		{"expected/droughts/constructed_daily_flow.csv", 1, 1096, "constructed_daily_flow 2003-01-01[2.104", ""},
	} {
		c.check(t, testenv.Published(t, c.path))
	}
}

func (c wholeFile) check(t *testing.T, path string) {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if c.values < 0 { // one for each row
		c.values = len(testenv.CSV(t, path))
	}
	recs, notes, err := readFile(c.path, data, Options{})
	values := 0
	for _, r := range recs {
		if values += len(r.Peaks) + len(r.Quantiles); r.RecordFlood != nil {
			values++
		} else if r.Daily != nil {
			values += len(r.Daily.M3S)
		}
	}
	if got := describe(recs); err != nil || len(recs) != c.gauges || values != c.values || !strings.HasPrefix(got, c.first) || !strings.Contains(fmt.Sprint(notes), c.note) {
		t.Errorf("%s: %d gauges, %d values, %.80q, %v, %v", c.path, len(recs), values, got, notes, err)
	}
}

type wholeFile struct {
	path           string
	gauges, values int
	first, note    string
}
