package rain

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/network"
)

// A station's neighbours are the nearest few that can share its weather.
const (
	neighbourCount = 8
	neighbourKM    = 150
)

// space measures between stations. Planar units are taken as km, but set no
// limit on the distance to a neighbour.
type space struct{ planar bool }

func (s space) km(a, b orb.Point) float64 {
	if s.planar {
		return planar.Distance(a, b)
	}
	return geo.Distance(a, b)
}

// link gives each chosen gauge its neighbours among the chosen. It searches north
// and south of each only until latitude alone puts the rest too far.
func (s space) link(gauges []*gauge, chosen func(*gauge) bool) {
	sorted := network.Where(gauges, chosen)
	slices.SortStableFunc(sorted, func(a, b *gauge) int { return cmp.Compare(a.At[1], b.At[1]) })
	kmPerY, limit := s.km(orb.Point{}, orb.Point{0, 1}), float64(neighbourKM)
	if s.planar {
		limit = math.Inf(1)
	}
	for i, g := range sorted {
		g.neighbours = nil
		var distances []float64
		reach := limit
		for step, searching := 1, true; searching; step++ {
			searching = false
			for _, j := range [2]int{i - step, i + step} {
				if j < 0 || j >= len(sorted) || math.Abs(sorted[j].At[1]-g.At[1])*kmPerY >= reach {
					continue
				}
				searching = true
				if km := s.km(g.At, sorted[j].At); km < reach {
					at, _ := slices.BinarySearch(distances, km)
					distances, g.neighbours = slices.Insert(distances, at, km), slices.Insert(g.neighbours, at, sorted[j])
					if len(distances) >= neighbourCount {
						distances, g.neighbours = distances[:neighbourCount], g.neighbours[:neighbourCount]
						reach = distances[neighbourCount-1]
					}
				}
			}
		}
	}
}
