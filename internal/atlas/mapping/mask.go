package mapping

import (
	"context"
	"math"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/note"
	"github.com/isoyeta/isoyeta/internal/records"
)

// MaskChoice is the user's say in where a surface is drawn. The zero value is land
// within reach of the stations.
type MaskChoice struct {
	None    bool             // the stations' whole bounding box
	Outline orb.MultiPolygon // in place of the land
	ReachKM float64          // in place of the reach that the stations' spacing gives

	supportedKM, farthestKM float64
	snug                    bool
}

// leastReachKM is that of rain and rivers, which do not change over less.
const leastReachKM = 5

// Snug lets the default reach shrink to fit a survey of one field.
func (c MaskChoice) Snug() MaskChoice {
	c.snug = true
	return c
}

// Within shortens the default reach to a distance that a model supports. It keeps enough to close the gaps between stations,
// up to the farthest distance allowed.
func (c MaskChoice) Within(supportedKM, farthestKM float64) MaskChoice {
	c.supportedKM, c.farthestKM = supportedKM, farthestKM
	return c
}

// gapShare of the default reach is twice the stations' spacing.
const gapShare = 2 / 3.5

// ReadMask interprets the mask, which is empty, "none" or a polygon file, and the reach.
func ReadMask(path string, reachKM float64, opt records.PointOptions, notes *note.List) (MaskChoice, error) {
	if !(reachKM >= 0) || math.IsInf(reachKM, 0) {
		return MaskChoice{}, note.Errorf("{reach} must be a positive distance")
	}
	choice := MaskChoice{None: path == "none", ReachKM: reachKM}
	if path == "" || choice.None {
		return choice, nil
	}
	polygons, err := records.ReadPolygons(nil, path, opt, notes)
	if err != nil {
		return choice, err
	}
	for _, f := range polygons.Features {
		choice.Outline = append(choice.Outline, Polygons(f.Geometry)...)
	}
	return choice, nil
}

// Polygons returns the polygons of a geometry.
func Polygons(g orb.Geometry) orb.MultiPolygon {
	if polygon, ok := g.(orb.Polygon); ok {
		return orb.MultiPolygon{polygon}
	}
	polygons, _ := g.(orb.MultiPolygon)
	return polygons
}

// Spec returns the mask of a surface that rests on the given stations.
func (c MaskChoice) Spec(stations []orb.Point) (geo.MaskSpec, error) {
	if c.None {
		return geo.MaskSpec{Outline: orb.MultiPolygon{Box(stations, false).ToPolygon()}}, nil
	}
	spec := geo.DefaultMask(stations)
	if c.ReachKM > 0 {
		spec.ReachKM = c.ReachKM
	} else if c.farthestKM > 0 {
		spec.ReachKM = min(spec.ReachKM, math.Ceil(max(c.supportedKM, gapShare*spec.ReachKM)), c.farthestKM)
	}
	if c.ReachKM == 0 && !c.snug {
		spec.ReachKM = max(spec.ReachKM, leastReachKM)
	}
	if c.Outline == nil {
		return spec, nil
	}
	spec.Land, spec.Outline = false, c.Outline
	mask := geo.NewMask(spec)
	if b := mask.Bound(); b.Max[0] > b.Min[0] && b.Max[1] > b.Min[1] {
		if _, count := mask.Fill(geo.GridBySize(geo.LonLat(), b, 512)); count > 0 {
			return spec, nil
		}
	}
	return spec, note.Errorf("no part of the mask lies within %.0f km of a station; check its position, or set {reach}", spec.ReachKM)
}

// Box returns the bounding box of points, widened where it would have no area.
func Box(points []orb.Point, planar bool) orb.Bound {
	b := orb.MultiPoint(points).Bound()
	if !planar {
		b = geo.Extent(points)
	}
	margin := max(b.Max[0]-b.Min[0], b.Max[1]-b.Min[1]) / 10
	if margin == 0 {
		margin = 0.1
	}
	for axis := range 2 {
		if b.Max[axis]-b.Min[axis] < margin/10 {
			b.Min[axis], b.Max[axis] = b.Min[axis]-margin, b.Max[axis]+margin
		}
	}
	if !planar {
		b.Min[1], b.Max[1] = max(b.Min[1], -90), min(b.Max[1], 90)
	}
	return b
}

// Family maps gauges' curves as the layer of an id, masks it and reports its model.
func (j *Job) Family(ctx context.Context, id string, periods hydro.Periods, pivot hydro.ReturnPeriod, curves []layer.Curve) (*layer.Family, error) {
	f, err := layer.NewFamily(ctx, periods, pivot, curves, j.KeepOutliers)
	if err != nil {
		return nil, note.Errorf("layer %s: %v", id, err)
	}
	j.Kriged("", id, f.Index)
	f.Mask, err = j.Mask.Spec(f.Index.Sites())
	return f, err
}
