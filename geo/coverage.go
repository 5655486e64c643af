package geo

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/quadtree"
	"github.com/paulmach/orb/simplify"
)

// SimplifyCoverage thins the outlines of shapes by Douglas-Peucker, with a tolerance in
// the units of their coordinates. A border whose vertices neighbours share is thinned
// once, so they still meet exactly, and vertices are kept where borders would otherwise
// cross. Islands and holes smaller than tolerance² that touch nothing are dropped, but
// never a shape's largest part. The result is in the same order and shares no memory
// with shapes; a tolerance that is not positive gives a copy.
func SimplifyCoverage(shapes []orb.MultiPolygon, tolerance float64) []orb.MultiPolygon {
	out := make([]orb.MultiPolygon, len(shapes))
	for i, shape := range shapes {
		out[i] = shape.Clone()
	}
	if !(tolerance > 0) {
		return out
	}
	c := coverageArcs{corners: map[orb.Point]corner{}, byEdge: map[[2]orb.Point]*borderArc{}, bound: emptyBound()}
	eachRing(out, c.visit)
	c.dropSpecks(out, tolerance*tolerance)
	var rings [][]arcUse
	eachRing(out, func(ring *orb.Ring) { rings = append(rings, c.split(*ring)) })
	c.thin(tolerance)
	eachRing(out, func(ring *orb.Ring) { *ring, rings = joinArcs(rings[0]), rings[1:] })
	return out
}

// eachRing visits the rings that have three corners or more and finite coordinates.
func eachRing(shapes []orb.MultiPolygon, visit func(*orb.Ring)) {
	for _, shape := range shapes {
		for _, polygon := range shape {
			for i, ring := range polygon {
				ring = slices.Compact(ring)
				if len(ring) > 0 && ring[0] != ring[len(ring)-1] && finitePoint(ring[0]) {
					ring = append(ring, ring[0])
				}
				if polygon[i] = ring; len(ring) > 3 && !slices.ContainsFunc(ring, func(p orb.Point) bool { return !finitePoint(p) }) {
					visit(&polygon[i])
				}
			}
		}
	}
}

// coverageArcs holds the borders of a set of shapes, each once.
type coverageArcs struct {
	corners map[orb.Point]corner
	arcs    []*borderArc
	byEdge  map[[2]orb.Point]*borderArc // by first edge
	bound   orb.Bound
}

type corner struct {
	neighbours       [2]orb.Point
	shared, junction bool // rings pass it again; they part there
}

// borderArc runs from junction to junction, or around a ring that has none.
type borderArc struct {
	points []orb.Point
	kept   []bool
}

type arcUse struct {
	*borderArc
	reversed bool
}

func comparePoints(a, b orb.Point) int { return cmp.Or(compare(a[0], b[0]), compare(a[1], b[1])) }

func sortedPair(a, b orb.Point) [2]orb.Point {
	if comparePoints(a, b) > 0 {
		a, b = b, a
	}
	return [2]orb.Point{a, b}
}

func (c *coverageArcs) visit(ring *orb.Ring) {
	r, n := *ring, len(*ring)-1
	for i, p := range r[:n] {
		pair := sortedPair(r[(i+n-1)%n], r[i+1])
		old, seen := c.corners[p]
		c.corners[p] = corner{pair, seen, old.junction || seen && old.neighbours != pair || pair[0] == pair[1]}
		c.bound = grow(c.bound, p)
	}
}

func (c *coverageArcs) dropSpecks(shapes []orb.MultiPolygon, minArea float64) {
	matters := func(r orb.Ring) bool {
		return math.Abs(signedArea(r)) >= minArea || slices.ContainsFunc(r, func(p orb.Point) bool { return c.corners[p].shared })
	}
	shells := quadtree.New(c.bound)
	for i, shape := range shapes {
		if shape = slices.DeleteFunc(shape, func(p orb.Polygon) bool { return len(p) == 0 || len(p[0]) == 0 }); len(shape) > 0 {
			largest := slices.MaxFunc(shape, func(a, b orb.Polygon) int {
				return cmp.Compare(math.Abs(signedArea(a[0])), math.Abs(signedArea(b[0])))
			})
			shape = slices.DeleteFunc(shape, func(p orb.Polygon) bool { return &p[0] != &largest[0] && !slices.ContainsFunc(p, matters) })
		}
		for _, p := range shape {
			_ = shells.Add(p[0][0]) // outside the bound only if the ring is degenerate
		}
		shapes[i] = shape
	}
	for _, shape := range shapes {
		for i, p := range shape {
			holes := slices.DeleteFunc(p[1:], func(r orb.Ring) bool { return !matters(r) && len(shells.InBound(nil, r.Bound())) == 0 })
			shape[i] = p[:1+len(holes)]
		}
	}
}

