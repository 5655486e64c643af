package rain

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"github.com/isoyeta/isoyeta/internal/network"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/records"
	"github.com/isoyeta/isoyeta/internal/records/rainfile"
)

// parseBytes bounds the files being parsed at once. A larger file goes alone.
const parseBytes = 32 << 20

var errStopped = note.Errorf("reading stopped at a bad file")

type parsedFile struct {
	name    string
	records []rainfile.Record
	notes   note.List
	err     error
}

// read parses every file, and reports their notes and faults in order of name.
func read(ctx context.Context, intake *network.Intake, in Input) ([]part, error) {
	files, err := parseAll(ctx, intake, in)
	if err != nil {
		return nil, err
	}
	if len(files) == 0 {
		return nil, note.Errorf("the paths given for rainfall hold no files")
	}
	if !intake.Strict { // a strict build names the first bad file met, since it may not have read the rest
		slices.SortStableFunc(files, func(a, b *parsedFile) int { return compareFiles(a.name, b.name) })
	}
	var parts []part
	for _, f := range files {
		if f.err != nil {
			if err := intake.Skip(f.name, f.err); err != nil {
				return nil, err
			}
			continue
		}
		intake.Notes.Add(f.notes...)
		for _, record := range f.records {
			record.Source = f.name
			parts = append(parts, newPart(record))
		}
	}
	return parts, nil
}

func parseAll(ctx context.Context, intake *network.Intake, in Input) ([]*parsedFile, error) {
	opt := rainfile.Options{PointOptions: intake.Points, Unit: in.Unit, Column: in.Column}
	total := records.Count(intake.Files, in.Paths)
	budget, leastShare := semaphore.NewWeighted(parseBytes), parseBytes/runtime.GOMAXPROCS(0)
	var (
		files    []*parsedFile
		workers  sync.WaitGroup
		failed   atomic.Bool
		progress sync.Mutex
		done     int
	)
	err := records.Walk(intake.Files, in.Paths, func(file records.File) error {
		share := int64(min(max(len(file.Data), leastShare), parseBytes))
		if err := budget.Acquire(ctx, share); err != nil {
			return err
		}
		if intake.Strict && failed.Load() {
			return errStopped
		}
		f := &parsedFile{name: file.Name, err: file.Err}
		files = append(files, f)
		workers.Go(func() {
			defer budget.Release(share)
			if f.err == nil {
				f.records, f.err = rainfile.Read(file.Name, file.Data, opt, &f.notes)
			}
			if f.err == nil && len(f.records) == 0 {
				f.err = note.ErrorAt(file.Name, 0, "no rainfall records")
			}
			if f.err != nil {
				failed.Store(true)
			}
			progress.Lock()
			defer progress.Unlock()
			done++
			intake.Step("reading rainfall", done, total)
		})
		return nil
	})
	workers.Wait()
	if err != nil && !errors.Is(err, errStopped) {
		return nil, err
	}
	return files, ctx.Err()
}
