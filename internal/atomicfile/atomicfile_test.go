package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"testing"
	"time"
)

func TestFailedWriteLeavesTheEarlierFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out")
	write := func(text string, result error) error {
		return Write(path, func(f *os.File) error {
			_, err := f.WriteString(text)
			return errors.Join(err, result)
		})
	}
	if err := write("whole", nil); err != nil {
		t.Fatal(err)
	}
	failure := errors.New("failure")
	if err := write("ha", failure); !errors.Is(err, failure) {
		t.Fatalf("got %v", err)
	}
	data, _ := os.ReadFile(path)
	if left, _ := os.ReadDir(dir); string(data) != "whole" || len(left) != 1 {
		t.Errorf("the file holds %q, among %d files", data, len(left))
	}
}

func TestOnlyAbandonedTemporaryFilesAreSwept(t *testing.T) {
	dir := t.TempDir()
	abandoned, users := filepath.Join(dir, ".isoyeta-ABCDEFGH2345.tmp"), filepath.Join(dir, ".isoyeta-notes.tmp")
	for _, path := range []string{abandoned, users} {
		if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Chtimes(path, time.Time{}, time.Now().Add(-time.Hour))); err != nil {
			t.Fatal(err)
		}
	}
	var writers sync.WaitGroup
	for i := range 8 { // each sweeps while the others write
		writers.Go(func() {
			for range 10 {
				if err := Write(filepath.Join(dir, strconv.Itoa(i)), func(*os.File) error {
					return Write(filepath.Join(dir, "inner"+strconv.Itoa(i)), func(*os.File) error { return nil })
				}); err != nil {
					t.Error(err)
				}
			}
		})
	}
	writers.Wait()
	if left, _ := filepath.Glob(filepath.Join(dir, ".*")); len(left) != 1 || left[0] != users {
		t.Errorf("hidden files left: %q", left)
	}
}
