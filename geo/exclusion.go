package geo

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// Exclusion is what keeps a point out of a mask.
type Exclusion int

// The exclusions, in the order in which they are tested.
const (
	Included Exclusion = iota
	OutsideOutline
	OutOfReach
	AtSea
)

// Excludes returns the first of the mask's conditions that a point fails.
func (m *Mask) Excludes(lonlat orb.Point) Exclusion {
	if m.Contains(lonlat) {
		return Included
	}
	p := m.place(lonlat)
	fails := func(r region) bool { return r == nil || !m.inWindow(0, p[0]) || !m.inWindow(1, p[1]) || !r.contains(p) }
	switch {
	case m.hasOutline && fails(m.outline):
		return OutsideOutline
	case m.reachKM > 0 && fails(m.reach):
		return OutOfReach
	}
	return AtSea
}

// Reach returns how far a point is from the nearest station, and how far the mask reaches from one, or 0 if it has no limit.
// Both are km, or coordinate units for a planar mask.
func (m *Mask) Reach(lonlat orb.Point) (nearest, limit float64) {
	distance, nearest := Distance, math.Inf(1)
	if m == nil {
		return nearest, 0
	} else if m.planar {
		distance = planar.Distance
	}
	for _, s := range m.stations {
		nearest = min(nearest, distance(s, lonlat))
	}
	return nearest, m.reachKM
}
