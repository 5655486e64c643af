// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"

	"github.com/isoyeta/isoyeta/internal/note"
)

// Write gives fill a temporary file beside path and renames it to path once it
// is on disk. On any failure an earlier file at path is left as it was. It first
// removes the temporary files that killed runs left in that folder.
func Write(path string, fill func(*os.File) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	earlier, err := os.Stat(path)
	if err == nil && !earlier.Mode().IsRegular() {
		return note.Errorf("cannot write %s: it is not a regular file", path)
	}
	sweep(filepath.Dir(path))
	f, err := createTemporary(filepath.Dir(path))
	if err != nil {
		return named(path, err)
	}
	defer os.Remove(f.Name())
	defer f.Close()
	if earlier != nil {
		_ = f.Chmod(earlier.Mode().Perm()) // some file systems have no modes
	}
	if err := fill(f); err != nil {
		return named(path, err)
	}
	if err := f.Sync(); err != nil {
		return named(path, err)
	}
	return named(path, publish(f, path))
}

var temporaryName = regexp.MustCompile(`^\.isoyeta-[A-Z2-7]{12}\.tmp$`)

func createTemporary(dir string) (*os.File, error) {
	for {
		f, err := os.OpenFile(filepath.Join(dir, ".isoyeta-"+rand.Text()[:12]+".tmp"), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
		if err != nil {
			return nil, err
		}
		claim(f)
		if _, err := os.Lstat(f.Name()); !errors.Is(err, fs.ErrNotExist) {
			return f, nil
		}
		_ = f.Close() // another run swept it before the claim
	}
}

// sweep does what it can: a leftover that stays is no reason to fail.
func sweep(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if entry.Type().IsRegular() && temporaryName.MatchString(entry.Name()) {
			removeUnclaimed(filepath.Join(dir, entry.Name()))
		}
	}
}

// named reports a file-system error under the name that the user gave.
func named(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return note.Errorf("cannot write %s: %v", path, pathErr.Err)
	}
	if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		return note.Errorf("cannot write %s: %v", path, linkErr.Err)
	}
	return err
}
