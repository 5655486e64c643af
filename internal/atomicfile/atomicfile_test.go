package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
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
