package geo

import (
	"slices"

	"github.com/paulmach/orb"
)

// signedArea is positive for a closed ring that runs counter-clockwise.
func signedArea(r orb.Ring) float64 {
	var sum float64
	for i := 2; i < len(r); i++ {
		sum += (r[i-1][0]-r[0][0])*(r[i][1]-r[0][1]) - (r[i][0]-r[0][0])*(r[i-1][1]-r[0][1])
	}
	return sum / 2
}

// orient closes p's rings and winds them as RFC 7946 asks, with the inside on the
// left. It works in place.
func orient(p orb.Polygon) orb.Polygon {
	for i, ring := range p {
		if len(ring) == 0 {
			continue
		}
		if ring[0] != ring[len(ring)-1] {
			p[i] = append(ring, ring[0])
		}
		if (signedArea(p[i]) < 0) == (i == 0) {
			p[i].Reverse()
		}
	}
	return p
}

// shiftLon moves points east, in place.
func shiftLon(points []orb.Point, degrees float64) {
	for i := range points {
		points[i][0] += degrees
	}
}

// cutToBound returns the parts of oriented polygons that lie in b. Unlike orb's clip,
// it leaves separate parts unjoined, so valid polygons stay valid.
func cutToBound(polygons orb.MultiPolygon, b orb.Bound) orb.MultiPolygon {
	for _, half := range []halfPlane{{0, b.Min[0], 1}, {0, b.Max[0], -1}, {1, b.Min[1], 1}, {1, b.Max[1], -1}} {
		var kept orb.MultiPolygon
		for _, p := range polygons {
			kept = append(kept, half.cut(p)...)
		}
		polygons = kept
	}
	return polygons
}

// halfPlane holds the points whose coordinate on axis is above (side 1) or below (-1) limit.
type halfPlane struct {
	axis        int
	limit, side float64
}

func (h halfPlane) depth(p orb.Point) float64 { return (p[h.axis] - h.limit) * h.side }

// meet returns where the edge from a point inside to one that is not reaches the limit.
func (h halfPlane) meet(in, out orb.Point) (p orb.Point) {
	p[h.axis] = h.limit
	p[1-h.axis] = lerp(in[1-h.axis], out[1-h.axis], (h.limit-in[h.axis])/(out[h.axis]-in[h.axis]))
	return p
}

func (h halfPlane) cut(p orb.Polygon) orb.MultiPolygon {
	var chains []orb.LineString
	var holes []orb.Ring
	for i, ring := range p {
		start, beyond, touching := 0, 0, 0
		for k := 1; k < len(ring); k++ {
			if d := h.depth(ring[k]); d < 0 {
				start, beyond = k, beyond+1
			} else if d == 0 {
				start, touching = k, touching+1
			}
		}
		switch whole := beyond == 0 && touching <= 1; {
		case whole && i == 0:
			return orb.MultiPolygon{p}
		case whole:
			holes = append(holes, ring)
		default:
			chains = append(chains, h.chains(ring, start)...)
		}
	}
	return assignHoles(h.join(chains), holes)
}

// chains returns the stretches of a closed ring that are inside; ring[start] is not.
func (h halfPlane) chains(ring orb.Ring, start int) (chains []orb.LineString) {
	var chain orb.LineString
	n := len(ring) - 1
	for k := range n {
		a, b := ring[(start+k)%n], ring[(start+k)%n+1]
		switch fromInside, toInside := h.depth(a) > 0, h.depth(b) > 0; {
		case fromInside && toInside:
			chain = append(chain, b)
		case toInside:
			chain = orb.LineString{h.meet(b, a), b}
		case fromInside:
			chains = append(chains, append(chain, h.meet(a, b)))
		}
	}
	return chains
}

// join closes chains along the limit, where the k-th end leads to the k-th start.
func (h halfPlane) join(chains []orb.LineString) (shells orb.MultiPolygon) {
	along := 1 - h.axis
	slices.SortFunc(chains, func(a, b orb.LineString) int { return compare(a[0][along], b[0][along]) })
	byEnd, next := make([]int, len(chains)), make([]int, len(chains))
	for i := range byEnd {
		byEnd[i] = i
	}
	end := func(i int) float64 { return chains[i][len(chains[i])-1][along] }
	slices.SortFunc(byEnd, func(a, b int) int { return compare(end(a), end(b)) })
	for k, i := range byEnd {
		next[i] = k
	}
	for first := range chains {
		var ring orb.Ring
		for i := first; chains[i] != nil; i = next[i] {
			ring = append(ring, chains[i]...)
			chains[i] = nil
		}
		if len(ring) > 2 {
			if ring = slices.Compact(append(ring, ring[0])); len(ring) > 3 {
				shells = append(shells, orb.Polygon{ring})
			}
		}
	}
	return shells
}

// assignHoles gives each hole to the one of several disjoint shells that holds it.
func assignHoles(shells orb.MultiPolygon, holes []orb.Ring) orb.MultiPolygon {
	if len(shells) == 0 || len(holes) == 0 {
		return shells
	}
	index := newEdgeIndex(shells)
	for _, hole := range holes {
		if len(hole) > 3 {
			// A vertex may touch the shell; the middle of an edge cannot.
			owner := index.polygonWestOf(orb.Point{(hole[0][0] + hole[1][0]) / 2, (hole[0][1] + hole[1][1]) / 2})
			shells[owner] = append(shells[owner], hole)
		}
	}
	return shells
}
