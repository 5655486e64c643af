package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/alecthomas/kong"
)

// run returns the output of a command that must succeed.
func run(t *testing.T, args ...string) string {
	t.Helper()
	var out, log bytes.Buffer
	if code := Run(t.Context(), args, &out, &log); code != 0 {
		t.Fatalf("isoyeta %s: exit %d\n%s", strings.Join(args, " "), code, &log)
	}
	return out.String()
}

func runJSON(t *testing.T, document any, args ...string) {
	t.Helper()
	if err := json.Unmarshal([]byte(run(t, append(args, "--format", "json")...)), document); err != nil {
		t.Fatal(err)
	}
}

// fails checks a command's exit code and message.
func fails(t *testing.T, wantCode int, says string, args ...string) {
	t.Helper()
	var out, log bytes.Buffer
	if code := Run(t.Context(), args, &out, &log); code != wantCode || !strings.Contains(log.String(), says) {
		t.Errorf("isoyeta %s: exit %d, %q; want %d with %q", strings.Join(args, " "), code, &log, wantCode, says)
	}
}

func write(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// slopeTable is 36 stations in central Mexico, on rain = 500 + 100·(lon + 103) and a ripple.
func slopeTable(t *testing.T) string {
	table := "id,lon,lat,rain_mm\n"
	for i := range 36 {
		lon, lat := -103+0.2*float64(i%6), 23+0.2*float64(i/6)
		table += fmt.Sprintf("s%d,%.4f,%.4f,%.2f\n", i, lon, lat, 500+100*(lon+103)+math.Sin(float64(i)))
	}
	return write(t, "slope.csv", table)
}

func TestEveryHelpHasAnExample(t *testing.T) {
	for _, command := range kong.Must(&commands{}).Model.Leaves(false) {
		if help := run(t, append(strings.Fields(command.Path()), "--help")...); !strings.Contains(help, "Example") {
			t.Errorf("%s has no example", command.Path())
		}
	}
}

func TestExitCodes(t *testing.T) {
	points, out := slopeTable(t), filepath.Join(t.TempDir(), "out.tif")
	fails(t, 2, "--help", "frobnicate")
	fails(t, 2, "--lon and --lat", "query", "--lon", "-107")
	fails(t, 2, "also an input", "grid", points, "-o", points)
	fails(t, 1, "missing.csv", "grid", "missing.csv", "-o", out)
	fails(t, 1, "rain_mm", "grid", points, "--value", "snow", "-o", out)
	fails(t, 1, "over the limit", "grid", points, "--size", "900000x900000", "-o", out)
	fails(t, 1, ".tif", "grid", points, "-o", out+".xyz")
	fails(t, 1, "not an atlas", "info", "--atlas", points)
}

func TestBuildQueryAndExport(t *testing.T) {
	dir := t.TempDir()
	file := filepath.Join(dir, "slope.atlas")
	run(t, "build", "--values", slopeTable(t), "-o", file)
	var p struct {
		Values map[string]struct{ Value float64 }
	}
	runJSON(t, &p, "query", "--atlas", file, "--lon", "-102.5", "--lat", "23.5")
	if got := p.Values["rain_mm"].Value; math.Abs(got-550) > 2 {
		t.Errorf("rain_mm is %v, want about 550", got)
	}
	sites := write(t, "sites.csv", "name,lon,lat\n=cmd,-102.5,23.5\nfar,10,50\nlost,,\n")
	lines := strings.Split(strings.TrimSpace(run(t, "query", "--atlas", file, "--at", sites, "--format", "csv")), "\n")
	if len(lines) != 4 || !strings.HasPrefix(lines[1], "'=cmd,-102.5,23.5,rain_mm") || !strings.Contains(lines[2], "no data here") {
		t.Errorf("sites give %q", lines)
	}
	for name, want := range map[string]string{"a.geojson": `"value":550`, "a.csv": "lon,lat,value", "a.png": "PNG", "a.tif": "II"} {
		run(t, "export", "--atlas", file, "rain_mm", "-o", filepath.Join(dir, name), "--interval", "25")
		if data, _ := os.ReadFile(filepath.Join(dir, name)); !bytes.Contains(data, []byte(want)) {
			t.Errorf("%s lacks %q", name, want)
		}
	}
}
