package geo

import (
	"math"
	"slices"
	"sort"

	"github.com/paulmach/orb"
)

// clearance, as a share of a cell, keeps contours off the nodes and off each other
// where a value equals a level. So all rings are simple and disjoint.
const clearance = 1.0 / 1024

// mesh is the outcome of marching squares: directed links that bound each band, with
// the band on their left. Band k lies between levels k-1 and k.
//
// The squares join cell centres. Beside no-data and the raster's edge, a square is
// trimmed to the cells that have data, whose values run flat to their rim.
// Coordinates are in half cells, east and north of the north-west corner, so that
// centres are odd.
type mesh struct {
	levels   []float64
	vertices []vertex
	open     map[[2]nodeID]int32 // the first crossing of each side that awaits its second face
	rim      map[nodeID]int32
}

// vertex is a level's crossing of a side, or a node on the rim, which lies in band level+1.
type vertex struct {
	at           orb.Point
	level        int32
	above, below int32 // the next vertex around the bands above and below the level; -1 for none
	onRim        bool
	startsLine   bool
}

type nodeID struct{ x, y, twin int32 }

type node struct {
	id    nodeID
	at    orb.Point
	value float64
	band  int32 // -1 for no data
}

func (n *node) isCentre() bool { return n.id.x&n.id.y&1 == 1 }

func march(r Raster, levels []float64) *mesh {
	levels = slices.DeleteFunc(slices.Clone(levels), func(v float64) bool { return !finite(v) })
	slices.Sort(levels)
	m := &mesh{levels: slices.Compact(levels), open: map[[2]nodeID]int32{}, rim: map[nodeID]int32{}}
	cols, rows := r.Grid.Cols, r.Grid.Rows
	if cols < 1 || rows < 1 || len(r.Values) < cols*rows {
		return m
	}
	// The bands of two rows of cells, with no data all around.
	upper, lower := slices.Repeat([]int32{-1}, cols+2), slices.Repeat([]int32{-1}, cols+2)
	centre := func(col, row int, band int32) node {
		n := newNode(int32(2*col+1), int32(-2*row-1), math.NaN(), band)
		if band >= 0 {
			n.value = float64(r.Values[row*cols+col])
		}
		return n
	}
	for row := 0; row <= rows; row++ {
		upper, lower = lower, upper
		for col := range cols {
			if lower[col+1] = -1; row < rows {
				lower[col+1] = m.band(float64(r.Values[row*cols+col]))
			}
		}
		for col := 0; col <= cols; col++ {
			if sw, se, ne, nw := lower[col], lower[col+1], upper[col+1], upper[col]; sw != se || se != ne || ne != nw {
				m.square([4]node{centre(col-1, row, sw), centre(col, row, se), centre(col, row-1, ne), centre(col-1, row-1, nw)})
			}
		}
	}
	return m
}

func newNode(x, y int32, value float64, band int32) node {
	return node{nodeID{x: x, y: y}, orb.Point{float64(x), float64(y)}, value, band}
}

func (m *mesh) band(v float64) int32 {
	if !finite(v) {
		return -1
	}
	return int32(sort.Search(len(m.levels), func(i int) bool { return m.levels[i] > v }))
}

// square cuts four centres, counter-clockwise, into convex faces that have data.
func (m *mesh) square(n [4]node) {
	if min(n[0].band, n[1].band, n[2].band, n[3].band) >= 0 {
		m.face(n)
		return
	}
	halfway := func(from, to node) node {
		return newNode((from.id.x+to.id.x)/2, (from.id.y+to.id.y)/2, from.value, from.band)
	}
	for i, a := range n {
		b, c, d := n[(i+1)%4], n[(i+2)%4], n[(i+3)%4]
		if a.band < 0 || d.band >= 0 {
			continue // a must begin a run of corners with data
		}
		middle := halfway(a, c)
		switch {
		case b.band < 0:
			if c.band >= 0 { // two cells touch at a corner: part them
				middle.id.twin = int32(i)
				middle.at = orb.Point{lerp(middle.at[0], a.at[0], clearance), lerp(middle.at[1], a.at[1], clearance)}
			}
			m.face([4]node{a, halfway(a, b), middle, halfway(a, d)})
		case c.band < 0:
			m.face([4]node{a, b, halfway(b, c), halfway(a, d)})
		default:
			middle.value = (a.value + c.value) / 2
			middle.band = m.band(middle.value)
			m.face([4]node{a, b, middle, halfway(a, d)})
			m.face([4]node{b, c, halfway(c, d), middle})
		}
	}
}

