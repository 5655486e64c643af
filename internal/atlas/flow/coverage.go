package flow

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/twpayne/go-geom"
	"github.com/twpayne/go-geom/xy"

	"github.com/isoyeta/isoyeta/geo"
)

const (
	networkGapKM     = 150 // a wider gap between gauges separates two networks
	coverageMarginKM = 15
	kmPerDegree      = 111.2
)

// coverage stands in for regions: an outline around each network of gauges.
func coverage(gauges []gauge) []region {
	var regions []region
	for left := places(gauges); len(left) > 0; {
		network := []orb.Point{left[0]}
		left = left[1:]
		for i := 0; i < len(network); i++ {
			left = slices.DeleteFunc(left, func(p orb.Point) bool {
				near := geo.Distance(p, network[i]) <= networkGapKM
				if near {
					network = append(network, p)
				}
				return near
			})
		}
		id := fmt.Sprintf("coverage-%d", len(regions)+1)
		regions = append(regions, region{ID: id, Coverage: true, Shape: orb.MultiPolygon{{hull(network)}}})
	}
	return regions
}

// hull returns the convex outline of small circles around the points.
func hull(points []orb.Point) orb.Ring {
	const sides = 12
	middle := geo.Extent(points).Center()[0]
	var flat []float64
	for _, p := range points {
		lon := middle + math.Remainder(p[0]-middle, 360)
		for side := range sides {
			north, east := math.Sincos(2 * math.Pi * float64(side) / sides)
			margin := coverageMarginKM / kmPerDegree
			flat = append(flat, lon+margin*east/max(math.Cos(p[1]*math.Pi/180), 0.05), min(max(p[1]+margin*north, -90), 90))
		}
	}
	var ring orb.Ring
	for pair := range slices.Chunk(xy.ConvexHullFlat(geom.XY, flat).FlatCoords(), 2) {
		ring = append(ring, orb.Point{pair[0], pair[1]})
	}
	return orb.Round(ring, 1e5).(orb.Ring)
}
