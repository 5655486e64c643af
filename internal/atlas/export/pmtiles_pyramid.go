package export

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/maptile"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/internal/atlas/layer"
	"github.com/isoyeta/isoyeta/internal/note"
)

const (
	// maxTiles bounds the index, which takes some 100 bytes a tile in memory.
	maxTiles = 2_000_000
	// By default an archive goes this many zooms past the one that shows it whole:
	// 8,000 to 16,000 pixels across.
	usualDepth  = 4
	mercatorTop = 85.0511 // degrees north
	// dotReach is how far a dot or a vector buffer reaches into the next tile, in tiles.
	dotReach = 1.0 / 32
)

// pyramid says which tiles an archive may hold.
type pyramid struct {
	bounds           orb.Bound
	minZoom, maxZoom maptile.Zoom
	reach            float64     // past the bounds, in tiles
	content          []orb.Bound // there is nothing to draw outside these
}

func zoomOf(b orb.Bound) int { return max(0, (&layer.Layer{Bounds: b}).Zoom()) }

func (r Request) pyramid() (p pyramid, err error) {
	l := r.View.Layer
	p.bounds, p.reach = l.Bounds, dotReach
	if r.Grid.Bounds != "" {
		if p.bounds, err = layer.ParseBounds("bounds", r.Grid.Bounds, geo.LonLat()); err != nil {
			return p, err
		}
		if !meets(p.bounds, l.Bounds) {
			return p, note.Refusef("bounds", "the box lies outside the data of %s", l.ID)
		}
		p.reach = 0
	}
	p.bounds.Min[1], p.bounds.Max[1] = max(p.bounds.Min[1], -mercatorTop), min(p.bounds.Max[1], mercatorTop)
	if p.bounds.Min[1] >= p.bounds.Max[1] {
		return p, note.Refusef("bounds", "web maps end at 85° north and south")
	}
	p.maxZoom = maptile.Zoom(zoomOf(p.bounds) + usualDepth)
	if r.Zoom != "" {
		if p.minZoom, p.maxZoom, err = parseZooms(r.Zoom); err != nil {
			return p, err
		}
	}
	if count := p.count(); count > maxTiles {
		return p, note.Refusef("zoom", "%.0f tiles is over the limit of %d; ask for a lower zoom or smaller bounds", count, maxTiles)
	}
	if r.Shape == Features || !l.HasValues() {
		for _, f := range r.View.Features().Features {
			p.content = append(p.content, f.Geometry.Bound())
		}
	} else {
		p.content = []orb.Bound{l.Mask.Bound()}
	}
	return p, nil
}

// parseZooms reads "MIN-MAX", or one zoom alone.
func parseZooms(text string) (low, high maptile.Zoom, err error) {
	first, last, both := strings.Cut(text, "-")
	if !both {
		last = first
	}
	a, errFirst := strconv.ParseUint(strings.TrimSpace(first), 10, 8)
	b, errLast := strconv.ParseUint(strings.TrimSpace(last), 10, 8)
	if errFirst != nil || errLast != nil || a > b || b > layer.MaxZoom {
		return 0, 0, note.Invalidf("zoom", text, "the first and last zoom, from 0 to %d, as in 0-10", layer.MaxZoom)
	}
	return maptile.Zoom(a), maptile.Zoom(b), nil
}

// count is the number of tiles that meet the bounds.
func (p pyramid) count() (count float64) {
	for z := p.minZoom; z <= p.maxZoom; z++ {
		northWest, southEast := maptile.Fraction(p.bounds.LeftTop(), z), maptile.Fraction(p.bounds.RightBottom(), z)
		count += (math.Ceil(southEast[0]) - math.Floor(northWest[0])) * (math.Ceil(southEast[1]) - math.Floor(northWest[1]))
	}
	return count
}

// holds is false only if the tile, and all under it, are empty or out of bounds.
func (p pyramid) holds(t maptile.Tile) bool {
	near := t.Bound(dotReach)
	return meets(t.Bound(p.reach), p.bounds) && slices.ContainsFunc(p.content, func(b orb.Bound) bool { return meets(near, b) })
}

// meets reports whether lon/lat boxes overlap, at any turn of longitude.
func meets(a, b orb.Bound) bool {
	for _, turn := range [...]float64{0, -360, 360} {
		if a.Min[0]+turn < b.Max[0] && b.Min[0] < a.Max[0]+turn {
			return a.Min[1] < b.Max[1] && b.Min[1] < a.Max[1]
		}
	}
	return false
}