// face links the crossings of a convex quadrilateral given counter-clockwise.
func (m *mesh) face(n [4]node) {
	var base [4]int32 // level k crosses side i at vertex base[i]+k
	for i := range n {
		a, b := &n[i], &n[(i+1)%4]
		onRim := !a.isCentre() && !b.isCentre()
		base[i] = m.crossings(a, b, onRim)
		if onRim {
			m.linkRim(a, b, base[i])
		}
	}
	mean := (n[0].value + n[1].value + n[2].value + n[3].value) / 4
	for k := min(n[0].band, n[1].band, n[2].band, n[3].band); k < max(n[0].band, n[1].band, n[2].band, n[3].band); k++ {
		high := func(i int) bool { return n[i%4].band > k }
		step := 1 // at a saddle, a high middle joins the high corners
		if mean < m.levels[k] {
			step = 3
		}
		for falling := range n {
			if !high(falling) || high(falling+1) {
				continue
			}
			rising := falling + step
			for high(rising) || !high(rising+1) {
				rising += step
			}
			from, to := base[falling]+k, base[rising%4]+k
			m.vertices[from].above, m.vertices[to].below = to, from
			m.vertices[from].startsLine = m.vertices[from].onRim
		}
	}
}

// crossings makes or finds the vertices on a side; level k's is at the result plus k.
func (m *mesh) crossings(a, b *node, onRim bool) int32 {
	if a.band == b.band {
		return 0
	} else if a.band > b.band {
		a, b = b, a
	}
	side := [2]nodeID{a.id, b.id}
	if base, ok := m.open[side]; ok {
		delete(m.open, side)
		return base
	}
	base := int32(len(m.vertices)) - a.band
	if !onRim {
		m.open[side] = base
	}
	for k := a.band; k < b.band; k++ {
		t := (m.levels[k] - a.value) / (b.value - a.value)
		// Leave room for this side's other crossings too, however close their levels.
		gap := min(clearance, 0.5/float64(b.band-a.band))
		t = max(gap*float64(k-a.band+1), min(t, 1-gap*float64(b.band-k)))
		at := orb.Point{lerp(a.at[0], b.at[0], t), lerp(a.at[1], b.at[1], t)}
		m.vertices = append(m.vertices, vertex{at: at, level: k, above: -1, below: -1, onRim: onRim})
	}
	return base
}

// linkRim gives each stretch of the rim from a to b to its band.
func (m *mesh) linkRim(a, b *node, base int32) {
	from, band := m.rimVertex(a), a.band
	for band != b.band {
		to, next := base+band, band+1
		if band > b.band {
			to, next = to-1, band-1
		}
		*m.vertices[from].link(band) = to
		from, band = to, next
	}
	to := m.rimVertex(b)
	*m.vertices[from].link(band) = to
}

func (m *mesh) rimVertex(n *node) int32 {
	i, ok := m.rim[n.id]
	if !ok {
		i = int32(len(m.vertices))
		m.rim[n.id] = i
		m.vertices = append(m.vertices, vertex{at: n.at, level: n.band - 1, above: -1, below: -1, onRim: true})
	}
	return i
}

func (v *vertex) link(band int32) *int32 {
	if band > v.level {
		return &v.above
	}
	return &v.below
}
