// Package intake is what every subject needs while an atlas is built: the user's
// files and choices, the mask, and the report of what became of each record.
package intake

import (
	"io/fs"

	"github.com/isoyeta/isoyeta/internal/records"
)

// Job is one build.
type Job struct {
	Files  fs.FS // where paths are read; nil is the operating system
	Points records.PointOptions
	Mask   MaskChoice
	Report Report
}

// Read returns the content of one of the user's files.
func (j *Job) Read(path string) ([]byte, error) {
	if j.Files != nil {
		return fs.ReadFile(j.Files, path)
	}
	return records.ReadFile(path)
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
