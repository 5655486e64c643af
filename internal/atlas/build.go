package atlas

import (
	"context"
	"errors"
	"path/filepath"

	"github.com/isoyeta/isoyeta/internal/atlas/intake"
	"github.com/isoyeta/isoyeta/internal/atlas/values"
	"github.com/isoyeta/isoyeta/internal/locale"
)

// Input says what goes into an atlas.
type Input struct {
	Title   locale.Text
	Notice  locale.Text // a caution to show beside every number
	Sources []string    // credits; by default the names of the inputs
	Values  values.Input
}

// Build makes an atlas and returns its file. The same input gives the same bytes.
// The job's report is filled in even when the build fails.
func Build(ctx context.Context, job *intake.Job, in Input) ([]byte, error) {
	c := contents{Title: in.Title, Notice: in.Notice, Sources: in.Sources}
	if c.Title.EN == "" {
		c.Title = locale.T("Isoyeta atlas", "Atlas de Isoyeta")
	}
	if len(c.Sources) == 0 {
		for _, path := range in.Values.Paths {
			c.Sources = append(c.Sources, filepath.Base(path))
		}
	}
	var err error
	if c.Values, err = values.Build(ctx, job, in.Values, ids(c.catalogue())); err != nil {
		return nil, err
	}
	if len(c.catalogue()) == 0 {
		return nil, errors.New("the input gives no layer")
	}
	c.Report = job.Report
	return encode(&c)
}
