package field

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"
)

// Tile says that a square grid is one of the 2ᶻ × 2ᶻ parts of a map. Tiles share the far
// sums of the tiles above them, so a deep one pays only for the stations near it.
type Tile struct {
	Z, X, Y int
	// Locate gives the position of a point of the whole map, whose sides run from 0 to 1.
	// It must be the same function for every tile of one field.
	Locate func(x, y float64) [3]float64
}

func (t Tile) parent() Tile { return Tile{t.Z - 1, t.X / 2, t.Y / 2, t.Locate} }

// within locates points by their shares of the tile's side.
func (t Tile) within(x, y float64) [3]float64 {
	return t.Locate(math.Ldexp(float64(t.X)+x, -t.Z), math.Ldexp(float64(t.Y)+y, -t.Z))
}

// tileLevel returns what is known of the sums over a whole tile, with nodes from edge to edge.
// It depends on the tile alone, not on what was kept. The caller must not change it.
func (s *sum) tileLevel(w *workspace, t Tile) *level {
	key := tileKey{s.id, t.Z, t.X, t.Y}
	if l := tileLevels.get(key); l != nil {
		return l
	}
	l := new(level)
	if t.Z == 0 {
		s.begin(l)
		s.survey(&l.block, t.within)
	} else {
		parent := s.tileLevel(w, t.parent())
		// Counted in halves of the parent, the tile runs from 0 to 1 or from 1 to 2.
		half := func(i int) *stencil { return w.stencil.get(stencilKey{fine, fine, 3, i % 2, i%2 + 2}) }
		s.inherit(w, l, parent, half(t.X), half(t.Y), t.within)
		if len(parent.near) == 0 { // then this level costs less to make than to keep
			s.absorb(w, l)
			return l
		}
	}
	s.absorb(w, l)
	l.near = slices.Clone(l.near) // sheds the room that the far stations took
	tileLevels.put(key, l)
	return l
}

// startAtTile makes root the level of a tile's cells, whose centres lie half a cell inside its edges.
func (g *grid) startAtTile(w *workspace, root *level) {
	inset := w.stencil.get(stencilKey{fine, fine, 2*g.Cols + 1, 1, 2 * g.Cols})
	g.sum.inherit(w, root, g.sum.tileLevel(w, *g.Tile), inset, inset, g.within(root.rect))
}

// inherit makes child the part of parent that the stencils give.
func (s *sum) inherit(w *workspace, child, parent *level, across, down *stencil, within func(x, y float64) [3]float64) {
	if parent.resolved {
		child.interpolate(w, &parent.block, across, down)
	} else {
		s.survey(&child.block, within)
	}
	child.takeSums(w, parent, across, down)
}

// tileKey names a sum by number, so that the cache keeps no model alive.
type tileKey struct {
	sum     uint64
	z, x, y int
}

var sumIDs atomic.Uint64

// tileLevels serves all fields, so its memory does not grow with their number.
var tileLevels = levelCache{limit: 32 << 20}

// levelCache keeps the levels used lately: when the young half is full, the old half is dropped.
type levelCache struct {
	mu           sync.Mutex
	young, old   map[tileKey]*level
	bytes, limit int
}

func (c *levelCache) get(key tileKey) *level {
	c.mu.Lock()
	young, old := c.young[key], c.old[key]
	c.mu.Unlock()
	if young == nil && old != nil {
		c.put(key, old)
		return old
	}
	return young
}

func (c *levelCache) put(key tileKey, l *level) {
	const overhead = 1 << 10
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.young == nil || 2*c.bytes > c.limit {
		c.young, c.old, c.bytes = map[tileKey]*level{}, c.young, 0
	}
	c.young[key] = l
	c.bytes += 8*(len(l.xyz)+cap(l.far)) + 4*cap(l.near) + overhead
}
