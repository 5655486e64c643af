package geo

import (
	"math"
	"slices"
	"sync"

	"github.com/paulmach/orb"
)

// MaskSpec says where a map has data: at points that meet every condition given.
type MaskSpec struct {
	Stations []orb.Point      `json:"stations,omitempty"`
	ReachKM  float64          `json:"reach_km,omitempty"` // if positive: within this distance of a station
	Land     bool             `json:"land,omitempty"`     // on land, or within 4 km of a station that is not
	ShoreKM  float64          `json:"shore_km,omitempty"` // with Land: this far out to sea counts as land
	Outline  orb.MultiPolygon `json:"outline,omitempty"`  // if any: in one of these, which may overlap
	Planar   bool             `json:"planar,omitempty"`   // not lon/lat: ReachKM is in coordinate units and Land is ignored
}

// Mask is a MaskSpec made ready for questions. It is safe for concurrent use.
// A nil *Mask holds everything.
type Mask struct {
	metric
	window orb.Bound // nothing outside it is in the mask; regions are valid only within it
	all    []region  // the mask is their intersection; none if it is empty
	bound  func() orb.Bound

	// The conditions, for Excludes.
	stations       []orb.Point
	reachKM        float64
	reach, outline region
	hasOutline     bool
}

// region is a set of points. Longitudes are within 180° of the middle of the mask's window.
type region interface {
	contains(orb.Point) bool
	// cover may say partly when unsure, but is otherwise exact.
	cover(orb.Bound) coverage
	// scanner returns a function that sets the bit of each column contained at y.
	scanner(columns) func(y float64, row bitRow)
}

// coverage is ordered so that min intersects and max unites.
type coverage uint8

const (
	nowhere coverage = iota
	partly
	wholly
)

type union struct{ a, b region }

func (u union) contains(p orb.Point) bool { return u.a.contains(p) || u.b.contains(p) }

func (u union) cover(b orb.Bound) coverage {
	if c := u.a.cover(b); c != wholly {
		return max(c, u.b.cover(b))
	}
	return wholly
}

func (u union) scanner(cols columns) func(float64, bitRow) {
	a, b := u.a.scanner(cols), u.b.scanner(cols)
	return func(y float64, row bitRow) { a(y, row); b(y, row) }
}

func world() orb.Bound { return orb.Bound{Min: orb.Point{-180, -90}, Max: orb.Point{180, 90}} }

// NewMask prepares a mask, keeping no reference to spec. A spec that sets no
// condition gives nil.
func NewMask(spec MaskSpec) *Mask {
	hasReach, hasLand := spec.ReachKM > 0 && finite(spec.ReachKM), spec.Land && !spec.Planar
	if !hasReach && !hasLand && len(spec.Outline) == 0 {
		return nil
	}
	m := &Mask{metric: metric{spec.Planar}, window: world()}
	stations := m.usable(spec.Stations)
	m.stations, m.hasOutline = stations, len(spec.Outline) > 0
	if hasReach {
		m.reachKM = spec.ReachKM
	}
	m.bound = sync.OnceValue(m.tighten)

	reach := spec.ReachKM
	if !m.planar {
		reach = min(reach/kmPerDegree, 180)
	}
	var outline orb.MultiPolygon
	for _, p := range spec.Outline {
		if len(p) > 0 && len(p[0]) > 2 && !slices.ContainsFunc(p, hasNonFinite) {
			outline = append(outline, orient(p.Clone()))
		}
	}
	if hasReach && len(stations) == 0 || len(spec.Outline) > 0 && len(outline) == 0 {
		return m
	}

	var boxes []orb.Bound
	for _, p := range outline {
		boxes = append(boxes, p.Bound())
	}
	if len(boxes) == 0 && hasReach {
		for _, p := range stations {
			boxes = append(boxes, m.discBound(p, reach))
		}
	}
	if len(boxes) > 0 {
		m.window = m.extent(boxes)
	}

	if hasReach {
		m.reach = newDiscIndex(m.metric, stations, reach, m.window)
		m.all = append(m.all, m.reach)
	}
	if len(outline) > 0 {
		m.outline = newEdgeIndex(m.repeat(outline))
		m.all = append(m.all, m.outline)
	}
	if hasLand {
		m.all = append(m.all, m.landAndShore(spec.ShoreKM))
	}
	return m
}

func hasNonFinite(r orb.Ring) bool {
	return slices.ContainsFunc(r, func(p orb.Point) bool { return !finitePoint(p) })
}

