// Package testenv gives tests the published tables in its testdata, and the real files and outside
// programs that the repository cannot hold.
package testenv

import (
	"encoding/csv"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/isoyeta/isoyeta/internal/hydro"
)

// Published returns the path of a table of the five studies, under data/, or of its reference results, under expected/.
func Published(t testing.TB, path string) string {
	t.Helper()
	return filepath.Join(Root(t), "internal", "testenv", "testdata", filepath.FromSlash(path))
}

// Table reads one of the Published tables.
func Table(t testing.TB, path string) []Record {
	t.Helper()
	return CSV(t, Published(t, path))
}

// Rows is Table, for one that must have so many rows.
func Rows(t testing.TB, path string, count int) []Record {
	t.Helper()
	rows := Table(t, path)
	if len(rows) != count {
		t.Fatalf("%s has %d rows, want %d", path, len(rows), count)
	}
	return rows
}

// Shared returns the path of a file or folder in "shared", beside the repository. Without that folder the test skips.
func Shared(t testing.TB, path string) string {
	t.Helper()
	folder := filepath.Join(Root(t), "..", "shared")
	if _, err := os.Stat(folder); err != nil {
		t.Skipf("%s may not be redistributed, and there is no folder ../shared to read it from", path)
	}
	full := filepath.Join(folder, filepath.FromSlash(path))
	if _, err := os.Stat(full); err != nil {
		Missing(t, "../shared/"+path)
	}
	return full
}

// Root returns the folder that holds go.mod.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		if dir == filepath.Dir(dir) {
			t.Fatal("no go.mod above the test's folder")
		}
		dir = filepath.Dir(dir)
	}
}

// Tool returns the path of an outside program.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, "the program "+name)
	}
	return path
}

// Run runs an outside program and returns its standard output.
func Run(t testing.TB, name string, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), Tool(t, name), args...).Output()
	if exit, ok := err.(*exec.ExitError); ok {
		t.Fatalf("%s %q: %v\n%s%s", name, args, err, out, exit.Stderr)
	} else if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return string(out)
}

// Python is Run for the system's Python, which must have these modules, separated by commas.
func Python(t testing.TB, modules string, args ...string) string {
	t.Helper()
	const python = "/usr/bin/python3"
	if exec.CommandContext(t.Context(), python, "-c", "import "+modules).Run() != nil {
		Missing(t, "Python with "+modules)
	}
	return Run(t, python, args...)
}

// Missing skips the test for want of something, or fails it under CI.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is required when CI is set", what)
	}
	t.Skipf("%s is not here", what)
}

// Record is one row of a reference table, by column name.
type Record map[string]string

// Float returns a cell that must be a number.
func (r Record) Float(t testing.TB, column string) float64 {
	t.Helper()
	v, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		t.Fatalf("column %s of %v: %v", column, r, err)
	}
	return v
}

// CSV reads a clean reference table without the product's own reader.
func CSV(t testing.TB, path string) []Record {
	t.Helper()
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	rows, err := csv.NewReader(f).ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("%s: %d rows, error %v", path, len(rows), err)
	}
	records := make([]Record, len(rows)-1)
	for i, row := range rows[1:] {
		records[i] = Record{}
		for j, name := range rows[0] {
			records[i][name] = row[j]
		}
	}
	return records
}

// Period returns a cell that must be a return period.
func (r Record) Period(t testing.TB, column string) hydro.ReturnPeriod {
	return hydro.ReturnPeriod(r.Float(t, column))
}

// Must returns a value that comes with no error.
func Must[V any](v V, err error) V {
	if err != nil {
		panic(err)
	}
	return v
}

// Near fails the test unless got is within the tolerance of want, or both are NaN.
func Near(t testing.TB, what any, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) && (!math.IsNaN(got) || !math.IsNaN(want)) {
		t.Errorf("%v = %.10g, want %.10g within %g", what, got, want, tolerance)
	}
}

// Maybe returns a cell that is a number, or NaN if it is empty.
func (r Record) Maybe(t testing.TB, column string) float64 {
	t.Helper()
	if r[column] == "" {
		return math.NaN()
	}
	return r.Float(t, column)
}

// Agrees fails the test unless got is within the row's own tolerance of its recomputed value.
func (r Record) Agrees(t testing.TB, got float64) {
	t.Helper()
	r.AgreesIn(t, "recomputed", got)
}

// AgreesIn is Agrees for another column. The tolerance is the row's absolute one, or else its relative one.
func (r Record) AgreesIn(t testing.TB, column string, got float64) {
	t.Helper()
	want, absolute := r.Float(t, column), r["tolerance"]+r["tolerance_abs"]+r["abs_tolerance"]
	tolerance, err := strconv.ParseFloat(absolute, 64)
	if absolute == "" {
		tolerance, err = r.Float(t, "tolerance_rel")*math.Abs(want), nil
	}
	if err != nil || !(math.Abs(got-want) <= tolerance) {
		t.Errorf("got %.10g for %s of %v", got, column, r)
	}
}

// Among is Agrees for one of several results, which must be there.
func (r Record) Among(t testing.TB, results map[string]float64, name string) {
	t.Helper()
	got, known := results[name]
	if !known {
		got = math.NaN()
	}
	r.Agrees(t, got)
}
