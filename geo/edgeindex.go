package geo

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// edgeIndex answers questions on the union of oriented polygons, by the winding
// number of their edges, which it keeps in thin bands of y.
type edgeIndex struct {
	bands divisions
	start []int32 // band i is edges[start[i]:start[i+1]]
	edges []edge
}

type edge struct {
	x0, y0, x1, y1 float64 // y0 <= y1
	winding        int32
	polygon        int32
}

// spans counts a vertex with the edge above it only.
func (e *edge) spans(y float64) bool { return e.y0 <= y && y < e.y1 }

func (e *edge) xAt(y float64) float64 { return e.x0 + (e.x1-e.x0)*(y-e.y0)/(e.y1-e.y0) }

// divisions cuts an interval into equal parts.
type divisions struct {
	origin, perUnit float64
	count           int
}

func divide(from, to float64, count int) divisions {
	return divisions{from, float64(count) / (to - from), count}
}

// find returns the part that holds v, or the nearest. It never falls as v grows.
func (d divisions) find(v float64) int {
	f := (v - d.origin) * d.perUnit
	if f >= float64(d.count) {
		return d.count - 1
	} else if f > 0 {
		return int(f)
	}
	return 0
}

func (d divisions) edge(i int) float64 { return d.origin + float64(i)/d.perUnit }

func eachEdge(polygons orb.MultiPolygon, visit func(edge)) {
	for owner, polygon := range polygons {
		for _, ring := range polygon {
			for i := 1; i < len(ring); i++ {
				a, b, winding := ring[i-1], ring[i], int32(-1)
				if a[1] > b[1] {
					a, b, winding = b, a, 1
				}
				visit(edge{a[0], a[1], b[0], b[1], winding, int32(owner)})
			}
		}
	}
}

func newEdgeIndex(polygons orb.MultiPolygon) *edgeIndex {
	count, climb, south, north := 0, 0.0, math.Inf(1), math.Inf(-1)
	eachEdge(polygons, func(e edge) {
		count, climb, south, north = count+1, climb+e.y1-e.y0, min(south, e.y0), max(north, e.y1)
	})
	// Bands as tall as the mean edge list each edge about twice.
	bands := 1
	if climb > 0 && finite(climb) {
		bands = 1 + int(float64(count)*min(1, (north-south)/climb))
	}
	x := &edgeIndex{bands: divide(south, north, bands), start: make([]int32, bands+1)}
	eachEdge(polygons, func(e edge) {
		for i, last := x.bands.find(e.y0), x.bands.find(e.y1); i <= last; i++ {
			x.start[i]++
		}
	})
	for i := range bands {
		x.start[i+1] += x.start[i]
	}
	x.edges = make([]edge, x.start[bands])
	eachEdge(polygons, func(e edge) {
		for i, last := x.bands.find(e.y0), x.bands.find(e.y1); i <= last; i++ {
			x.start[i]--
			x.edges[x.start[i]] = e
		}
	})
	return x
}

// between returns all edges that reach y from south to north, some twice, and a few more.
func (x *edgeIndex) between(south, north float64) []edge {
	return x.edges[x.start[x.bands.find(south)]:x.start[x.bands.find(north)+1]]
}

func (x *edgeIndex) contains(p orb.Point) bool {
	var winding int32
	edges := x.between(p[1], p[1])
	for i := range edges {
		if e := &edges[i]; e.spans(p[1]) && e.xAt(p[1]) <= p[0] {
			winding += e.winding
		}
	}
	return winding != 0
}

// polygonWestOf returns the owner of the first edge due west of p.
func (x *edgeIndex) polygonWestOf(p orb.Point) (polygon int32) {
	nearest := math.Inf(-1)
	for _, e := range x.between(p[1], p[1]) {
		if at := e.xAt(p[1]); e.spans(p[1]) && nearest < at && at <= p[0] {
			nearest, polygon = at, e.polygon
		}
	}
	return polygon
}

func (x *edgeIndex) cover(b orb.Bound) coverage {
	edges := x.between(b.Min[1], b.Max[1])
	for i := range edges {
		e := &edges[i]
		if e.x0 < b.Min[0] && e.x1 < b.Min[0] || e.x0 > b.Max[0] && e.x1 > b.Max[0] || e.y1 < b.Min[1] || e.y0 > b.Max[1] {
			continue
		}
		if e.y0 == e.y1 {
			return partly
		}
		from, to := e.xAt(max(e.y0, b.Min[1])), e.xAt(min(e.y1, b.Max[1]))
		if max(from, to) >= b.Min[0] && min(from, to) <= b.Max[0] {
			return partly
		}
	}
	if x.contains(b.Center()) {
		return wholly
	}
	return nowhere
}

func (x *edgeIndex) scanner(cols columns) func(y float64, row bitRow) {
	var crossings []int // the first column at or east of each, doubled, plus 1 for a rise in winding
	return func(y float64, row bitRow) {
		crossings = crossings[:0]
		edges := x.between(y, y)
		for i := range edges {
			if e := &edges[i]; e.spans(y) {
				crossings = append(crossings, cols.search(e.xAt(y))<<1|int(e.winding+1)>>1)
			}
		}
		slices.Sort(crossings)
		winding, from := 0, 0
		for _, c := range crossings {
			if winding != 0 {
				row.set(from, c>>1)
			}
			winding, from = winding+c&1*2-1, c>>1
		}
	}
}
