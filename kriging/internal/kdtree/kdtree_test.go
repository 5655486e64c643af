package kdtree

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// scatter returns points of a coarse lattice, so that ties and repeats abound.
func scatter(n int) [][3]float64 {
	random := rand.New(rand.NewPCG(1, 0))
	points := make([][3]float64, n)
	for i := range points {
		points[i] = [3]float64{float64(random.IntN(12)), float64(random.IntN(9)), float64(random.IntN(2))}
	}
	return points
}

func squared(a, b [3]float64) float64 {
	return (a[0]-b[0])*(a[0]-b[0]) + (a[1]-b[1])*(a[1]-b[1]) + (a[2]-b[2])*(a[2]-b[2])
}

func TestNearMissesNothing(t *testing.T) {
	points := scatter(600)
	tree := New(points)
	for k, p := range points[:50] {
		seen := make([]int, len(points))
		tree.Near(p, 4, k, func(n *Node) {
			for _, i := range tree.Order[n.From:n.To] {
				seen[i]++
			}
		})
		for i, count := range seen {
			if d := squared(p, points[i]); count > 1 || count == 0 && d <= 4 || count == 1 && d > 100 {
				t.Fatalf("%v came %d times near %v", points[i], count, p)
			}
		}
	}
}

func TestSpreadTakesTheFarthest(t *testing.T) {
	points := scatter(600)
	gap, want := slices.Repeat([]float64{math.Inf(1)}, len(points)), 17
	for k, got := range New(points).Spread(want) {
		if got != want {
			t.Fatalf("place %d has point %d, want %d", k, got, want)
		}
		gap[got] = -1
		for i, p := range points {
			gap[i] = min(gap[i], squared(p, points[got]))
		}
		want = slices.Index(gap, slices.Max(gap))
	}
}

func TestCutHoldsEachPointOnce(t *testing.T) {
	tree := New(scatter(600))
	for _, count := range []int{1, 40, 1000} {
		all, nodes := tree.Cut(count, func(n *Node) float64 { return -n.Low[0] })
		if parts := len(all) + len(nodes); parts >= count+LeafPoints || parts < min(count, 100) {
			t.Errorf("%d parts, want about %d", parts, count)
		}
		for _, i := range nodes {
			all = append(all, tree.Order[tree.Nodes[i].From:tree.Nodes[i].To]...)
		}
		if slices.Sort(all); len(all) != 600 || len(slices.Compact(all)) != 600 {
			t.Errorf("a cut into %d loses or repeats points", count)
		}
	}
}
