// Package landfile is the compact format of the embedded coasts and borders.
//
// A file is a run of shapes, all in signed varints. A shape is its box (west, south,
// east, north), the length in bytes of its body, and the body: for each path, a count
// of points and then their differences. The lengths let a reader step over every shape
// that it does not need, which a general compressor would prevent.
package landfile

import (
	"encoding/binary"

	"github.com/paulmach/orb"
)

// Coordinates are whole steps from the south-west corner of the lattice that
// world-atlas uses, about 400 m by 190 m, so that nothing is rounded twice.
const (
	StepsPerTurn = 99999
	South        = -85.22193775799991
	LatStep      = 0.0016885772698826986
)

// Path is a ring or a line on the lattice.
type Path [][2]int64

// Append adds a shape to a file: a polygon's rings, or one line.
func Append(file []byte, paths []Path) []byte {
	var body []byte
	var last [2]int64
	low, high := paths[0][0], paths[0][0]
	for _, path := range paths {
		body = binary.AppendVarint(body, int64(len(path)))
		for _, p := range path {
			for k := range p {
				body = binary.AppendVarint(body, p[k]-last[k])
				low[k], high[k] = min(low[k], p[k]), max(high[k], p[k])
			}
			last = p
		}
	}
	for _, v := range []int64{low[0], low[1], high[0], high[1], int64(len(body))} {
		file = binary.AppendVarint(file, v)
	}
	return append(file, body...)
}

// Read decodes the shapes whose boxes meet b, as lon/lat. A shape is moved by whole
// turns to meet b, and appears twice if it does so at both ends. The file is trusted.
func Read(file []byte, b orb.Bound) [][]orb.LineString {
	var shapes [][]orb.LineString
	for r := reader(file); len(r) > 0; {
		west, south, east, north, size := r.next(), r.next(), r.next(), r.next(), r.next()
		for turn := int64(-2); turn <= 2; turn++ {
			shift := turn * StepsPerTurn
			if b.Intersects(orb.Bound{Min: lonLat(west+shift, south), Max: lonLat(east+shift, north)}) {
				shapes = append(shapes, decode(r[:size], shift))
			}
		}
		r = r[size:]
	}
	return shapes
}

func decode(r reader, x int64) []orb.LineString {
	var paths []orb.LineString
	var y int64
	for len(r) > 0 {
		path := make(orb.LineString, r.next())
		for i := range path {
			x += r.next()
			y += r.next()
			path[i] = lonLat(x, y)
		}
		paths = append(paths, path)
	}
	return paths
}

func lonLat(x, y int64) orb.Point {
	return orb.Point{float64(x*360)/StepsPerTurn - 180, max(-90, South+float64(float64(y)*LatStep))}
}

type reader []byte

func (r *reader) next() int64 {
	v, n := binary.Varint(*r)
	*r = (*r)[n:]
	return v
}
