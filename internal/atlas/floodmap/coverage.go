package floodmap

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/atlas/mapping"
)

const (
	networkGapKM     = 150 // a wider gap between gauges separates two networks
	coverageMarginKM = 15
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
		regions = append(regions, region{ID: id, Coverage: true, Shape: orb.MultiPolygon{{mapping.Hull(network, func(orb.Point) float64 { return coverageMarginKM })}}})
	}
	return regions
}
