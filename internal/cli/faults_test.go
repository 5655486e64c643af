package cli

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/alecthomas/kong"
)

func TestVersion(t *testing.T) {
	if got := run(t, "--version"); !regexp.MustCompile(`^isoyeta \S+ \w+/\w+ go.*\n$`).MatchString(got) {
		t.Errorf("got %q", got)
	}
}

type fullOutput struct{}

func (fullOutput) Write([]byte) (int, error) { return 0, syscall.ENOSPC }

func TestLostResultsAreAFailure(t *testing.T) {
	points, file := slopeTable(t), filepath.Join(t.TempDir(), "slope.atlas")
	run(t, "build", "--values", points, "-o", file)
	lines := [][]string{{"--help"}, {"--version"}}
	for _, format := range []string{"table", "json", "csv"} {
		lines = append(lines, []string{"info", "--atlas", file, "--format", format}, []string{"variogram", points, "--format", format},
			[]string{"query", "--atlas", file, "--at", points, "--format", format})
	}
	for _, args := range lines {
		var log bytes.Buffer
		if code := Run(t.Context(), args, fullOutput{}, &log); code != exitFailure || !strings.Contains(log.String(), "cannot write to standard output") {
			t.Errorf("%q: exit %d, %q", args, code, &log)
		}
	}
}

func TestEveryCommandRefusesADamagedAtlasByName(t *testing.T) {
	dir := t.TempDir()
	file := filepath.Join(dir, "region.atlas")
	run(t, "build", "--values", slopeTable(t), "-o", file)
	whole, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	flipped := func(at int) []byte {
		data := slices.Clone(whole)
		data[at] ^= 0x40
		return data
	}
	basin := write(t, "basin.geojson", `{"type":"Polygon","coordinates":[[[-102.6,23.4],[-102.4,23.4],[-102.5,23.6]]]}`)
	lines := map[string][]string{
		"serve":  {file, "--addr", "127.0.0.1:0"},
		"info":   {"--atlas", file},
		"query":  {"--atlas", file, "--lon", "-102.5", "--lat", "23.5"},
		"export": {"--atlas", file, "rain_mm", "-o", filepath.Join(dir, "a.tif")},
		"storm":  {"--atlas", file, basin},
	}
	for _, command := range kong.Must(&commands{}).Model.Leaves(false) {
		if lines[command.Path()] == nil && slices.ContainsFunc(command.Flags, func(f *kong.Flag) bool { return f.Name == "atlas" }) {
			t.Errorf("%s takes an atlas and is not tried", command.Path())
		}
	}
	const versionAt = 8
	for says, data := range map[string][]byte{
		"not an atlas":                  nil,
		"the atlas is truncated: only":  whole[:20],
		"the atlas is truncated":        whole[:len(whole)-1],
		"the atlas was altered":         flipped(len(whole) / 2),
		"the atlas was altered or":      append(slices.Clone(whole), '\n'),
		"the atlas has format version ": flipped(versionAt),
	} {
		if err := os.WriteFile(file, data, 0o600); err != nil {
			t.Fatal(err)
		}
		for command, args := range lines {
			fails(t, exitFailure, file+": "+says, append([]string{command}, args...)...)
		}
	}
}
