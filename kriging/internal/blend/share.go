package blend

import (
	"math"

	"github.com/isoyeta/isoyeta/kriging/internal/kdtree"
)

// Part is a cube's shares of the targets that it reaches.
type Part struct {
	Cube    int
	Targets []int // rising; parts may have them in common
	Shares  []float64
}

// Share divides the targets among the cubes. One outside the root takes the shares of the nearest
// place in it, and one that is not a number gets none.
func (o *Octree) Share(targets [][3]float64) []Part {
	s := sharer{Octree: o}
	all := selection{targets: make([]int, 0, len(targets))}
	for i, p := range targets {
		if !math.IsNaN(p[0] + p[1] + p[2]) {
			all.targets = append(all.targets, i)
		}
	}
	for axis := range o.dimensions {
		first, last := o.root.centre[axis]-o.root.half, o.root.centre[axis]+o.root.half
		xs, low, high := make([]float64, len(targets)), last, first
		for _, i := range all.targets {
			x := targets[i][axis]
			if x < first {
				x = first
			} else if x > last {
				x = last
			}
			if xs[i] = x; x < low {
				low = x
			}
			if x > high {
				high = x
			}
		}
		s.coordinates[axis], all.Low[axis], all.High[axis] = xs, low, high
	}
	s.collect(&o.root, all)

	totals := make([]float64, len(targets))
	for _, part := range s.parts {
		for k, i := range part.Targets {
			totals[i] += part.Shares[k]
		}
	}
	for _, part := range s.parts {
		for k, i := range part.Targets {
			part.Shares[k] /= totals[i]
		}
	}
	return s.parts
}

// sharer is one call of Share.
type sharer struct {
	*Octree
	coordinates [3][]float64 // of the targets, moved into the root
	parts       []Part
}

// selection is some of the targets, and a box that holds them.
type selection struct {
	kdtree.Box
	targets []int
}

func (s *sharer) collect(n *node, some selection) {
	if n.children != nil {
		s.divide(n, some, 0, 0)
		return
	}
	shares := make([]float64, len(some.targets))
	for k, i := range some.targets {
		shares[k] = 1
		for axis := range s.dimensions {
			shares[k] *= s.fade((s.coordinates[axis][i] - n.centre[axis]) / n.half)
		}
	}
	s.parts = append(s.parts, Part{n.cube, some.targets, shares})
}

// divide hands targets to a node's children, one axis at a time. child holds the sides chosen so far.
func (s *sharer) divide(n *node, some selection, axis, child int) {
	switch {
	case len(some.targets) == 0:
	case axis == s.dimensions:
		s.collect(&n.children[child], some)
	default:
		for side := range 2 {
			next := child | side<<axis
			s.divide(n, s.reached(&n.children[next], some, axis), axis+1, next)
		}
	}
}

// reached returns the targets that a node's share reaches along one axis.
func (s *sharer) reached(n *node, some selection, axis int) selection {
	low, high := n.centre[axis]-(1+s.Overlap)*n.half, n.centre[axis]+(1+s.Overlap)*n.half
	if some.High[axis] <= low || some.Low[axis] >= high {
		return selection{}
	}
	if some.Low[axis] > low && some.High[axis] < high {
		return some
	}
	kept := make([]int, 0, len(some.targets))
	for _, i := range some.targets {
		if x := s.coordinates[axis][i]; x > low && x < high {
			kept = append(kept, i)
		}
	}
	some.Low[axis], some.High[axis], some.targets = max(some.Low[axis], low), min(some.High[axis], high), kept
	return some
}

// fade is a cube's weight along one axis, u half-sides from its centre: a smooth step from 1 to 0 across the face.
func (o *Octree) fade(u float64) float64 {
	t := (1 + o.Overlap - math.Abs(u)) / (2 * o.Overlap)
	if t >= 1 {
		return 1
	}
	return t * t * (3 - 2*t)
}
