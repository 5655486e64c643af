package records

import (
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/note"
)

// readShapefile makes a row of each record that is not deleted. A row's shape is shapes[row.Line-1].
func (t *Table) readShapefile(parts map[string][]byte, encoding string) (shapes []orb.Geometry, fields []dbfField, err error) {
	if err := t.checkUploadedRings(parts[".shp"], parts[".shx"]); err != nil {
		return nil, nil, err
	}
	if shapes, err = geo.ReadShapes(parts[".shp"], parts[".shx"]); err != nil {
		return nil, nil, fileError(t.Source, err)
	}
	if err := t.checkSize(0, len(shapes), 0, 0); err != nil {
		return nil, nil, err
	}
	t.shapefile, t.prj = true, strings.TrimSpace(fromWindows1252(string(parts[".prj"])))
	dbf, found := parts[".dbf"]
	if !found {
		t.Notef(note.MissingValue, 0, "the shapefile has no .dbf, so its shapes have no attributes")
		for i := range shapes {
			t.Rows = append(t.Rows, Row{Line: i + 1})
		}
		return shapes, nil, nil
	}
	if fields, err = t.readDBF(dbf, string(parts[".cpg"]), encoding); err != nil {
		return nil, nil, err
	} else if len(t.Rows) != len(shapes) {
		return nil, nil, t.Errorf(0, "the .shp has %d shapes but the .dbf has %d records: they are not of the same shapefile", len(shapes), len(t.Rows))
	}
	var deleted tally
	t.Rows = slices.DeleteFunc(t.Rows, func(row Row) bool {
		if row.Cells == nil {
			deleted.add(row.Line, "")
		}
		return row.Cells == nil
	})
	deleted.report(t.Origin, note.RowSetAside, "record set aside: it is marked as deleted")
	return shapes, fields, nil
}

// readShapePoints makes a row of each point of a shapefile, with its position in the last two columns.
func (t *Table) readShapePoints(parts map[string][]byte, encoding string) error {
	shapes, _, err := t.readShapefile(parts, encoding)
	if err != nil {
		return err
	}
	records := t.Rows
	t.Header = append(t.Header, "geometry x", "geometry y")
	t.Rows, t.Units, t.geometry = nil, make([]string, len(t.Header)), true
	var several tally
	for _, row := range records {
		switch shape := shapes[row.Line-1].(type) {
		case nil:
			t.Rows = append(t.Rows, Row{row.Line, append(row.Cells, "", "")})
		case orb.MultiPoint:
			rows := len(t.Rows) + len(shape)
			if err := t.checkSize(row.Line, rows, len(t.Header), rows*len(t.Header)); err != nil {
				return err
			}
			for _, p := range shape {
				xy := []string{strconv.FormatFloat(p[0], 'f', -1, 64), strconv.FormatFloat(p[1], 'f', -1, 64)}
				t.Rows = append(t.Rows, Row{row.Line, slices.Concat(row.Cells, xy)})
			}
			if len(shape) > 1 {
				several.add(row.Line, "")
			}
		default:
			return t.Errorf(0, "the shapefile holds polygons, not points")
		}
	}
	if len(t.Rows) == 0 {
		return t.Errorf(0, "the shapefile holds no points")
	}
	several.report(t.Origin, note.Repeated, "the record has several points, and each was given its attributes")
	t.nameColumns()
	return nil
}

// shapefileCRS is that of the .prj, unless there is none or the user's is planar.
func (t *Table) shapefileCRS(given geo.CRS) (geo.CRS, error) {
	if t.prj == "" || given.IsPlanar() {
		return given, nil
	}
	crs, err := geo.ParseWKT(t.prj)
	if err != nil {
		return crs, t.Errorf(0, "the .prj: %v", err)
	}
	return crs, nil
}
