package cli

import (
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

func TestSIC97WithNoSettings(t *testing.T) {
	out := filepath.Join(t.TempDir(), "out.csv")
	run(t, "grid", testenv.Shared(t, "expected/kriging/sic97_train.csv"), "--value", "rainfall", "--crs", "planar",
		"--at", testenv.Shared(t, "expected/kriging/sic97_test.csv"), "-o", out)
	rows := testenv.CSV(t, out)
	var squares, inside float64
	for _, r := range rows {
		observed := r.Float(t, "rainfall")
		squares += math.Pow(r.Float(t, "estimate")-observed, 2)
		if r.Float(t, "lower") <= observed && observed <= r.Float(t, "upper") {
			inside++
		}
	}
	rmse, coverage := math.Sqrt(squares/367), inside/367
	t.Logf("RMSE %.2f, coverage %.3f", rmse, coverage)
	if len(rows) != 367 || rmse > 57 || coverage < 0.85 || coverage > 0.95 {
		t.Errorf("%d rows, RMSE %.2f, coverage %.3f", len(rows), rmse, coverage)
	}
}

func TestProjectedGridAgreesWithSites(t *testing.T) {
	table := "x,y,depth\n"
	for i := range 30 {
		table += strconv.Itoa(600_000+9_000*(i%6)) + "," + strconv.Itoa(2_600_000+11_000*(i/6)) + "," + strconv.Itoa(40+i%6*3+i*i%7) + "\n"
	}
	dir := t.TempDir()
	tif, csv := filepath.Join(dir, "out.tif"), filepath.Join(dir, "out.csv")
	common := []string{"grid", write(t, "utm.csv", table), "--crs", "EPSG:32613", "--variogram", "exponential:sill=30,range=20,nugget=1"}
	run(t, append(common, "--bounds", "600000,2600000,650000,2650000", "--cell", "1km", "-o", tif)...)
	run(t, append(common, "--at", write(t, "site.csv", "x,y\n612500,2631500\n"), "-o", csv)...)
	want := testenv.CSV(t, csv)[0]
	got := strings.Fields(testenv.Run(t, "gdallocationinfo", "-valonly", "-l_srs", "EPSG:32613", tif, "612500", "2631500"))
	for band, name := range []string{"estimate", "sd"} {
		if v, err := strconv.ParseFloat(got[band], 64); err != nil || !(math.Abs(v-want.Float(t, name)) < 0.005) {
			t.Errorf("band %d holds %s; %s at the site is %s", band+1, got[band], name, want[name])
		}
	}
}
