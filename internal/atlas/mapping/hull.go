package mapping

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/twpayne/go-geom"
	"github.com/twpayne/go-geom/xy"

	"github.com/isoyeta/isoyeta/geo"
)

const kmPerDegree = 111.2

// Hull returns the convex outline of circles around the points.
func Hull(points []orb.Point, radiusKM func(orb.Point) float64) orb.Ring {
	const sides = 12
	middle := geo.Extent(points).Center()[0]
	var flat []float64
	for _, p := range points {
		lon := middle + math.Remainder(p[0]-middle, 360)
		for side := range sides {
			north, east := math.Sincos(2 * math.Pi * float64(side) / sides)
			margin := radiusKM(p) / kmPerDegree
			flat = append(flat, lon+margin*east/max(math.Cos(p[1]*math.Pi/180), 0.05), min(max(p[1]+margin*north, -90), 90))
		}
	}
	var ring orb.Ring
	for pair := range slices.Chunk(xy.ConvexHullFlat(geom.XY, flat).FlatCoords(), 2) {
		ring = append(ring, orb.Point{pair[0], pair[1]})
	}
	return orb.Round(ring, 1e5).(orb.Ring)
}