// split cuts a closed ring at its junctions.
func (c *coverageArcs) split(ring orb.Ring) (uses []arcUse) {
	isJunction := func(p orb.Point) bool { return c.corners[p].junction }
	start := slices.IndexFunc(ring, isJunction)
	if start < 0 { // an enclave and the hole around it must start alike
		start = slices.Index(ring, slices.MinFunc(ring, comparePoints))
	}
	ring = slices.Concat(ring[start:], ring[1:start+1])
	for from, to := 0, 1; to < len(ring); to++ {
		if to < len(ring)-1 && !isJunction(ring[to]) {
			continue
		}
		first := [2]orb.Point{ring[from], ring[from+1]}
		reversed := cmp.Or(comparePoints(ring[to], first[0]), comparePoints(ring[to-1], first[1])) < 0
		if reversed {
			first = [2]orb.Point{ring[to], ring[to-1]}
		}
		arc := c.byEdge[first]
		if arc == nil {
			arc = &borderArc{slices.Clone(ring[from : to+1]), make([]bool, to+1-from)}
			if reversed {
				slices.Reverse(arc.points)
			}
			c.byEdge[first], c.arcs = arc, append(c.arcs, arc)
		}
		uses, from = append(uses, arcUse{arc, reversed}), to
	}
	return uses
}

func joinArcs(uses []arcUse) (ring orb.Ring) {
	for _, use := range uses {
		last := len(use.points) - 1
		for i := range last {
			if use.reversed {
				i = last - i
			}
			if use.kept[i] {
				ring = append(ring, use.points[i])
			}
		}
	}
	return append(ring, ring[0])
}

// shortcut is a stretch of an arc that one segment stands for.
type shortcut borderArc

// thin simplifies each arc, then restores vertices until no shortcut passes over a kept
// vertex or lies on another, which preserves topology (Saalfeld, 1999).
func (c *coverageArcs) thin(tolerance float64) {
	vertices := quadtree.New(c.bound)
	segments := map[[2]orb.Point]int{}
	var shortcuts []shortcut
	add := func(s shortcut) {
		last := len(s.points) - 1
		s.kept[0], s.kept[last] = true, true
		if segments[sortedPair(s.points[0], s.points[last])]++; last > 1 {
			shortcuts = append(shortcuts, s)
		}
	}
	for _, arc := range c.arcs {
		from := 0
		thinned := simplify.DouglasPeucker(tolerance).LineString(slices.Clone(arc.points))
		for _, p := range thinned[1:] {
			to := from + 1 + slices.Index(arc.points[from+1:], p)
			add(shortcut{arc.points[from : to+1], arc.kept[from : to+1]})
			from = to
		}
		for _, p := range thinned {
			_ = vertices.Add(p) // within the bound
		}
	}
	for changed := true; changed; {
		pending := shortcuts
		shortcuts, changed = nil, false
		for _, s := range pending {
			a, b := s.points[0], s.points[len(s.points)-1]
			far, distance := s.farthest()
			if a != b && distance <= tolerance && segments[sortedPair(a, b)] == 1 && !s.passesOver(vertices, distance) {
				shortcuts = append(shortcuts, s)
				continue
			}
			segments[sortedPair(a, b)]--
			add(shortcut{s.points[:far+1], s.kept[:far+1]})
			add(shortcut{s.points[far:], s.kept[far:]})
			_ = vertices.Add(s.points[far])
			changed = true
		}
	}
}

// farthest finds the inner vertex that strays most from the segment.
func (s shortcut) farthest() (index int, distance float64) {
	last := len(s.points) - 1
	index = last / 2
	for i := 1; i < last; i++ {
		if d := planar.DistanceFromSegmentSquared(s.points[0], s.points[last], s.points[i]); d > distance {
			index, distance = i, d
		}
	}
	return index, math.Sqrt(distance)
}

// passesOver reports whether a vertex lies between the stretch and its segment, which are within reach of each other.
func (s shortcut) passesOver(vertices *quadtree.Quadtree, reach float64) bool {
	a, b := s.points[0], s.points[len(s.points)-1]
	return slices.ContainsFunc(vertices.InBound(nil, orb.LineString(s.points).Bound()), func(v orb.Pointer) bool {
		p := v.Point()
		return p != a && p != b && planar.DistanceFromSegment(a, b, p) <= reach && planar.RingContains(s.points, p)
	})
}
