package geo

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/note"
)

const (
	evenRows     = 512       // every scan has these, beside those between vertices
	measuredRows = 2048      // of those between vertices, the most that a footprint keeps
	maxCrossings = 4_000_000 // of edges and rows, which bounds the work of a scan
	hairline     = 1e-9      // degrees: a narrower span is rounding
)

// rows cuts a range of latitudes into bands, each scanned along its middle. Edges are
// straight, so the scan of a band that holds no vertex gives its exact area.
type rows struct{ limits, middles []float64 }

// newRows takes up to most of the sorted latitudes of vertices as limits.
func newRows(latitudes []float64, most int) (r rows) {
	south, north := latitudes[0], latitudes[len(latitudes)-1]
	for i := range evenRows {
		r.limits = append(r.limits, lerp(south, north, float64(i)/evenRows))
	}
	for i := 0; i < len(latitudes); i += 1 + len(latitudes)/(most+1) {
		r.limits = append(r.limits, latitudes[i])
	}
	r.limits = append(r.limits, north)
	slices.Sort(r.limits)
	r.limits = slices.Compact(r.limits)
	for i := 1; i < len(r.limits); i++ {
		r.middles = append(r.middles, (r.limits[i-1]+r.limits[i])/2)
	}
	return r
}

// met returns the range of the rows that an edge spans.
func (r rows) met(e *edge) (from, to int) {
	from, _ = slices.BinarySearch(r.middles, e.y0)
	to, _ = slices.BinarySearch(r.middles, e.y1)
	return from, to
}

// affordableRows thins the rows between vertices until a scan is within maxCrossings.
func affordableRows(edges []edge, latitudes []float64, most int) (rows, error) {
	for ; ; most /= 2 {
		r, crossings := newRows(latitudes, most), 0
		for i := range edges {
			from, to := r.met(&edges[i])
			crossings += to - from
		}
		if crossings <= maxCrossings {
			return r, nil
		} else if most < evenRows {
			return r, note.Errorf("the outline doubles back thousands of times; simplify it, or check the order of its vertices")
		}
	}
}

// crossing is where an edge meets a row.
type crossing struct {
	x float64
	*edge
}

// scan visits each row with its crossings, from west to east. The edges are sorted by y0.
func (r rows) scan(edges []edge, visit func(row int, crossings []crossing)) {
	var active []crossing
	for row, y := range r.middles {
		for ; len(edges) > 0 && edges[0].y0 <= y; edges = edges[1:] {
			active = append(active, crossing{edge: &edges[0]})
		}
		active = slices.DeleteFunc(active, func(c crossing) bool { return !c.spans(y) })
		for i := range active {
			active[i].x = active[i].xAt(y)
		}
		slices.SortFunc(active, func(a, b crossing) int { return compare(a.x, b.x) })
		visit(row, active)
	}
}

// checkWinding refuses a polygon whose rings cross. A valid one winds once around its
// inside and never around the rest, whereas three winding numbers meet at a crossing.
// Rings may touch, and different polygons may overlap.
func (r rows) checkWinding(edges []edge, polygons int) error {
	var fault, near orb.Point
	var found, exact bool
	winding, last := make([]int32, polygons), make([]crossing, polygons)
	r.scan(edges, func(row int, crossings []crossing) {
		for _, c := range crossings {
			w, before := winding[c.polygon], last[c.polygon]
			if (w < 0 || w > 1) && c.x-before.x > hairline {
				found, near = true, orb.Point{(before.x + c.x) / 2, r.middles[row]}
			}
			if before.edge != nil && !exact { // edges are neighbours in the rows beside their crossing
				fault, exact = before.meets(c.edge)
			}
			winding[c.polygon], last[c.polygon] = winding[c.polygon]+c.winding, c
		}
	})
	if !found {
		return nil
	}
	if exact {
		return note.Errorf("the outline crosses itself at lon %.5f, lat %.5f; redraw it there", wrapLon(fault[0], 0), fault[1])
	}
	return note.Errorf("the outline crosses itself, or has a hole outside it, near lon %.5f, lat %.5f; redraw it there", wrapLon(near[0], 0), near[1])
}

// meets returns the point, if any, where two sloping edges pass through each other.
func (e *edge) meets(other *edge) (orb.Point, bool) {
	south, north := max(e.y0, other.y0), min(e.y1, other.y1)
	below, above := e.xAt(south)-other.xAt(south), e.xAt(north)-other.xAt(north)
	if south >= north || below*above >= 0 || min(math.Abs(below), math.Abs(above)) < hairline {
		return orb.Point{}, false
	}
	y := lerp(south, north, below/(below-above))
	return orb.Point{e.xAt(y), y}, true
}
