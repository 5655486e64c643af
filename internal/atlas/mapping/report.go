package mapping

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/records"
)

// Status is what became of a file, row or station.
type Status string

// The statuses.
const (
	Used     Status = "used"
	Flagged  Status = "flagged" // needs a look; the reason says what was done
	SetAside Status = "set aside"
)

// Entry is one line of a build's report.
type Entry struct {
	Status  Status `json:"status"`
	File    string `json:"file,omitempty"`
	Line    int    `json:"line,omitempty"`
	Subject string `json:"subject,omitempty"` // a station or a layer
	Reason  string `json:"reason"`
}

// IsLayer reports whether the entry is about a layer, not a file or station.
func (e Entry) IsLayer() bool { return strings.HasPrefix(e.Subject, "layer ") }

func (e Entry) String() string {
	var parts []string
	if e.File != "" && e.Line > 0 {
		parts = append(parts, fmt.Sprintf("%s, line %d", e.File, e.Line))
	} else if e.File != "" {
		parts = append(parts, e.File)
	}
	if e.Subject != "" {
		parts = append(parts, e.Subject)
	}
	return strings.Join(append(parts, e.Reason), ": ")
}

// Report says what was used, flagged or set aside, and why.
type Report []Entry

// Add records one finding. Only a file's own name is kept, so that an atlas does
// not depend on, or publish, the folder that it was built from.
func (r *Report) Add(e Entry) {
	if e.File != "" {
		e.File = filepath.Base(e.File)
	}
	*r = append(*r, e)
}

// Notes records what a reader remarked on.
func (r *Report) Notes(notes []records.Note) {
	for _, n := range notes {
		r.Add(Entry{Status: Flagged, File: n.Source, Line: n.Line, Reason: n.Message})
	}
}

// Warnings returns every entry that is not plain use, as a sentence.
func (r Report) Warnings() []string {
	warnings := []string{}
	for _, e := range r {
		if e.Status != Used {
			warnings = append(warnings, e.String())
		}
	}
	return warnings
}

// Kriged records the model that was chosen for a layer, and its warnings.
func (r *Report) Kriged(file, id string, q *layer.Quality) {
	r.Add(Entry{Status: Used, File: file, Subject: "layer " + id, Reason: q.Variogram.Summary})
	for _, warning := range q.Variogram.Warnings {
		r.Add(Entry{Status: Flagged, File: file, Subject: "layer " + id, Reason: warning})
	}
}
