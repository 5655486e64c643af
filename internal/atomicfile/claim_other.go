//go:build !unix

package atomicfile

import (
	"os"
	"time"
)

// claim has nothing to do: Windows neither removes nor renames an open file.
func claim(*os.File) {}

// removeUnclaimed spares a recent file, which may be between its closing and its renaming.
func removeUnclaimed(path string) {
	if info, err := os.Stat(path); err == nil && time.Since(info.ModTime()) > time.Minute {
		_ = os.Remove(path)
	}
}

func publish(f *os.File, path string) error {
	if err := f.Close(); err != nil {
		return err
	}
	return os.Rename(f.Name(), path)
}