// usable returns the distinct points that are places, sorted.
func (m metric) usable(points []orb.Point) []orb.Point {
	points = slices.DeleteFunc(slices.Clone(points), func(p orb.Point) bool {
		return !finitePoint(p) || !m.planar && math.Abs(p[1]) > 90
	})
	slices.SortFunc(points, func(a, b orb.Point) int { return slices.Compare(a[:], b[:]) })
	return slices.Compact(points)
}

func (m metric) extent(boxes []orb.Bound) orb.Bound {
	if !m.planar {
		return extentOfBoxes(boxes)
	}
	all := emptyBound()
	for _, b := range boxes {
		all = grow(grow(all, b.Min), b.Max)
	}
	return all
}

// repeat places each polygon at every turn of longitude that meets the window.
func (m *Mask) repeat(polygons orb.MultiPolygon) (placed orb.MultiPolygon) {
	for _, p := range polygons {
		for _, shift := range m.turns(p.Bound(), m.window.Pad(1e-9)) {
			moved := p.Clone()
			for _, ring := range moved {
				shiftLon(ring, shift)
			}
			placed = append(placed, moved)
		}
	}
	return placed
}

// place brings a longitude into the half-open turn centred on the window.
func (m *Mask) place(p orb.Point) orb.Point {
	if !m.planar {
		centre := (m.window.Min[0] + m.window.Max[0]) / 2
		if p[0] = wrapLon(p[0], centre); p[0] == centre+180 {
			p[0] -= 360
		}
	}
	return p
}

func (m *Mask) inWindow(axis int, v float64) bool {
	return m.window.Min[axis] <= v && v <= m.window.Max[axis]
}

// Contains reports whether a lon/lat point, or a planar one, is in the mask.
func (m *Mask) Contains(lonlat orb.Point) bool {
	if m == nil {
		return true
	}
	p := m.place(lonlat)
	if len(m.all) == 0 || !m.inWindow(0, p[0]) || !m.inWindow(1, p[1]) {
		return false
	}
	for _, r := range m.all {
		if !r.contains(p) {
			return false
		}
	}
	return true
}

func (m *Mask) cover(b orb.Bound) coverage {
	if !m.planar {
		centre := (m.window.Min[0] + m.window.Max[0]) / 2
		shift := wrapLon(b.Min[0], centre) - b.Min[0]
		b.Min[0] += shift
		if b.Max[0] += shift; b.Max[0] >= centre+180 { // over the seam of the turn
			if b.Min[0] > m.window.Max[0] && b.Max[0]-360 < m.window.Min[0] {
				return nowhere
			}
			return partly
		}
	}
	return m.coverPlaced(b)
}

func (m *Mask) coverPlaced(b orb.Bound) coverage {
	if len(m.all) == 0 || !b.Intersects(m.window) {
		return nowhere
	}
	c := wholly
	if within := intersect(b, m.window); within != b {
		b, c = within, partly
	}
	for _, r := range m.all {
		if c = min(c, r.cover(b)); c == nowhere {
			break
		}
	}
	return c
}

func intersect(a, b orb.Bound) orb.Bound {
	return orb.Bound{
		Min: orb.Point{max(a.Min[0], b.Min[0]), max(a.Min[1], b.Min[1])},
		Max: orb.Point{min(a.Max[0], b.Max[0]), min(a.Max[1], b.Max[1])},
	}
}

// Bound returns a lon/lat or planar box that holds the mask with next to no margin.
// It is the zero box for an empty mask, and the world for a nil one.
func (m *Mask) Bound() orb.Bound {
	if m == nil {
		return world()
	}
	return m.bound()
}

// tighten searches a quadtree of the window, skipping what cannot widen the answer.
func (m *Mask) tighten() orb.Bound {
	const depth = 13 // leaves are 1/8192 of the window a side
	found := emptyBound()
	for _, p := range m.stations {
		if m.Contains(p) {
			found = grow(found, m.place(p))
		}
	}
	var search func(b orb.Bound, levels int)
	search = func(b orb.Bound, levels int) {
		if found.Contains(b.Min) && found.Contains(b.Max) {
			return
		}
		if c := m.coverPlaced(b); c == nowhere {
			return
		} else if c == wholly || levels == 0 {
			found = grow(grow(found, b.Min), b.Max)
			return
		}
		for _, corner := range [...]orb.Point{b.Min, b.Max, b.LeftTop(), b.RightBottom()} {
			search(grow(corner.Bound(), b.Center()), levels-1)
		}
	}
	search(m.window, depth)
	if found == emptyBound() {
		return orb.Bound{}
	} else if m.planar {
		return found
	}
	return wrapBound(found)
}
