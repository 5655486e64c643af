package layer

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
	"github.com/paulmach/orb/project"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/output"
	"github.com/isoyeta/isoyeta/tiles"
)

// ContourRequest is a user's choice of contours, as typed.
type ContourRequest struct {
	Levels   string // "50,100,200"
	Interval string // "25"
	Filled   bool   // bands between the levels, not lines
}

const (
	usualLevels = 10
	maxLevels   = 200
)

// Levels returns the values at which the view is contoured. By default they are
// round numbers fixed for the view, whatever part of it is drawn.
func (v *View) Levels(r ContourRequest) ([]float64, error) {
	span := v.span()
	switch {
	case r.Levels != "" && r.Interval != "":
		return nil, note.Refusef("levels", "give either levels or interval, not both")
	case r.Levels != "":
		levels, ok := Numbers(r.Levels)
		if !ok || len(levels) > maxLevels {
			return nil, note.Invalidf("levels", r.Levels, "up to %d numbers, as in 50,100,200", maxLevels)
		}
		slices.Sort(levels)
		return slices.Compact(levels), nil
	case r.Interval != "":
		step, err := strconv.ParseFloat(r.Interval, 64)
		if least := (span[1] - span[0]) / maxLevels; err != nil || !(step >= least) || math.IsInf(step, 0) {
			return nil, note.Invalidf("interval", r.Interval, "a number of at least %s", output.Round(least*1.001))
		}
		var levels []float64
		for k := math.Floor(span[0] / step); k <= math.Ceil(span[1]/step); k++ {
			levels = append(levels, float64(output.RoundTo(k*step, step/1000)))
		}
		return levels, nil
	}
	return tiles.Levels(span[0], span[1], usualLevels), nil
}

// Contours traces isolines or filled bands on a grid, and returns them in lon/lat.
func (v *View) Contours(ctx context.Context, g geo.Grid, r ContourRequest) (*geojson.FeatureCollection, error) {
	levels, err := v.Levels(r)
	if err != nil {
		return nil, err
	}
	scale, err := v.Scale(Style{})
	if err != nil {
		return nil, err
	}
	raster, err := v.Raster(ctx, g)
	if err != nil {
		return nil, err
	}
	fc := geojson.NewFeatureCollection()
	add := func(shape orb.Geometry, shade float64, properties geojson.Properties) {
		f := geojson.NewFeature(project.Geometry(shape, g.CRS.ToLonLat))
		c := scale.Color(shade)
		f.Properties = properties
		f.Properties["unit"], f.Properties["color"] = v.Unit, fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)
		fc.Append(f)
	}
	if !r.Filled {
		for _, line := range geo.Isolines(raster, levels) {
			if len(line.Lines) > 0 {
				add(line.Lines, line.Level, geojson.Properties{"value": line.Level})
			}
		}
		return fc, nil
	}
	low, high := scale.Range()
	for _, band := range geo.Isobands(raster, levels) {
		if len(band.Polygons) > 0 {
			add(band.Polygons, (max(band.Lower, low)+min(band.Upper, high))/2,
				geojson.Properties{"from": Property(band.Lower), "to": Property(band.Upper)})
		}
	}
	return fc, nil
}

// Property is a number as a feature holds it: a float64, or nil if there is none.
func Property[N ~float64](v N) any {
	if !output.Number(v).Known() {
		return nil
	}
	return float64(v)
}
