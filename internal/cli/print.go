package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/isoyeta/isoyeta/internal/output"
)

type formatFlag struct {
	Format string `enum:"table,json,csv" default:"table" help:"Print a table, json or csv."`
}

func printJSON(w io.Writer, document any) error {
	e := json.NewEncoder(w)
	e.SetIndent("", "  ")
	e.SetEscapeHTML(false)
	return e.Encode(document)
}

// table is a header and rows of text.
type table [][]string

func (t *table) add(cells ...string) { *t = append(*t, cells) }

func (t table) writeCSV(w io.Writer) error {
	out := output.NewCSVWriter(w)
	for _, row := range t {
		if err := out.Write(row); err != nil {
			return err
		}
	}
	return out.Flush()
}

// writeAligned lines the columns up, and leaves out those with nothing under the header.
func (t table) writeAligned(w io.Writer) error {
	used := map[int]bool{}
	for _, row := range t[min(1, len(t)-1):] {
		for i, cell := range row {
			used[i] = used[i] || cell != ""
		}
	}
	var text strings.Builder
	out := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range t {
		for i, cell := range row {
			if used[i] {
				fmt.Fprint(out, printable(cell), "\t")
			}
		}
		fmt.Fprintln(out)
	}
	if err := out.Flush(); err != nil {
		return err
	}
	for line := range strings.Lines(text.String()) {
		if _, err := fmt.Fprintln(w, strings.TrimRight(line, " \n")); err != nil {
			return err
		}
	}
	return nil
}

// printable keeps users' text from steering a terminal.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}

// rounded spells a number for a reader; JSON and CSV keep full precision.
func rounded(v float64) string { return output.Round(v).String() }

// print gives a result that is one table, or a document in JSON.
func (f formatFlag) print(c *console, document any, t table) error {
	switch f.Format {
	case "json":
		return printJSON(c.out, document)
	case "csv":
		return t.writeCSV(c.out)
	}
	return t.writeAligned(c.out)
}
