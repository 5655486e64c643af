package geo_test

import (
	"fmt"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/geo"
)

func ExampleNewMask() {
	culiacan, navolato, gulf := orb.Point{-107.39, 24.81}, orb.Point{-107.70, 24.77}, orb.Point{-108.2, 24.5}
	mask := geo.NewMask(geo.MaskSpec{Stations: []orb.Point{culiacan}, ReachKM: 100, Land: true})
	for _, p := range []orb.Point{navolato, gulf} {
		fmt.Printf("%.0f km: %v\n", geo.Distance(culiacan, p), mask.Contains(p))
	}
	// Output:
	// 32 km: true
	// 89 km: false
}
