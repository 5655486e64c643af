package records

import (
	"cmp"
	"slices"

	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// Origin is a file being read, and the caller's list for what there is to say of it.
type Origin struct {
	Source string
	Notes  *note.List
}

// Notef says something of a line or, with 0, of the whole file.
func (o Origin) Notef(code note.Code, line int, pattern string, args ...any) {
	o.Notes.Add(code.Notef(pattern, args...).At(o.Source, line))
}

// Errorf makes the error of a line or, with 0, of the whole file.
func (o Origin) Errorf(line int, pattern string, args ...any) error {
	return note.ErrorAt(o.Source, line, pattern, args...)
}

// SetAside makes one note of the lines that share a reason, if there are any.
func (o Origin) SetAside(code note.Code, lines []int, pattern string, args ...any) {
	if len(lines) > 0 {
		o.Notes.Add(code.Notef("set aside: %s", locale.T(pattern, args...)).At(o.Source, lines...))
	}
}

// Probe returns a copy of the table to try a reading on. Its notes go nowhere, so its values must not be used.
func (t *Table) Probe() *Table {
	probe := *t
	probe.Notes = &note.List{}
	return &probe
}

// tallyOf gathers the rows that share one trouble, so that they make one note.
type tallyOf[Example any] struct {
	note.Lines
	example Example // from the first
}

type tally = tallyOf[string]

func (c *tallyOf[Example]) add(line int, example Example) {
	if c.Add(line); c.Count == 1 {
		c.example = example
	}
}

// report makes the tally's note, if it counted anything.
func (c *tallyOf[Example]) report(o Origin, code note.Code, pattern string, args ...any) {
	if c.Count > 0 {
		o.Notes.Add(note.Note{Code: code, File: o.Source, Lines: c.Lines, Text: locale.T(pattern, args...)})
	}
}

// refuse makes an error of the tally.
func (c *tallyOf[Example]) refuse(o Origin, why locale.Text) error {
	return note.Note{File: o.Source, Lines: c.Lines, Text: why}.Err(note.Failure)
}

// Largest is the one rule for a year, or a return period, that is given twice: the larger value stands, since too
// low is worse than too high. It sorts the entries by order, which compares what they are values of.
func Largest[E any](entries []E, order func(a, b E) int, value func(E) float64) (kept, dropped []E) {
	slices.SortStableFunc(entries, func(a, b E) int { return cmp.Or(order(a, b), cmp.Compare(value(b), value(a))) })
	for i, e := range entries {
		if i > 0 && order(e, entries[i-1]) == 0 {
			dropped = append(dropped, e)
		} else {
			kept = append(kept, e)
		}
	}
	return kept, dropped
}

// NoteRepeats reports the lines that Largest dropped.
func (o Origin) NoteRepeats(lines []int) {
	slices.Sort(lines)
	o.SetAside(note.Repeated, lines, "another row gives a value at least as large for the same station and year or return period")
}

// TooManyRepeats is true if so many values disagree that the rows cannot be what they were taken for.
func TooManyRepeats(disagreeing, kept int) bool { return disagreeing > 1 && disagreeing*10 > kept }
