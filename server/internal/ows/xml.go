package ows

import (
	"bytes"
	"encoding/xml"
	"strings"
)

// XML is the media type of capabilities and exceptions.
const XML = "text/xml; charset=utf-8"

// Element is a node of an XML document. Names are written as given, prefix and all, which
// encoding/xml cannot do and clients rely on. Text and attribute values are escaped.
type Element struct {
	name       string
	attributes [][2]string
	text       string
	children   []*Element
}

// Tag makes an element that holds others.
func Tag(name string, children ...*Element) *Element {
	return &Element{name: name, children: children}
}

// Text makes an element that holds text.
func Text(name, text string) *Element { return &Element{name: name, text: text} }

// Texts makes an element for each text.
func Texts(name string, texts ...string) []*Element {
	elements := make([]*Element, len(texts))
	for i, text := range texts {
		elements[i] = Text(name, text)
	}
	return elements
}

// With adds attributes, as name, value, name, value. Those with no value are left out.
func (e *Element) With(attributes ...string) *Element {
	for i := 0; i < len(attributes); i += 2 {
		if attributes[i+1] != "" {
			e.attributes = append(e.attributes, [2]string(attributes[i:]))
		}
	}
	return e
}

// WithEmpty adds an attribute that a schema requires and that has no value.
func (e *Element) WithEmpty(name string) *Element {
	e.attributes = append(e.attributes, [2]string{name, ""})
	return e
}

// Add appends children.
func (e *Element) Add(children ...*Element) *Element {
	e.children = append(e.children, children...)
	return e
}

// Document spells the element as a whole document, after an optional DOCTYPE line.
func (e *Element) Document(doctype string) []byte {
	b := bytes.NewBufferString(xml.Header + doctype)
	e.write(b, 0)
	return b.Bytes()
}

func (e *Element) write(b *bytes.Buffer, depth int) {
	indent := strings.Repeat(" ", depth)
	b.WriteString(indent + "<" + e.name)
	for _, attribute := range e.attributes {
		b.WriteString(" " + attribute[0] + `="`)
		xml.Escape(b, []byte(attribute[1]))
		b.WriteByte('"')
	}
	if e.text == "" && len(e.children) == 0 {
		b.WriteString("/>\n")
		return
	}
	b.WriteByte('>')
	xml.Escape(b, []byte(e.text))
	if len(e.children) > 0 {
		b.WriteByte('\n')
		for _, child := range e.children {
			child.write(b, depth+1)
		}
		b.WriteString(indent)
	}
	b.WriteString("</" + e.name + ">\n")
}
