// Package output turns numbers and tables into text, CSV and JSON.
package output

import (
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/isoyeta/isoyeta/internal/locale"
)

// Table is rows of values under named columns. A float64 is rounded for a reader and whole in CSV and JSON; a Number
// is the same in all. Nil, NaN and empty text are unknown.
type Table struct {
	Columns []Column
	Rows    [][]any
	Stream  iter.Seq[[]any] // rows of a CSV that are too many to hold, in place of Rows
}

// Column has a name in CSV and JSON, and a title for a reader. Without one it is left out there.
type Column struct{ Name, Title string }

// Mark is a yes or no that CSV gives as 1 or 0.
type Mark bool

// NewTable starts a table whose columns have the same name in every format.
func NewTable(names ...string) *Table {
	t := &Table{}
	t.AddColumns(names...)
	return t
}

// ByPeriod starts a table with some columns and then one for each return period, headed by a prefix and its years.
func ByPeriod[T fmt.Stringer](prefix string, periods []T, first ...string) *Table {
	for _, period := range periods {
		first = append(first, prefix+period.String())
	}
	return NewTable(first...)
}

// AddColumns adds columns that have the same name in every format.
func (t *Table) AddColumns(names ...string) {
	for _, name := range names {
		t.Columns = append(t.Columns, Column{name, name})
	}
}

// Add adds a row. Missing cells at its end are unknown.
func (t *Table) Add(cells ...any) { t.Rows = append(t.Rows, cells) }

// Cells makes a row of some values and then a list.
func Cells[V any](list []V, first ...any) []any {
	for _, v := range list {
		first = append(first, v)
	}
	return first
}

// Field is a value with its column.
type Field struct {
	Column
	Value any
}

// F makes a Field.
func F(name, title string, value any) Field { return Field{Column{name, title}, value} }

// AddFields adds a row whose cells bring their columns. Every row must have the same ones.
func (t *Table) AddFields(fields ...Field) {
	t.Columns = make([]Column, len(fields))
	row := make([]any, len(fields))
	for i, f := range fields {
		t.Columns[i], row[i] = f.Column, f.Value
	}
	t.Add(row...)
}

// AddTable adds another table's rows, each after the same fields.
func (t *Table) AddTable(other *Table, lead ...Field) {
	for _, row := range other.Rows {
		fields := slices.Clone(lead)
		for i, cell := range row {
			fields = append(fields, Field{other.Columns[i], cell})
		}
		t.AddFields(fields...)
	}
}

// Known reports whether a cell has a value.
func Known(cell any) bool { return spell(cell, false, locale.Voice{}) != "" }

// NonZero makes zero unknown.
func NonZero[V comparable](v V) any {
	var zero V
	if v == zero {
		return nil
	}
	return v
}

func spell(cell any, forReader bool, v locale.Voice) string {
	switch cell := cell.(type) {
	case nil:
		return ""
	case string:
		return cell
	case Number:
		return cell.String()
	case *float64:
		if cell == nil {
			return ""
		}
		return spell(*cell, forReader, v)
	case float64:
		if forReader {
			return Round(cell).String()
		}
		return Number(cell).String()
	case Mark:
		if forReader {
			return map[Mark]string{true: "yes"}[cell]
		}
		return map[Mark]string{true: "1", false: "0"}[cell]
	case locale.Text:
		return v.Say(cell)
	case error:
		return v.Say(locale.Of(cell))
	}
	return fmt.Sprint(cell)
}

// grid spells the header and the rows.
func (t *Table) grid(forReader bool, v locale.Voice, each func([]string) error) error {
	var shown []int
	var cells []string
	for i, c := range t.Columns {
		if forReader {
			c.Name = c.Title
		}
		if c.Name != "" || c == (Column{}) && t.Columns[i] == c {
			shown, cells = append(shown, i), append(cells, c.Name)
		}
	}
	if err := each(cells); err != nil {
		return err
	}
	rows := t.Stream
	if rows == nil {
		rows = slices.Values(t.Rows)
	}
	for row := range rows {
		cells = make([]string, len(shown))
		for k, i := range shown {
			if i < len(row) {
				cells[k] = spell(row[i], forReader, v)
			}
		}
		if err := each(cells); err != nil {
			return err
		}
	}
	return nil
}

// WriteCSV writes the table.
func (t *Table) WriteCSV(w io.Writer, v locale.Voice) error {
	out := NewCSVWriter(w)
	if err := t.grid(false, v, out.Write); err != nil {
		return err
	}
	return out.Flush()
}

// aligned lines the columns up, and leaves out those with nothing under the header.
func (t *Table) aligned(v locale.Voice) string {
	var rows [][]string
	used := map[int]bool{}
	_ = t.grid(true, v, func(row []string) error { // it fails only if this does
		for i, cell := range row {
			used[i] = used[i] || cell != "" && (rows != nil || t.Rows == nil)
		}
		rows = append(rows, row)
		return nil
	})
	var padded, text strings.Builder
	out := tabwriter.NewWriter(&padded, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for i, cell := range row {
			if used[i] {
				fmt.Fprint(out, Printable(cell), "\t")
			}
		}
		fmt.Fprintln(out)
	}
	_ = out.Flush() // a Builder cannot fail
	for line := range strings.Lines(padded.String()) {
		if line = strings.TrimRight(line, " \n"); line != "" {
			text.WriteString(line + "\n")
		}
	}
	return text.String()
}

// Objects gives the rows as JSON does, without what is unknown.
func (t *Table) Objects() []map[string]any {
	objects := make([]map[string]any, len(t.Rows))
	for r, row := range t.Rows {
		objects[r] = map[string]any{}
		for i, cell := range row {
			if name := t.Columns[i].Name; name != "" && Known(cell) {
				if err, failed := cell.(error); failed {
					cell = locale.Of(err)
				}
				objects[r][name] = cell
			}
		}
	}
	return objects
}

// Printable keeps users' text from steering a terminal.
func Printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}

// After returns the table's columns after a user's own, marking those of theirs that would be confused with a result.
func (t *Table) After(own []string) *Table {
	joined := &Table{}
	for _, name := range own {
		if slices.ContainsFunc(t.Columns, func(c Column) bool { return c.Name == strings.ToLower(name) }) {
			name = "site_" + name
		}
		joined.AddColumns(name)
	}
	joined.Columns = append(joined.Columns, t.Columns...)
	return joined
}
