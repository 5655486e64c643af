package records

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"io"
	"path"
	"slices"
	"strings"
)

// unpackKMZ returns the first KML document in a zip file, or nil if it has none.
func unpackKMZ(name string, data []byte) ([]byte, error) {
	archive, _ := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if archive == nil {
		return nil, nil
	}
	for _, f := range archive.File {
		if !strings.EqualFold(path.Ext(f.Name), ".kml") || isHidden(f.Name) {
			continue
		}
		if f.UncompressedSize64 > MaxFileBytes {
			return nil, tooLarge(name)
		}
		r, err := f.Open()
		if err != nil {
			return nil, fileError(name, err)
		}
		defer func() { _ = r.Close() }()
		return readAll(name, r, int(min(f.UncompressedSize64, 64<<20)))
	}
	return nil, nil
}

func looksLikeKML(text string) bool {
	return strings.HasPrefix(text, "<") && strings.Contains(text[:min(len(text), 4096)], "<kml")
}

// placemark is a KML feature: its name, its point or polygons, and its fields by column.
type placemark struct {
	line           int
	name, lon, lat string
	fields         []string
	polygons       [][]string // the coordinates of each ring, the outer one first
}

// readKML makes a row of each placemark. The position is its point or, failing that, its own fields.
func (t *Table) readKML(text string) error {
	marks, err := t.placemarks(text)
	if err != nil {
		return err
	}
	if len(marks) == 0 {
		return t.Errorf(0, "the KML document has no placemarks")
	}
	first := func(names ...[]string) int { return append(t.named(slices.Concat(names...)), -1)[0] }
	lon, lat, fields := first(lonNames), first(latNames), len(t.Header)
	if err := t.checkSize(0, len(marks), fields, len(marks)*fields); err != nil {
		return err
	}
	label := "name"
	if first(nameNames) >= 0 {
		if label = "placemark"; first(idNames...) < 0 && first(stationNames) < 0 {
			label = "id"
		}
	}
	t.Header = append(t.Header, label, "geometry x", "geometry y")
	t.Units, t.geometry = make([]string, len(t.Header)), true
	for _, m := range marks {
		if m.lon == "" {
			m.lon, m.lat = cellAt(m.fields, lon), cellAt(m.fields, lat)
		}
		cells := make([]string, fields, fields+3)
		copy(cells, m.fields)
		t.Rows = append(t.Rows, Row{m.line, append(cells, m.name, m.lon, m.lat)})
	}
	t.nameColumns()
	return nil
}

// placemarks streams the document, adding each new field to the header.
func (t *Table) placemarks(text string) ([]placemark, error) {
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.Strict, decoder.Entity = false, xml.HTMLEntity
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // already decoded
	var (
		marks   []placemark
		open    []string // the elements around the token, from the placemark inwards
		field   string
		content []byte
		cells   int
	)
	columns := map[string]int{}
	for {
		token, err := decoder.RawToken()
		line, _ := decoder.InputPos()
		if err == io.EOF && len(open) == 0 {
			return marks, nil
		} else if err != nil {
			return nil, t.Errorf(line, "damaged or incomplete KML: %v", err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if len(open) == 0 && token.Name.Local != "Placemark" {
				continue
			}
			if open, content = append(open, token.Name.Local), content[:0]; len(open) == 1 {
				marks = append(marks, placemark{line: line})
			}
			if m := &marks[len(marks)-1]; token.Name.Local == "Polygon" {
				m.polygons = append(m.polygons, []string{""})
			}
			for _, attr := range token.Attr {
				if attr.Name.Local == "name" {
					field = trim(attr.Value)
				}
			}
		case xml.CharData:
			content = append(content, token...)
		case xml.EndElement:
			if len(open) == 0 {
				continue
			}
			m, parent := &marks[len(marks)-1], cellAt(open, len(open)-2)
			open = open[:len(open)-1]
			switch element := token.Name.Local; {
			case element == "Placemark":
				open = open[:0]
			case element == "name" && parent == "Placemark":
				m.name = strings.TrimSpace(string(content))
			case element == "coordinates" && parent == "Point":
				parts := strings.SplitN(string(content), ",", 3)
				m.lon, m.lat = strings.TrimSpace(parts[0]), strings.TrimSpace(cellAt(parts, 1))
			case element == "coordinates" && parent == "LinearRing" && len(m.polygons) > 0:
				switch rings := &m.polygons[len(m.polygons)-1]; open[max(0, len(open)-2)] {
				case "outerBoundaryIs":
					if (*rings)[0] != "" {
						return nil, t.Errorf(line, "damaged KML: a polygon has two outer boundaries")
					}
					(*rings)[0] = string(content)
				case "innerBoundaryIs":
					*rings = append(*rings, string(content))
				}
			case element == "SimpleData" || element == "value" && parent == "Data":
				column, known := columns[field]
				if !known {
					column, columns[field] = len(t.Header), len(t.Header)
					t.Header = append(t.Header, cmp.Or(field, unnamed(column)))
				}
				for ; len(m.fields) <= column; cells++ {
					m.fields = append(m.fields, "")
				}
				m.fields[column] = strings.TrimSpace(string(content))
				if err := t.checkSize(line, len(marks), len(t.Header), cells); err != nil {
					return nil, err
				}
			default:
				continue
			}
			content = content[:0] // or each enclosing element could keep a copy
		}
	}
}
