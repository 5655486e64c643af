package records

import (
	"archive/zip"
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// readWorkbook reads one sheet into a copy of blank. Cells are taken as stored,
// not as displayed, so no digit is lost to a number format.
func readWorkbook(blank Table, data []byte, sheet string, suits func(*Table) bool) (table *Table, err error) {
	if err := blank.checkArchive(data); err != nil {
		return nil, err
	}
	defer func() {
		if recover() != nil { // excelize trusts the indices in a file
			table, err = nil, blank.Errorf(0, "the workbook is damaged; open it and save it again")
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true, UnzipSizeLimit: MaxFileBytes, UnzipXMLSizeLimit: MaxFileBytes})
	if err != nil {
		return nil, blank.Errorf(0, "the workbook is damaged: %v", err)
	}
	defer func() { _ = book.Close() }()
	if props, err := book.GetWorkbookProps(); err == nil && props.Date1904 != nil {
		blank.date1904 = *props.Date1904
	}
	names := book.GetSheetList()
	if sheet != "" {
		at := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(trim(name), trim(sheet)) })
		if n, err := strconv.Atoi(sheet); at < 0 && err == nil && n <= len(names) {
			at = n - 1
		}
		if at < 0 {
			return nil, blank.Errorf(0, "no sheet %s for {sheet}; the sheets are %s", quote(sheet), quoteAll(names))
		}
		return readSheet(blank, book, names[at])
	}
	names = slices.DeleteFunc(names, func(name string) bool {
		visible, err := book.GetSheetVisible(name)
		return err == nil && !visible
	})
	var chosen string
	var firstErr error
	for _, name := range names {
		t, err := readSheet(*blank.Probe(), book, name)
		if firstErr = cmp.Or(firstErr, err); err != nil {
			continue
		}
		good := suits(t.Probe())
		if good || table == nil {
			table, chosen = t, name
		}
		if good {
			break
		}
	}
	if table == nil {
		return nil, cmp.Or(firstErr, blank.Errorf(0, "the workbook has no visible sheet; name one with {sheet}"))
	}
	blank.Notes.Add(*table.Notes...)
	table.Notes = blank.Notes
	if len(names) > 1 {
		table.Notef(note.GuessedColumn, 0, "read sheet %s of %s; {sheet} chooses another", quote(chosen), quoteAll(names))
	}
	return table, nil
}

// checkArchive refuses, from the zip's directory, what is no workbook or would unpack too large.
func (t *Table) checkArchive(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return t.Errorf(0, "the workbook or zip archive is damaged or cut short")
	}
	kind := locale.T("a zip archive, not a workbook; unpack it first")
	var size uint64
	for _, f := range archive.File {
		size += min(f.UncompressedSize64, MaxFileBytes+1)
		switch strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/")) {
		case "xl/workbook.xml":
			kind = locale.Text{}
		case "xl/workbook.bin", "content.xml":
			kind = locale.T("an XLSB or OpenDocument file; save it as XLSX or CSV")
		case "doc.kml":
			kind = locale.T("a KMZ file; export its points as CSV or GeoJSON")
		}
	}
	if !kind.IsZero() {
		return t.Errorf(0, "this is %s", kind)
	}
	if size > MaxFileBytes {
		return t.Errorf(0, "the workbook unpacks to more than %d MB; save the sheet as CSV", MaxFileBytes>>20)
	}
	if t.upload {
		return t.checkUploadedWorkbook(archive)
	}
	return nil
}

func readSheet(t Table, book *excelize.File, name string) (*Table, error) {
	damaged := func(line int, err error) error { return t.Errorf(line, "cannot read sheet %s: %v", quote(name), err) }
	reader, err := book.Rows(name)
	if err != nil {
		return nil, damaged(0, err)
	}
	defer func() { _ = reader.Close() }()
	var rows []Row
	total, widest := 0, 0
	for line := 1; reader.Next(); line++ {
		cells, err := reader.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, damaged(line, err)
		}
		total += len(cells)
		if err := t.checkSize(line, line, len(cells), total); err != nil {
			return nil, err
		}
		for i, cell := range cells {
			cells[i] = shortestForm(trim(cell))
		}
		if filled(cells) > 0 {
			rows, widest = append(rows, Row{line, cells}), max(widest, len(cells))
		}
	}
	if err := reader.Error(); err != nil {
		return nil, damaged(0, err)
	}
	if len(rows) == 0 {
		return nil, t.Errorf(0, "sheet %s is empty", quote(name))
	}
	t.protectTrueNumbers(rows, func(row, column int) bool {
		cell, _ := excelize.CoordinatesToCellName(column+1, rows[row].Line) // GetCellType refuses a bad one
		kind, err := book.GetCellType(name, cell)
		return err != nil || kind == excelize.CellTypeUnset || kind == excelize.CellTypeNumber
	})
	if widest == 1 && len(rows) > 1 && strings.Count(rows[len(rows)/2].Cells[0], ",")+strings.Count(rows[len(rows)/2].Cells[0], ";") > 1 {
		err = t.readText(pastedText(rows))
	} else {
		err = t.arrange(rows)
	}
	if err != nil {
		return nil, err
	}
	return &t, nil
}

// shortestForm undoes the 17 digits with which Excel stores 24.1: 24.100000000000001.
func shortestForm(cell string) string {
	if len(cell) >= 17 && strings.Contains(cell, ".") {
		if v, ok := plainNumber(cell); ok {
			return strconv.FormatFloat(v, 'f', -1, 64)
		}
	}
	return cell
}

// pastedText restores a CSV file that a spreadsheet opened into its first column.
func pastedText(rows []Row) string {
	var text strings.Builder
	line := 1
	for _, row := range rows {
		text.WriteString(strings.Repeat("\n", row.Line-line))
		text.WriteString(row.Cells[0])
		line = row.Line
	}
	return text.String()
}
