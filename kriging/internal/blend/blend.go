// Package blend divides space into overlapping cubes that each hold a bounded number of points,
// and gives every place a share of each cube that reaches it. The shares change smoothly and sum
// to 1, so functions fitted cube by cube join without a step or a crease.
package blend

import (
	"math"

	"github.com/isoyeta/isoyeta/kriging/internal/kdtree"
)

const (
	margin = 4     // the root's half-side, in widths of the points
	finest = 1e-13 // of the root's half-side; smaller cubes would be lost in rounding
)

// Layout says how large the cubes are. Its lengths are in half-sides.
type Layout struct {
	Overlap float64 // how far a cube's share reaches past its faces; at most Halo
	Halo    float64 // how far past its faces points are counted
	Crowd   int     // a cube with more points than this is split
}

// Cube is a leaf of the octree.
type Cube struct {
	Centre [3]float64
	Half   float64
	Points int // in it and its halo
}

// Octree is immutable. Points in a plane make it a quadtree.
type Octree struct {
	Layout
	Cubes []Cube

	root       node
	dimensions int
}

type node struct {
	centre   [3]float64
	half     float64
	children []node // bit a of the index is set on the high side of axis a
	cube     int    // of a leaf
}

// New covers all space, finely where the points are dense.
func New(points *kdtree.Tree, layout Layout) *Octree {
	o := &Octree{Layout: layout, dimensions: 3}
	box := points.Nodes[0].Box
	if box.Low[2] == box.High[2] {
		o.dimensions = 2
	}
	for axis, low := range box.Low {
		o.root.half = max(o.root.half, margin*(box.High[axis]-low), math.Abs(low), 1e-100)
	}
	for axis, low := range box.Low {
		o.root.centre[axis] = (low + box.High[axis]) / 2
		if axis < o.dimensions {
			// A third of the way across is never near a face, so a thin network stays in one layer of cubes.
			o.root.centre[axis] += o.root.half / 3
		}
	}
	o.split(&o.root, points.Points, points.Order)
	return o
}

func (o *Octree) split(n *node, points [][3]float64, around []int) {
	var some []int
	reach := (1 + o.Halo) * n.half
	for _, i := range around {
		if p := &points[i]; math.Abs(p[0]-n.centre[0]) < reach && math.Abs(p[1]-n.centre[1]) < reach && math.Abs(p[2]-n.centre[2]) < reach {
			some = append(some, i)
		}
	}
	if len(some) <= o.Crowd || !(n.half > finest*o.root.half) {
		n.cube = len(o.Cubes)
		o.Cubes = append(o.Cubes, Cube{n.centre, n.half, len(some)})
		return
	}
	n.children = make([]node, 1<<o.dimensions)
	for i := range n.children {
		child := &n.children[i]
		child.centre, child.half = n.centre, n.half/2
		for axis := range o.dimensions {
			child.centre[axis] += n.half * (float64(i>>axis&1) - 0.5)
		}
		o.split(child, points, some)
	}
}
