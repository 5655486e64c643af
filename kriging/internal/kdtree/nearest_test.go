package kdtree

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestNearestAgreesWithASort(t *testing.T) {
	random, points := rand.New(rand.NewPCG(1, 2)), make([][3]float64, 300)
	for i := range points[20:] { // the rest are at one place
		points[i] = [3]float64{random.NormFloat64(), random.NormFloat64(), 0}
	}
	tree := New(points)
	for i, p := range points {
		var all, got []float64
		gap := func(j int) float64 { return (&Box{p, p}).SquaredGap(&Box{points[j], points[j]}) }
		for j := range points {
			all = append(all, gap(j))
		}
		near := tree.Nearest(i, 6)
		for _, j := range near {
			got = append(got, gap(j))
		}
		if slices.Sort(all); !slices.Equal(got, all[1:7]) || slices.Contains(near, i) {
			t.Fatalf("point %d has the neighbours %v, at %v", i, near, got)
		}
	}
}
