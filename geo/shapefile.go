package geo

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/quadtree"

	"github.com/isoyeta/isoyeta/internal/note"
)

// Shape types of the ESRI Shapefile Technical Description (1998). Those with Z add 10, with M 20.
const (
	shapeNull       = 0
	shapePoint      = 1
	shapeLine       = 3
	shapePolygon    = 5
	shapeMultiPoint = 8
)

var errShortShape = note.Errorf("it holds fewer points than it says; the file is damaged")

// ReadShapes reads the .shp part of a shapefile. Each record gives an orb.MultiPoint, an
// orb.MultiPolygon with closed rings, or nil if it is empty. Coordinates stay as written,
// without Z and M. Lines are an error. The .shx part may be nil; with it, what an editor
// left between the records is passed over.
func ReadShapes(shp, shx []byte) ([]orb.Geometry, error) {
	const headerBytes = 100
	body := func(part string, data []byte) ([]byte, error) {
		if len(data) >= 4 && binary.BigEndian.Uint32(data) != 9994 {
			return nil, note.Errorf("the %s is not part of a shapefile", part)
		} else if len(data) < headerBytes {
			return nil, note.Errorf("the %s is truncated: it has only %d bytes", part, len(data))
		}
		size := max(headerBytes, wordsAt(data, 24))
		if size > int64(len(data)) {
			return nil, note.Errorf("the %s is truncated: it has %d of its %d bytes", part, len(data), size)
		}
		return data[:size], nil
	}
	shp, err := body(".shp", shp)
	if err == nil && shx != nil {
		shx, err = body(".shx", shx)
	}
	if err != nil {
		return nil, err
	}
	var shapes []orb.Geometry
	size, room := int64(len(shp)), int64(len(shp)) // room stops an index from naming a record over and over
	for at, entry := int64(headerBytes), headerBytes; shx == nil && at < size || entry+8 <= len(shx); entry += 8 {
		if shx != nil {
			at = wordsAt(shx, int64(entry))
		}
		if at < headerBytes || at+8 > size || 8+wordsAt(shp, at+4) > min(size-at, room) {
			return nil, note.Errorf("shape %d lies outside the .shp: it is truncated, or the .shx is another file's", len(shapes)+1)
		}
		length := wordsAt(shp, at+4)
		if shx != nil && length != wordsAt(shx, int64(entry+4)) && length+8 != wordsAt(shx, int64(entry+4)) { // some writers count the header
			return nil, note.Errorf("the .shp and the .shx disagree about shape %d: they are damaged, or not of the same shapefile", len(shapes)+1)
		}
		shape, err := readShape(shp[at+8 : at+8+length])
		if err != nil {
			return nil, note.Errorf("shape %d: %v", len(shapes)+1, err)
		}
		shapes, at, room = append(shapes, shape), at+8+length, room-8-length
	}
	return shapes, nil
}

// wordsAt reads a length or an offset, stored in 16-bit words, as bytes.
func wordsAt(data []byte, at int64) int64 { return 2 * int64(binary.BigEndian.Uint32(data[at:])) }

func readShape(record []byte) (orb.Geometry, error) {
	if len(record) < 4 {
		return nil, errShortShape
	}
	count := func(at int64) int64 { return int64(binary.LittleEndian.Uint32(record[at:])) }
	kind := count(0)
	if 10 < kind && kind < 30 && kind != 20 {
		kind %= 10
	}
	// After the type come a box of 32 bytes and the counts, except in a point.
	var parts, points, first int64
	switch {
	case kind == shapeNull:
		return nil, nil
	case kind == shapePoint:
		points, first = 1, 4
	case kind == shapeLine:
		return nil, note.Errorf("it is a line, not a point or a polygon: convert the lines first")
	case kind != shapeMultiPoint && kind != shapePolygon:
		return nil, note.Errorf("its type is %d, which is not a point or a polygon", count(0))
	case kind == shapeMultiPoint && len(record) >= 40:
		points, first = count(36), 40
	case len(record) >= 44:
		parts, points, first = count(36), count(40), 44+4*count(36)
	default:
		return nil, errShortShape
	}
	if first+16*points > int64(len(record)) {
		return nil, errShortShape
	}
	all := make([]orb.Point, points)
	for i := range all {
		for axis := range 2 {
			all[i][axis] = math.Float64frombits(binary.LittleEndian.Uint64(record[int(first)+16*i+8*axis:]))
		}
	}
	// Below -1e38 is the format's "no data".
	missing := func(p orb.Point) bool { return !(math.Abs(p[0])+math.Abs(p[1]) < 1e38) }
	if kind != shapePolygon {
		if all = slices.DeleteFunc(all, missing); len(all) == 0 {
			return nil, nil
		}
		return orb.MultiPoint(all), nil
	}
	if slices.ContainsFunc(all, missing) {
		return nil, note.Errorf("a coordinate is not a number")
	}
	var rings []orb.Ring
	for i := range parts {
		from, to := count(44+4*i), points
		if i+1 < parts {
			to = count(48 + 4*i)
		}
		if from > to || to > points || i == 0 && from != 0 {
			return nil, note.Errorf("its rings are out of order; the file is damaged")
		}
		ring := orb.Ring(all[from:to:to])
		if len(ring) > 0 && ring[0] != ring[len(ring)-1] {
			ring = append(ring, ring[0])
		}
		if len(ring) > 3 { // a shorter one covers nothing
			rings = append(rings, ring)
		}
	}
	if len(rings) == 0 {
		return nil, nil
	}
	return groupRings(rings, len(all))
}

