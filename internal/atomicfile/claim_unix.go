//go:build unix

package atomicfile

import (
	"os"

	"golang.org/x/sys/unix"
)

// claim locks a file until it is closed or its process dies. Where the file system has
// no locks, removeUnclaimed cannot take one either, and so removes nothing.
func claim(f *os.File) {
	for unix.Flock(int(f.Fd()), unix.LOCK_EX) == unix.EINTR {
	}
}

func removeUnclaimed(path string) {
	f, err := os.Open(path)
	if err != nil {
		return
	}
	defer f.Close()
	if unix.Flock(int(f.Fd()), unix.LOCK_SH|unix.LOCK_NB) == nil {
		_ = os.Remove(path)
	}
}

// publish renames the file while it is still open, and so still claimed.
func publish(f *os.File, path string) error { return os.Rename(f.Name(), path) }
