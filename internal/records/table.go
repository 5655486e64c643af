// Package records turns users' files into typed records. One table reader lies
// under every format: it takes a file as people save it and either reads it
// right or says which line it cannot read and why.
package records

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/isoyeta/isoyeta/internal/note"
)

// Limits on a table, checked as it is read.
const (
	maxColumns = 16384      // as in a spreadsheet
	maxRows    = 20_000_000 // 32 bytes each
	maxCells   = 80_000_000 // 16 bytes each
)

// TableOptions settle what a file leaves open. The zero value detects everything.
type TableOptions struct {
	Encoding  string // such as "utf-8", "latin1" or "cp850"
	Decimal   string // "point" or "comma"; "." and "," also do
	Sheet     string // a workbook's sheet, by name or number
	DateOrder string // "dmy", "mdy" or "ymd"
	Upload    bool   // the file comes from the public, so far lower limits hold
}

// Row is one row of a table. Line is the file's own line or spreadsheet row.
type Row struct {
	Line  int
	Cells []string
}

// Table is a header and its rows of trimmed text. Every row has one cell per column.
type Table struct {
	Origin
	Header     []string // a column with no name is called "column N"
	Units      []string // per column, from a row of units or brackets in the name; else ""
	Headerless bool     // the file names no columns
	Preamble   []Row    // titles and comments above the header
	Rows       []Row

	decimal   byte // the mark the user gave, or 0
	dateOrder string
	upload    bool
	separator byte // 0 for workbooks and JSON, which write numbers with a point
	date1904  bool
	places    []int  // of the columns in the file, if blank ones were dropped
	geometry  bool   // the last two columns come from the points of a GIS file
	crs       string // what a GeoJSON file declares
	shapefile bool
	prj       string // a shapefile's CRS, as well-known text
}

// ReadTable reads delimited or aligned text, an XLSX workbook, GeoJSON or KML points, a
// zipped point shapefile, or a JSON array of objects.
// The content decides which; name is for messages.
func ReadTable(name string, data []byte, opt TableOptions, notes *note.List) (*Table, error) {
	return readTable(Origin{name, notes}, data, opt, func(t *Table) bool { return !t.Headerless && t.holdsNumbers() })
}

// readTable takes from a workbook the first sheet that suits, or failing that the first with rows.
func readTable(o Origin, data []byte, opt TableOptions, suits func(*Table) bool) (*Table, error) {
	name := o.Source
	t := &Table{Origin: o, dateOrder: strings.ToLower(opt.DateOrder), upload: opt.Upload}
	switch strings.ToLower(opt.Decimal) {
	case "", "auto":
	case ".", "point", "dot", "period", "punto":
		t.decimal = '.'
	case ",", "comma", "coma":
		t.decimal = ','
	default:
		return nil, note.Invalidf("decimal", opt.Decimal, "point or comma")
	}
	if t.dateOrder == "auto" {
		t.dateOrder = ""
	}
	if !slices.Contains([]string{"", "dmy", "mdy", "ymd"}, t.dateOrder) {
		return nil, note.Invalidf("date_order", opt.DateOrder, "dmy, mdy or ymd")
	}
	if len(data) > MaxFileBytes {
		return nil, tooLarge(name)
	}
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		if err := t.checkUploadedZip(data); err != nil {
			return nil, err
		}
		if parts, err := t.unpackShapefile(data, false); err != nil {
			return nil, err
		} else if parts != nil {
			if err := t.readShapePoints(parts, opt.Encoding); err != nil {
				return nil, err
			}
			return t, nil
		}
		if kml, err := unpackKMZ(name, data); err != nil {
			return nil, err
		} else if kml != nil {
			return t.readDecoded(kml, "")
		}
		return readWorkbook(*t, data, opt.Sheet, suits)
	}
	if opt.Sheet != "" {
		t.Notef(note.OptionUnused, 0, "the file is not a workbook, so {sheet} was not used")
	}
	return t.readDecoded(data, opt.Encoding)
}

func (t *Table) readDecoded(data []byte, encoding string) (*Table, error) {
	text, err := t.Decode(data, encoding)
	if err != nil {
		return nil, err
	}
	if err := t.checkUploadedText(text); err != nil {
		return nil, err
	}

	switch start := strings.TrimSpace(text); {
	case start == "":
		err = t.Errorf(0, "the file is empty")
	case looksLikeJSON(start):
		err = t.readJSON(text)
	case looksLikeKML(start):
		err = t.readKML(text)
	case ghcnStationLine.MatchString(start[:min(len(start), 80)]):
		t.readGHCNStations(text)
	case looksLikeMarkup(start):
		err = t.Errorf(0, "this is an HTML or XML document, not a table; save the data as CSV or XLSX")
	default:
		err = t.readText(text)
	}
	if err != nil {
		return nil, err
	}
	return t, nil
}

func looksLikeMarkup(text string) bool {
	start := strings.ToLower(text[:min(len(text), 16)])
	return slices.ContainsFunc([]string{"<?xml", "<!doctype", "<html", "<table", "<kml"}, func(tag string) bool {
		return strings.HasPrefix(start, tag)
	})
}

func (t *Table) holdsNumbers() bool {
	return slices.Contains(numericColumns(t.Rows[:min(len(t.Rows), sampleRows)]), true)
}

// checkSize refuses a table that has grown past the limits by the given line.
func (t *Table) checkSize(line, rows, columns, cells int) error {
	switch {
	case t.upload:
		return checkUploadedTable(t.Source, line, rows, columns, cells)
	case columns > maxColumns:
		return t.Errorf(line, "more than %d columns", maxColumns)
	case rows > maxRows || cells > maxCells:
		return t.Errorf(line, "more than %d million rows or %d million cells; split the file", maxRows/1_000_000, maxCells/1_000_000)
	}
	return nil
}

// quote shortens and quotes a user's text for a message.
func quote(text string) string {
	const longest = 60
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "…"
	}
	return fmt.Sprintf("%q", text)
}

func quoteAll(names []string) string {
	const most = 30
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, quote(name))
	}
	if len(names) > most {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}
