// Package mapping is what every subject needs while an atlas is built: the user's
// files and choices, the mask, and the report of what became of each record.
package mapping

import (
	"context"
	"io/fs"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/isoyeta/isoyeta/internal/records"
)

// Job is one build.
type Job struct {
	Files  fs.FS // where paths are read; nil is the operating system
	Points records.PointOptions
	Mask   MaskChoice
	Strict bool // a file that cannot be read stops the build

	Catalogue records.Catalogue // positions, names and areas for records that lack them
	Lists     []string          // the files that the catalogue was read from
	Report    Report
	Progress  func(stage string, done, total int) // may be nil; total is 0 if unknown

	progressLock sync.Mutex
}

// Step tells how far a stage has come. It is safe for concurrent use.
func (j *Job) Step(stage string, done, total int) {
	if j.Progress != nil {
		j.progressLock.Lock()
		defer j.progressLock.Unlock()
		j.Progress(stage, done, total)
	}
}

// Skip reports a file that cannot be used. It returns the error only in a strict build.
func (j *Job) Skip(file string, err error) error {
	if j.Strict {
		return err
	}
	reason := strings.TrimLeft(strings.TrimPrefix(err.Error(), file), ":, ")
	j.Report.Add(Entry{Status: SetAside, File: file, Reason: reason})
	return nil
}

// Each calls work for 0 to n-1 on all cores, as one stage of the progress.
func (j *Job) Each(ctx context.Context, stage string, n int, work func(i int)) error {
	var next, done atomic.Int64
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < n && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				work(i)
				j.Step(stage, int(done.Add(1)), n)
			}
		})
	}
	workers.Wait()
	return ctx.Err()
}

// ReadStations adds station lists to the catalogue.
func (j *Job) ReadStations(paths []string) error {
	for _, path := range paths {
		data, err := j.Read(path)
		if err != nil {
			return err
		}
		notes, err := j.Catalogue.Add(path, data, j.Points)
		if err != nil {
			return err
		}
		j.Lists = append(j.Lists, path)
		j.Report.Notes(notes)
	}
	return nil
}

// Read returns the content of one of the user's files.
func (j *Job) Read(path string) ([]byte, error) {
	return records.ReadFileFS(j.Files, path)
}

// ReadPoints reads a table of places.
func (j *Job) ReadPoints(path string) (*records.Points, error) {
	data, err := j.Read(path)
	if err != nil {
		return nil, err
	}
	points, err := records.ReadPoints(path, data, j.Points)
	if err != nil {
		return nil, err
	}
	j.Report.Notes(points.Notes)
	return points, nil
}
