package geo

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// Thiessen returns, for each lon/lat site, the share of the footprint that is nearer to it
// than to any other. Sites outside the footprint count too, and those at one place share
// equally. The shares sum to 1 unless no site is a place.
func (f *Footprint) Thiessen(sites []orb.Point) []float64 {
	// Over this many degrees a parallel is nearly straight, so it enters a site's convex cell once.
	const straight = 0.25
	var t thiessen
	sharing := map[orb.Point][]int{}
	for i, at := range sites {
		if inDegrees(at) {
			if sharing[at] = append(sharing[at], i); len(sharing[at]) == 1 {
				t = append(t, thiessenSite{at: at, xyz: geocentric(at)})
			}
		}
	}
	shares := make([]float64, len(sites))
	if t == nil {
		return shares
	}
	slices.SortStableFunc(t, func(a, b thiessenSite) int { return compare(a.xyz[2], b.xyz[2]) })
	for _, s := range f.strips {
		pieces, from := math.Ceil((s.east-s.west)/straight), t.probe(s.west, s.lat)
		for k := 1.0; k <= pieces; k++ {
			to := t.probe(lerp(s.west, s.east, k/pieces), s.lat)
			t.divide(s, from, to)
			from = to
		}
	}
	for _, site := range t {
		for _, i := range sharing[site.at] {
			shares[i] = site.km2 / f.AreaKM2 / float64(len(sharing[site.at]))
		}
	}
	return shares
}

// thiessen holds the sites from south to north.
type thiessen []thiessenSite

type thiessenSite struct {
	at  orb.Point
	xyz [3]float64
	km2 float64
}

// geocentric gives a place in km from the Earth's centre, where chords order as distances do.
func geocentric(at orb.Point) [3]float64 {
	sinLon, cosLon := math.Sincos(at[0] * radians)
	sinLat, cosLat := math.Sincos(at[1] * radians)
	n := equatorKM / math.Sqrt(1-squaredEccentricity*sinLat*sinLat)
	return [3]float64{n * cosLat * cosLon, n * cosLat * sinLon, n * (1 - squaredEccentricity) * sinLat}
}

func (s *thiessenSite) squaredChord(p [3]float64) float64 {
	x, y, z := s.xyz[0]-p[0], s.xyz[1]-p[1], s.xyz[2]-p[2]
	return x*x + y*y + z*z
}

// probe is a point of a strip and the site nearest to it.
type probe struct {
	lon     float64
	xyz     [3]float64
	nearest *thiessenSite
}

// probe searches north and then south, as far as a site could still be nearer.
func (t thiessen) probe(lon, lat float64) probe {
	p, least := probe{lon: lon, xyz: geocentric(orb.Point{lon, lat})}, math.Inf(1)
	start, _ := slices.BinarySearchFunc(t, p.xyz[2], func(s thiessenSite, z float64) int { return compare(s.xyz[2], z) })
	for _, way := range [2]struct{ from, step int }{{start, 1}, {start - 1, -1}} {
		for i := way.from; i >= 0 && i < len(t); i += way.step {
			if z := t[i].xyz[2] - p.xyz[2]; z*z >= least {
				break
			}
			if d := t[i].squaredChord(p.xyz); d < least {
				least, p.nearest = d, &t[i]
			}
		}
	}
	return p
}

// divide gives out the piece of a strip between two probes. It cuts the piece where their
// sites are equally near, and looks there for a third that is nearer.
func (t thiessen) divide(s strip, a, b probe) {
	cut := a.lon
	lead, lag := b.nearest.squaredChord(a.xyz)-a.nearest.squaredChord(a.xyz), a.nearest.squaredChord(b.xyz)-b.nearest.squaredChord(b.xyz)
	if lead+lag > 0 {
		cut = lerp(a.lon, b.lon, lead/(lead+lag))
		if third := t.probe(cut, s.lat); third.nearest != a.nearest && third.nearest != b.nearest && b.lon-a.lon > hairline {
			// Away from the ends, so that both parts are shorter even where sites tie.
			third = t.probe(lerp(a.lon, b.lon, min(max(lead/(lead+lag), 0.1), 0.9)), s.lat)
			t.divide(s, a, third)
			t.divide(s, third, b)
			return
		}
	}
	a.nearest.km2 += (cut - a.lon) * s.km2PerDegree
	b.nearest.km2 += (b.lon - cut) * s.km2PerDegree
}
