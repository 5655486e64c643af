package geo

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
)

const (
	radians       = math.Pi / 180 // per degree
	earthRadiusKM = 6371.0088     // the mean radius of WGS 84
	kmPerDegree   = earthRadiusKM * radians
)

// Distance returns the great-circle distance in km between two lon/lat points, on
// a sphere of radius 6371.0088 km. That is within 0.6% of the ellipsoid's.
func Distance(a, b orb.Point) float64 {
	h := haversine(b[1]-a[1]) + math.Cos(a[1]*radians)*math.Cos(b[1]*radians)*haversine(b[0]-a[0])
	return 2 * earthRadiusKM * math.Asin(math.Sqrt(min(h, 1)))
}

func haversine(degrees float64) float64 {
	s := math.Sin(degrees * radians / 2)
	return s * s
}

// Extent returns the tightest box around lon/lat points, or the zero box for none.
// Its west edge is within ±180; over the date line its east edge exceeds 180.
func Extent(lonlat []orb.Point) orb.Bound {
	var boxes []orb.Bound
	for _, p := range lonlat {
		if finitePoint(p) {
			boxes = append(boxes, p.Bound())
		}
	}
	return extentOfBoxes(boxes)
}

// extentOfBoxes leaves out the widest band of longitudes that no box touches.
func extentOfBoxes(boxes []orb.Bound) orb.Bound {
	if len(boxes) == 0 {
		return orb.Bound{}
	}
	all := emptyBound()
	for i, b := range boxes {
		boxes[i] = wrapBound(b)
		all = grow(grow(all, boxes[i].Min), boxes[i].Max)
	}
	slices.SortFunc(boxes, func(a, b orb.Bound) int { return compare(a.Min[0], b.Min[0]) })
	const tie = 1e-9 // degrees: of equal gaps, the one at the date line wins
	out, widest, east := all, all.Min[0]+360-all.Max[0], all.Max[0]-360
	for i, b := range boxes {
		if gap := b.Min[0] - east; i > 0 && gap > widest+tie {
			widest, out.Min[0], out.Max[0] = gap, b.Min[0], east+360
		}
		east = max(east, b.Max[0])
	}
	if widest <= 0 {
		out.Min[0], out.Max[0] = -180, 180
	}
	return out
}

// compare is cmp.Compare without the cost of ordering NaN.
func compare(a, b float64) int {
	if a < b {
		return -1
	} else if a > b {
		return 1
	}
	return 0
}

// wrapLon adds whole turns to bring a longitude within 180° of centre.
func wrapLon(lon, centre float64) float64 {
	if math.Abs(lon-centre) <= 180 {
		return lon
	}
	return lon - 360*math.Round((lon-centre)/360)
}

// wrapBound adds whole turns to bring a box's west edge within ±180.
func wrapBound(b orb.Bound) orb.Bound {
	shift := wrapLon(b.Min[0], 0) - b.Min[0]
	b.Min[0] += shift
	b.Max[0] += shift
	return b
}
