package geo

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
)

// unwrap makes a path that jumps over the date line, as from 179 to -179, run on
// past it, in place. A jump is over 270° long. An edge from the line itself, as on a
// box around the world, is taken as written, and so is a ring around a pole.
func unwrap(path []orb.Point, ring bool) {
	turn := func(a, b float64) float64 {
		if d := math.Abs(b - a); d <= 270 || d >= 360 {
			return 0
		}
		return math.Copysign(360, a-b)
	}
	net, clean := 0.0, false
	for i := 1; i < len(path); i++ {
		a, b := path[i-1][0], path[i][0]
		net += turn(a, b)
		clean = clean || turn(a, b) != 0 && (math.Abs(a) != 180 && math.Abs(b) != 180 || math.Abs(b-a) > 350)
	}
	if !clean || ring && net != 0 {
		return
	}
	shift, last := 0.0, path[0][0]
	for i := range path {
		shift += turn(last, path[i][0])
		last = path[i][0]
		path[i][0] += shift
	}
}

// unwrapPolygon unwraps each closed ring, and keeps the holes on the shell's turn.
func unwrapPolygon(p orb.Polygon) {
	var shell orb.Bound
	for i, ring := range p {
		unwrap(ring, true)
		if i == 0 {
			shell = ring.Bound()
		} else if len(ring) > 0 && !shell.Contains(ring[0]) {
			shiftLon(ring, wrapLon(ring[0][0], shell.Center()[0])-ring[0][0])
		}
	}
}

// turnsOf returns the shifts that bring each part of b within ±180.
func turnsOf(b orb.Bound) (shifts []float64) {
	const slack = 1e-7 // degrees, lost anyway to six decimals
	for turn := math.Floor((b.Min[0] + 180 + slack) / 360); len(shifts) == 0 || turn*360-180 < b.Max[0]-slack; turn++ {
		shifts = append(shifts, -360*turn)
	}
	return shifts
}

// splitPolygon returns the parts of an oriented polygon within ±180 (RFC 7946, 3.1.9).
func splitPolygon(p orb.Polygon) (parts orb.MultiPolygon) {
	shifts := turnsOf(p.Bound())
	for _, shift := range shifts {
		moved := orb.MultiPolygon{p.Clone()}
		for _, ring := range moved[0] {
			shiftLon(ring, shift)
		}
		if len(shifts) > 1 {
			moved = cutToBound(moved, world())
		}
		parts = append(parts, moved...)
	}
	return parts
}

func splitLine(line orb.LineString) (parts orb.MultiLineString) {
	shifts := turnsOf(line.Bound())
	for _, shift := range shifts {
		moved := slices.Clone(line)
		shiftLon(moved, shift)
		if len(shifts) == 1 {
			return orb.MultiLineString{moved}
		}
		parts = append(parts, clip.LineString(world(), moved)...)
	}
	return parts
}

// inDegrees reports whether p can be a longitude, in any usual range, and a latitude.
func inDegrees(p orb.Point) bool {
	return -360 <= p[0] && p[0] <= 540 && math.Abs(p[1]) <= 90+1e-7
}
