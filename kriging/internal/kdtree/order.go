package kdtree

import (
	"container/heap"
	"math"
	"slices"
)

// Spread orders the points from the given first one, always taking the point farthest
// from those already taken. Of equals it takes the earliest.
func (t *Tree) Spread(first int) []int {
	s := spreader{Tree: t, gap: slices.Repeat([]float64{math.Inf(1)}, len(t.Points)), farthest: make([]int, len(t.Nodes))}
	for i, n := range t.Nodes {
		s.farthest[i] = t.Order[n.From]
	}
	order := make([]int, 0, len(t.Points))
	for next := first; len(order) < len(t.Points); next = s.farthest[0] {
		order = append(order, next)
		s.gap[next] = -1
		s.take(0, &Box{t.Points[next], t.Points[next]}, len(order) == 1)
	}
	return order
}

type spreader struct {
	*Tree
	gap      []float64 // each point's squared distance from those taken; −1 once it is taken
	farthest []int     // each node's point with the largest gap
}

// take narrows the gaps to a newly taken point, in the nodes where any can change or in all.
func (s *spreader) take(index int, p *Box, all bool) {
	n := &s.Nodes[index]
	if !all && n.SquaredGap(p) > max(0, s.gap[s.farthest[index]]) {
		return
	}
	if n.Left != 0 {
		s.take(n.Left, p, all)
		s.take(n.Right, p, all)
		s.farthest[index] = s.farther(s.farthest[n.Left], s.farthest[n.Right])
		return
	}
	best := s.Order[n.From]
	for _, i := range s.Order[n.From:n.To] {
		x, y, z := s.Points[i][0]-p.Low[0], s.Points[i][1]-p.Low[1], s.Points[i][2]-p.Low[2]
		s.gap[i] = min(s.gap[i], x*x+y*y+z*z)
		best = s.farther(best, i)
	}
	s.farthest[index] = best
}

func (s *spreader) farther(i, j int) int {
	if s.gap[j] > s.gap[i] || s.gap[j] == s.gap[i] && j < i {
		return j
	}
	return i
}

// Cut divides the points into single ones and whole nodes. From the root down it opens the node
// that is most urgent, for as long as there are fewer than count parts.
func (t *Tree) Cut(count int, urgency func(*Node) float64) (points, nodes []int) {
	open := queue{{0, 0}}
	for len(open) > 0 && len(points)+len(nodes)+len(open) < count {
		index := heap.Pop(&open).(entry).node
		switch n := &t.Nodes[index]; {
		case n.Left != 0:
			heap.Push(&open, entry{n.Left, urgency(&t.Nodes[n.Left])})
			heap.Push(&open, entry{n.Right, urgency(&t.Nodes[n.Right])})
		case n.To-n.From <= LeafPoints:
			points = append(points, t.Order[n.From:n.To]...)
		default:
			nodes = append(nodes, index)
		}
	}
	for _, e := range open {
		nodes = append(nodes, e.node)
	}
	return points, nodes
}

type entry struct {
	node    int
	urgency float64
}

type queue []entry

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].urgency > q[j].urgency }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(e any)        { *q = append(*q, e.(entry)) }

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
