package regional

import (
	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/geo"
)

// RadiusKM is the usual reach of a geographic region.
const RadiusKM = 80

// Within returns the indices of the places at most km from a site, along the great circle.
func Within(site orb.Point, places []orb.Point, km float64) []int {
	var near []int
	for i, p := range places {
		if geo.Distance(site, p) <= km {
			near = append(near, i)
		}
	}
	return near
}
