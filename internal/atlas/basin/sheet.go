package basin

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/records"
)

// Reader reads the tables that describe a basin, and keeps the notes on them.
type Reader struct {
	Options records.TableOptions
	Notes   []string
}

// sheet is a small table in which every cell counts. It keeps its first fault in err.
type sheet struct {
	*records.Table
	reader *Reader
	err    error
}

func (r *Reader) open(name string, data []byte) (*sheet, error) {
	t, err := records.ReadTable(name, data, r.Options)
	if err != nil {
		return nil, err
	}
	if len(t.Rows) == 0 {
		return nil, fmt.Errorf("%s: the table has no rows", name)
	}
	r.keep(t.Notes)
	return &sheet{Table: t, reader: r}, nil
}

func (r *Reader) keep(notes []records.Note) {
	for _, n := range notes {
		r.Notes = append(r.Notes, n.String())
	}
}

// failf records a fault of a row, or with a negative row of the whole table.
func (s *sheet) failf(row int, format string, args ...any) {
	note := records.Note{Source: s.Source, Message: fmt.Sprintf(format, args...)}
	if row >= 0 {
		note.Line = s.Rows[row].Line
	}
	if s.err == nil {
		s.err = fmt.Errorf("%s", note)
	}
}

func (s *sheet) lacks(columns string) error {
	s.failf(-1, "the table needs the columns %s; it has %.200s", columns, strings.Join(s.Header, ", "))
	return s.err
}

// quantity is the names of a column, and what each unit that it may state is worth.
type quantity struct {
	names string // folded, with spaces between
	units map[string]float64
}

var (
	inMetres = map[string]float64{"": 1, "m": 1, "msnm": 1, "metros": 1, "metres": 1, "meters": 1, "km": 1000, "ft": 0.3048, "feet": 0.3048, "mi": 1609.344}
	inKM2    = map[string]float64{"": 1, "km2": 1, "sqkm": 1, "ha": 0.01, "m2": 1e-6, "mi2": 2.589988, "sqmi": 2.589988}
	bare     = map[string]float64{"": 1}
)

// column returns a quantity in each row, or nil if no column has it. The unit is read from
// the end of the name, from brackets or from a row of units.
func (s *sheet) column(q quantity) []float64 {
	found, scale := -1, 0.0
	for i, header := range s.Header {
		stated := strings.Join(records.Words(strings.ReplaceAll(s.Units[i], "%", "percent")), "")
		folded := records.Fold(strings.ReplaceAll(header, "%", "percent"))
		for name := range strings.FieldsSeq(q.names) {
			unit, named := strings.CutPrefix(folded, name)
			factor, known := q.units[unit]
			if !named || !known || found == i {
				continue
			}
			if unit == "" && stated != "" {
				if factor, known = q.units[stated]; !known {
					s.failf(-1, "column %s is in %.40q, which is not a known unit for it", header, s.Units[i])
				}
			} else if !known || factor == 0 {
				s.failf(-1, "column %s does not say its unit", header)
			}
			if found >= 0 {
				s.failf(-1, "columns %s and %s hold the same quantity; remove one", s.Header[found], header)
			}
			found, scale = i, factor
		}
	}
	if found < 0 {
		return nil
	}
	values, notes, err := s.Numbers(found)
	if err != nil {
		if s.err == nil {
			s.err = err
		}
		return make([]float64, len(s.Rows))
	}
	s.reader.keep(notes)
	for row, v := range values {
		if values[row] *= scale; !(math.Abs(v) < 1e12) {
			s.failf(row, "%s is %.40q, and must be a number", s.Header[found], s.Rows[row].Cells[found])
		}
	}
	return values
}

// within refuses the first value that is out of range.
func (s *sheet) within(values []float64, what string, low, high float64) {
	if row := slices.IndexFunc(values, func(v float64) bool { return !(v >= low && v <= high) }); row >= 0 {
		s.failf(row, "%s is %g, and must be from %g to %.0f", what, values[row], low, high)
	}
}

func (s *sheet) whole(values []float64, what string, most float64) {
	s.within(values, what, 1, most)
	if row := slices.IndexFunc(values, func(v float64) bool { return v != math.Trunc(v) }); row >= 0 {
		s.failf(row, "%s is %g, and must be a whole number", what, values[row])
	}
}
