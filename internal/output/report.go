package output

import (
	"bytes"
	"encoding/json"
	"io"
	"strings"

	"github.com/isoyeta/isoyeta/internal/locale"
)

// Result is an answer that can be given in every format. It is its own JSON document.
type Result interface {
	Speak(locale.Voice)     // spells its notes for JSON
	Table() (*Table, error) // for CSV
	Page(*Page)             // for a reader
}

// Write gives a result as "json" or "csv", or else for a reader.
func Write(w io.Writer, r Result, format string, v locale.Voice) error {
	switch r.Speak(v); format {
	case "json":
		text, err := JSON(r, "  ", v)
		if err == nil {
			_, err = w.Write(text)
		}
		return err
	case "csv":
		t, err := r.Table()
		if err != nil {
			return err
		}
		return t.WriteCSV(w, v)
	}
	p := &Page{voice: v}
	r.Page(p)
	_, err := io.WriteString(w, p.text.String())
	return err
}

// JSON encodes a document, and spells the options that its texts name.
func JSON(document any, indent string, v locale.Voice) ([]byte, error) {
	var text bytes.Buffer
	e := json.NewEncoder(&text)
	e.SetIndent("", indent)
	e.SetEscapeHTML(false)
	err := e.Encode(document)
	return []byte(v.Spell(text.String())), err
}

// Page is a result laid out for a reader: lines and tables.
type Page struct {
	voice locale.Voice
	text  strings.Builder
}

// Linef adds a line, or one for each that the format has.
func (p *Page) Linef(format string, args ...any) {
	for i, arg := range args {
		switch arg := arg.(type) {
		case string:
			args[i] = Printable(arg)
		case locale.Text:
			args[i] = Printable(p.voice.Say(arg))
		}
	}
	p.text.WriteString(p.voice.Say(locale.T(format, args...)) + "\n")
}

// Say spells a text as the page does.
func (p *Page) Say(t locale.Text) string { return p.voice.Say(t) }

// Lines adds text that may have several lines.
func (p *Page) Lines(text string) {
	for line := range strings.SplitSeq(text, "\n") {
		p.Linef("%s", line)
	}
}

// Headingf adds a line after an empty one.
func (p *Page) Headingf(format string, args ...any) { p.Linef("\n"+format, args...) }

// Table adds a table.
func (p *Page) Table(t *Table) { p.text.WriteString(t.aligned(p.voice)) }

// Section adds a table under its heading, if it has rows.
func (p *Page) Section(t *Table, format string, args ...any) {
	if len(t.Rows) > 0 {
		p.Headingf(format, args...)
		p.Table(t)
	}
}
