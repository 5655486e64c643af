//go:build unix

package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// With this variable set, the test binary is the program.
const asProgram = "ISOYETA_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	os.Exit(m.Run())
}

// stations is a square network of side² gauges.
func stations(side int) []byte {
	table := []byte("lon,lat,rain_mm\n")
	for i := range side * side {
		x, y := float64(i%side)/float64(side), float64(i/side)/float64(side)
		table = fmt.Appendf(table, "%.4f,%.4f,%.2f\n", x-103, y+23, 500+100*x+math.Sin(float64(i)))
	}
	return table
}

// folder holds the outputs of earlier runs.
type folder struct {
	*testing.T
	dir string
}

func newFolder(t *testing.T) folder {
	f := folder{t, t.TempDir()}
	if err := os.WriteFile(filepath.Join(f.dir, "few.csv"), stations(7), 0o600); err != nil {
		t.Fatal(err)
	}
	f.succeed("build --values few.csv -o a.atlas --report a.csv")
	f.succeed("export --atlas a.atlas rain_mm -o a.tif --size 20")
	f.succeed("export --atlas a.atlas rain_mm -o a.asc --cell 0.1deg")
	return f
}

// command runs the program in place of a shell, after that shell's setup.
func (f folder) command(setup, args string) *exec.Cmd {
	program, err := os.Executable()
	if err != nil {
		f.Fatal(err)
	}
	cmd := exec.CommandContext(f.Context(), "sh", "-c", setup+"\n"+`exec "$0" `+args, program)
	cmd.Dir, cmd.Env = f.dir, append(os.Environ(), asProgram+"=1")
	return cmd
}

func (f folder) succeed(args string) {
	f.Helper()
	if out, err := f.command("", args).CombinedOutput(); err != nil {
		f.Fatalf("%s: %v\n%s", args, err, out)
	}
}

// files gives the contents of the outputs, and the sizes of the temporary files.
func (f folder) files() (outputs map[string]string, temporary map[string]int64) {
	entries, err := os.ReadDir(f.dir)
	if err != nil {
		f.Fatal(err)
	}
	outputs, temporary = map[string]string{}, map[string]int64{}
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), ".") {
			data, _ := os.ReadFile(filepath.Join(f.dir, entry.Name()))
			outputs[entry.Name()] = string(data)
		} else if info, err := entry.Info(); err == nil {
			temporary[entry.Name()] = info.Size()
		}
	}
	return outputs, temporary
}

func (f folder) expect(when string, outputs map[string]string, mostLeft int) {
	f.Helper()
	if now, temporary := f.files(); !maps.Equal(now, outputs) || len(temporary) > mostLeft {
		f.Errorf("%s: outputs %v are unchanged: %t; temporary files: %v", when, slices.Sorted(maps.Keys(now)), maps.Equal(now, outputs), temporary)
	}
}

// stop signals a run, which must not have finished.
func (f folder) stop(cmd *exec.Cmd, log io.Reader, signal syscall.Signal) {
	f.Helper()
	if err := cmd.Process.Signal(signal); err != nil {
		f.Fatal(err)
	}
	said, _ := io.ReadAll(log)
	if err := cmd.Wait(); err == nil || signal == syscall.SIGTERM && !bytes.Contains(said, []byte("interrupted")) {
		f.Errorf("after %v: %v\n%s", signal, err, said)
	}
}

func (f folder) start(args string) (*exec.Cmd, io.WriteCloser, io.Reader) {
	cmd := f.command("", args)
	in, inErr := cmd.StdinPipe()
	log, logErr := cmd.StderrPipe()
	if err := errors.Join(inErr, logErr, cmd.Start()); err != nil {
		f.Fatal(err)
	}
	return cmd, in, log
}

func TestKilledBuildLeavesTheEarlierAtlas(t *testing.T) {
	f := newFolder(t)
	earlier, _ := f.files()
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGKILL} {
		cmd, in, log := f.start("build --values - -o a.atlas --report a.csv")
		// More than a pipe holds: once it is written, the build has begun.
		_, err := in.Write(append(stations(60), bytes.Repeat([]byte("\n"), 1<<21)...))
		if err := errors.Join(err, in.Close()); err != nil {
			t.Fatal(err)
		}
		f.stop(cmd, log, signal)
		f.expect(signal.String(), earlier, 0)
	}
}

func TestKilledExportsLeaveTheEarlierFileAndDoNotPileUp(t *testing.T) {
	f := newFolder(t)
	earlier, _ := f.files()
	for _, run := range []struct {
		signal   syscall.Signal
		output   string
		mostLeft int
	}{
		{syscall.SIGTERM, "a.tif --size 20000", 0},
		{syscall.SIGKILL, "a.tif --size 20000", 1},
		{syscall.SIGKILL, "b.tif --size 20000", 1},
		{syscall.SIGKILL, "a.asc --crs EPSG:32613 --cell 30m", 2}, // with its .prj
		{syscall.SIGTERM, "a.asc --crs EPSG:32613 --cell 30m", 0},
	} {
		_, old := f.files()
		cmd, _, log := f.start("export --atlas a.atlas rain_mm -o " + run.output)
		for deadline, writing := time.Now().Add(2*time.Minute), false; !writing; time.Sleep(5 * time.Millisecond) {
			_, temporary := f.files()
			for name, size := range temporary {
				writing = writing || old[name] == 0 && size > 4096
			}
			if time.Now().After(deadline) {
				t.Fatalf("%s: nothing was written", run.output)
			}
		}
		f.stop(cmd, log, run.signal)
		f.expect(run.output+" "+run.signal.String(), earlier, run.mostLeft)
	}
}

// The limit on a file's size, one block, makes a write fail as a full disk does.
func TestFailedWritesLeaveTheEarlierFiles(t *testing.T) {
	f := newFolder(t)
	earlier, _ := f.files()
	lines := map[string]string{"a.atlas": "build --values few.csv --title Other -o a.atlas"}
	for name, flags := range map[string]string{
		"a.tif": "--size 100", "a.asc": "--crs EPSG:32613 --cell 2km", "a.csv": "--size 30", "a.png": "--size 200",
		"a.geojson": "--size 50", "a.kml": "--size 50", "a.pmtiles": "--zoom 6-7",
	} {
		lines[name] = "export --atlas a.atlas rain_mm -o " + name + " " + flags
	}
	for name, args := range lines {
		if out, err := f.command("ulimit -f 1", args).CombinedOutput(); err == nil || !bytes.Contains(out, []byte("isoyeta: cannot write "+name+": ")) {
			t.Errorf("%s: %v\n%s", args, err, out)
		}
		f.expect(args, earlier, 0)
	}
}
