// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Write gives fill a temporary file beside path and renames it to path once it
// is on disk. On any failure an earlier file at path is left as it was.
func Write(path string, fill func(*os.File) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	earlier, err := os.Stat(path)
	if err == nil && !earlier.Mode().IsRegular() {
		return fmt.Errorf("cannot write %s: it is not a regular file", path)
	}
	temporary := filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+"."+rand.Text()[:8]+".tmp")
	f, err := os.OpenFile(temporary, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return named(path, err)
	}
	defer os.Remove(temporary)
	defer f.Close()
	if earlier != nil {
		_ = f.Chmod(earlier.Mode().Perm()) // some file systems have no modes
	}
	if err := fill(f); err != nil {
		return named(path, err)
	}
	if err := errors.Join(f.Sync(), f.Close()); err != nil {
		return named(path, err)
	}
	return named(path, os.Rename(temporary, path))
}

// named reports a file-system error under the name that the user gave.
func named(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot write %s: %w", path, pathErr.Err)
	}
	return err
}
