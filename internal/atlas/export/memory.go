package export

import (
	"context"
	"io"

	"github.com/isoyeta/isoyeta/internal/note"
)

// Bytes runs the writer and returns the file.
func (write Writer) Bytes(ctx context.Context) ([]byte, error) {
	var file memoryFile
	err := write(ctx, &file)
	return file.data, err
}

// memoryFile is an io.WriteSeeker over a growing slice.
type memoryFile struct {
	data   []byte
	offset int
}

func (f *memoryFile) Write(p []byte) (int, error) {
	if missing := f.offset + len(p) - len(f.data); missing > 0 {
		f.data = append(f.data, make([]byte, missing)...)
	}
	f.offset += copy(f.data[f.offset:], p)
	return len(p), nil
}

func (f *memoryFile) Seek(offset int64, whence int) (int64, error) {
	switch whence {
	case io.SeekCurrent:
		offset += int64(f.offset)
	case io.SeekEnd:
		offset += int64(len(f.data))
	}
	if offset < 0 {
		return 0, note.Errorf("seek before the start of the file")
	}
	f.offset = int(offset)
	return offset, nil
}
