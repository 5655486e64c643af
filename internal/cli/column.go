package cli

import (
	"fmt"
	"strings"

	"github.com/isoyeta/isoyeta/internal/atlas/values"
	"github.com/isoyeta/isoyeta/internal/records"
	"github.com/isoyeta/isoyeta/kriging"
)

// columnFlags name one column of a point table and say how to krige it.
type columnFlags struct {
	Path    string       `arg:"" name:"points" help:"A point table: CSV, TSV, XLSX or GeoJSON."`
	Value   string       `placeholder:"COLUMN" help:"The column to krige. It may be left out if only one is numeric."`
	Error   string       `placeholder:"COLUMN" help:"A column with each value's own standard error."`
	Points  pointFlags   `embed:""`
	Kriging krigingFlags `embed:""`
}

// column is that column, fitted.
type column struct {
	name    string
	reading records.PointOptions
	samples []kriging.Sample
	model   *kriging.Model
}

func (f columnFlags) fit(c *console) (*column, error) {
	reading, err := f.Points.options()
	if err != nil {
		return nil, err
	}
	opt, err := f.Kriging.options(reading.CRS)
	if err != nil {
		return nil, err
	}
	points, err := c.readPoints(f.Path, reading)
	if err != nil {
		return nil, err
	}
	col := &column{name: f.Value, reading: reading}
	if col.name == "" {
		numeric := points.NumericColumns()
		if len(numeric) != 1 {
			return nil, usageError("name the column with --value; the numeric ones are: " + strings.Join(numeric, ", "))
		}
		col.name = numeric[0]
	}
	if col.samples, err = f.samples(c, points, col.name); err != nil {
		return nil, err
	}
	if col.model, err = kriging.Fit(c.ctx, col.samples, opt); err != nil {
		return nil, fmt.Errorf("%s, column %s: %w", f.Path, col.name, err)
	}
	c.warn(col.model.Summary().Warnings...)
	return col, nil
}

func (f columnFlags) samples(c *console, points *records.Points, name string) ([]kriging.Sample, error) {
	numbers, notes, err := points.Values(name)
	if err != nil {
		return nil, err
	}
	c.warnNotes(notes)
	if f.Error == "" {
		return values.Samples(points, numbers, nil), nil
	}
	errorSDs, notes, err := points.Values(f.Error)
	c.warnNotes(notes)
	return values.Samples(points, numbers, errorSDs), err
}
