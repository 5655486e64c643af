package geo

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// DefaultMask returns the land within reach of lon/lat stations, or land and sea alike
// if most stations are at sea. The land has a shore of 3 km, for the coastline's own error.
//
// The reach is 3.5 times the distance within which three stations in four have
// a neighbour, a tight cluster counting as one station. It is at most 0.6 of the network's
// width, and at most 500 km. Unless the network is narrower than that, it is 5 km or more. A lone station reaches 25 km.
func DefaultMask(stations []orb.Point) MaskSpec {
	places := metric{}.usable(stations)
	extent := Extent(places)
	land, ashore := newEdgeIndex(landAround(extent)), 0
	for _, p := range places {
		if land.contains(orb.Point{wrapLon(p[0], extent.Center()[0]), p[1]}) {
			ashore++
		}
	}
	return MaskSpec{Stations: slices.Clone(stations), ReachKM: defaultReach(places), Land: 2*ashore >= len(places), ShoreKM: coastErrorKM}
}

// position is in km from the centre of the Earth. Chords stand in for arcs here.
type position [3]float64

func (p position) squaredTo(q position) float64 {
	x, y, z := p[0]-q[0], p[1]-q[1], p[2]-q[2]
	return x*x + y*y + z*z
}

func defaultReach(places []orb.Point) float64 {
	const loneKM, minKM, maxKM, samePlaceKM = 25, 5, 500, 0.005
	if len(places) < 2 {
		return loneKM
	}
	all := make([]position, len(places))
	for i, p := range places {
		sinLon, cosLon := math.Sincos(p[0] * radians)
		sinLat, cosLat := math.Sincos(p[1] * radians)
		all[i] = position{earthRadiusKM * cosLat * cosLon, earthRadiusKM * cosLat * sinLon, earthRadiusKM * sinLat}
	}
	var pairs []float64
	some := sample(all, 128)
	for i, p := range some {
		for _, q := range some[:i] {
			pairs = append(pairs, math.Sqrt(p.squaredTo(q)))
		}
	}
	slices.Sort(pairs)

	// For stations spread evenly this is a third of their spacing. Neither clusters nor
	// a few remote stations move it much.
	cluster := max(0.001, pairs[len(pairs)/4]/math.Sqrt(float64(len(all))))
	kept := thin(all, cluster)
	var nearest []float64
	for _, p := range sample(kept, 512) {
		least := math.Inf(1)
		for _, q := range kept {
			if d := p.squaredTo(q); d > 0 && d < least {
				least = d
			}
		}
		nearest = append(nearest, math.Sqrt(least))
	}
	slices.Sort(nearest)
	width := pairs[len(pairs)-1]
	reach := min(3.5*nearest[(len(nearest)-1)*3/4], 0.6*width, maxKM)
	if width < minKM && width > samePlaceKM { // a plot or a town
		return math.Ceil(1000*max(reach, width*width/minKM)) / 1000
	}
	return max(minKM, math.Round(reach))
}

// sample returns at most n items, evenly spread, the first and last among them.
func sample(all []position, n int) []position {
	if len(all) <= n {
		return all
	}
	some := make([]position, n)
	for i := range some {
		some[i] = all[i*(len(all)-1)/(n-1)]
	}
	return some
}

// thin drops each position that is within km of one already kept.
func thin(all []position, km float64) (kept []position) {
	cubes := map[[3]int][]position{}
	for _, p := range all {
		var home [3]int
		for k := range home {
			home[k] = int(math.Floor(p[k] / km))
		}
		crowded := false
		for n := 0; n < 27 && !crowded; n++ {
			near := cubes[[3]int{home[0] + n%3 - 1, home[1] + n/3%3 - 1, home[2] + n/9 - 1}]
			crowded = slices.ContainsFunc(near, func(q position) bool { return p.squaredTo(q) < km*km })
		}
		if !crowded {
			cubes[home] = append(cubes[home], p)
			kept = append(kept, p)
		}
	}
	return kept
}
