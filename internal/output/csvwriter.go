package output

import (
	"encoding/csv"
	"io"
	"regexp"
	"strings"
)

// CSVWriter writes RFC 4180 rows that a spreadsheet will not run as formulas.
type CSVWriter struct {
	csv   *csv.Writer
	cells []string
}

// NewCSVWriter returns a buffered writer; call Flush at the end.
func NewCSVWriter(w io.Writer) *CSVWriter { return &CSVWriter{csv: csv.NewWriter(w)} }

// Write adds a row. Text that starts like a formula gets an apostrophe before
// it; signed numbers stay as they are.
func (w *CSVWriter) Write(cells []string) error {
	w.cells = append(w.cells[:0], cells...)
	for i, cell := range cells {
		if startsLikeFormula(cell) {
			w.cells[i] = "'" + cell
		}
	}
	return w.csv.Write(w.cells)
}

// Flush writes what is buffered and returns the first error met.
func (w *CSVWriter) Flush() error {
	w.csv.Flush()
	return w.csv.Error()
}

var signedNumber = regexp.MustCompile(`^[+-][0-9.,]*[0-9]\.?([eE][+-]?[0-9]+)?$`)

func startsLikeFormula(cell string) bool {
	text := strings.TrimLeft(cell, " \n")
	if text == "" {
		return false
	}
	switch text[0] {
	case '=', '@', '\t', '\r':
		return true
	case '+', '-':
		return !signedNumber.MatchString(text)
	}
	return false
}
