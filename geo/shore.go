package geo

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
)

const (
	// islandKM is the radius of ground granted to a station that the coastline leaves at sea.
	islandKM = 4
	// coastErrorKM is how far the coastline may be from the true one, or from a spit or cay that it lacks.
	coastErrorKM = 3
	// The land is known this many degrees beyond a window, which bounds the shore's width.
	landMargin = 0.1
)

// landAround is valid within b and the margin around it.
func landAround(b orb.Bound) orb.MultiPolygon {
	b = b.Pad(landMargin)
	return clip.MultiPolygon(b, landNear(b))
}

// landAndShore must be the last of the mask's regions: it draws the shore only where the others leave something.
func (m *Mask) landAndShore(shoreKM float64) region {
	polygons := landAround(m.window)
	var ground region = newEdgeIndex(polygons)
	var offshore []orb.Point
	for _, p := range m.stations {
		if p = m.place(p); !ground.contains(p) {
			offshore = append(offshore, p)
		}
	}
	if len(offshore) > 0 {
		ground = union{ground, newDiscIndex(m.metric, offshore, islandKM/kmPerDegree, m.window)}
	}
	if shoreKM > 0 {
		width := min(shoreKM/kmPerDegree, landMargin)
		if coast := m.alongCoast(polygons, width); len(coast) > 0 {
			ground = union{ground, newDiscIndex(m.metric, coast, width, m.window)}
		}
	}
	return ground
}

// alongCoast returns points on the land's edges whose discs, of a radius in degrees, overlap into a strip.
func (m *Mask) alongCoast(land orb.MultiPolygon, radius float64) (points []orb.Point) {
	step := max(radius*2/3, 0.5/kmPerDegree) // leaves dents of 6% of the radius
	for _, polygon := range land {
		for _, ring := range polygon {
			for i := 1; i < len(ring); i++ {
				a, b := ring[i-1], ring[i]
				if len(m.all) > 0 && m.coverPlaced(m.discBound(a, radius).Union(m.discBound(b, radius))) == nowhere {
					continue
				}
				parts := math.Ceil(math.Hypot((b[0]-a[0])*math.Cos(a[1]*radians), b[1]-a[1]) / step)
				for k := 0.0; k < parts; k++ {
					points = append(points, orb.Point{lerp(a[0], b[0], k/parts), lerp(a[1], b[1], k/parts)})
				}
			}
		}
	}
	return points
}