// numberedPoint is a point in a quadtree, with the index of what it stands for.
type numberedPoint struct {
	at    orb.Point
	index int
}

func (p numberedPoint) Point() orb.Point { return p.at }

// groupRings makes a hole of each ring that lies directly in a shell. Shells should run
// clockwise and holes the other way, but not every program writes them so.
func groupRings(rings []orb.Ring, vertices int) (polygons orb.MultiPolygon, err error) {
	if len(rings) == 1 {
		return orb.MultiPolygon{rings}, nil
	}
	areas, bounds := make([]float64, len(rings)), make([]orb.Bound, len(rings))
	bySize, parent := make([]int, len(rings)), make([]int, len(rings))
	probes := quadtree.New(orb.MultiLineString(asLines(rings)).Bound())
	for i, ring := range rings {
		areas[i], bounds[i], bySize[i], parent[i] = signedArea(ring), ring.Bound(), i, -1
		// A vertex may touch the shell; the middle of an edge cannot.
		next := ring[max(0, slices.IndexFunc(ring, func(p orb.Point) bool { return p != ring[0] }))]
		_ = probes.Add(numberedPoint{orb.Point{(ring[0][0] + next[0]) / 2, (ring[0][1] + next[1]) / 2}, i}) // within the bound
	}
	slices.SortStableFunc(bySize, func(a, b int) int { return cmp.Compare(math.Abs(areas[b]), math.Abs(areas[a])) })
	var found []orb.Pointer
	room := 1000 * int64(vertices)                  // edges to cross; only tangled rings come near it
	for _, outer := range slices.Backward(bySize) { // the first to contain a ring is its parent
		var index *edgeIndex
		outside := func(p orb.Point) bool {
			room -= int64(len(index.between(p[1], p[1])))
			return room < 0 || !index.contains(p)
		}
		found = probes.InBound(found, bounds[outer])
		for _, probe := range found {
			inner := probe.(numberedPoint).index
			if parent[inner] >= 0 || math.Abs(areas[inner]) >= math.Abs(areas[outer]) || bounds[outer].Union(bounds[inner]) != bounds[outer] {
				continue
			}
			if index == nil {
				index = newEdgeIndex(orb.MultiPolygon{{rings[outer]}})
			}
			opposite := (areas[inner] < 0) != (areas[outer] < 0)
			if !outside(probe.Point()) && (opposite || !slices.ContainsFunc(rings[inner], outside)) {
				parent[inner] = outer
			}
		}
		if room < 0 {
			return nil, note.Errorf("its rings double back thousands of times; simplify it")
		}
	}
	isHole := make([]bool, len(rings))
	for _, i := range bySize {
		isHole[i] = parent[i] >= 0 && !isHole[parent[i]]
	}
	place := make([]int, len(rings))
	for i, ring := range rings {
		if !isHole[i] {
			place[i], polygons = len(polygons), append(polygons, orb.Polygon{ring})
		}
	}
	for i, ring := range rings {
		if isHole[i] {
			polygons[place[parent[i]]] = append(polygons[place[parent[i]]], ring)
		}
	}
	return polygons, nil
}

func asLines(rings []orb.Ring) []orb.LineString {
	lines := make([]orb.LineString, len(rings))
	for i, ring := range rings {
		lines[i] = orb.LineString(ring)
	}
	return lines
}
