package geo

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

func TestPolygonizeCoversExactlyEachLabel(t *testing.T) {
	g := Grid{Bound: box(-108, 22, -104, 25), Cols: 16, Rows: 12}
	random := rand.New(rand.NewPCG(1, 2))
	var all []orb.Geometry
	for range 40 {
		labels, cells := make([]int32, g.Cols*g.Rows), map[int32]float64{}
		for i := range labels {
			labels[i] = min(random.Int32N(8), 3) // mostly one label, so that it has holes
			cells[labels[i]]++
		}
		shapes := Polygonize(g, labels)
		if shapes[0] != nil {
			t.Fatal("the outside has a polygon")
		}
		for label := int32(1); label <= 3; label++ {
			if got, want := woundArea(shapes[label]), cells[label]/16; math.Abs(got-want) > 1e-9 {
				t.Fatalf("label %d has area %g, want %g", label, got, want)
			}
			for i := range labels {
				if planar.MultiPolygonContains(shapes[label], g.Center(i%g.Cols, i/g.Cols)) != (labels[i] == label) {
					t.Fatalf("label %d is wrong about cell %d", label, i)
				}
			}
			all = append(all, shapes[label])
		}
	}
	t.Run("valid for GEOS", func(t *testing.T) { requireValid(t, written(t, collect(all...))) })
}

func TestPolygonizeKeepsJunctions(t *testing.T) {
	shapes := Polygonize(Grid{Bound: box(0, 0, 3, 2), Cols: 3, Rows: 2}, []int32{1, 1, 1, 2, 3, 3})
	want := orb.MultiPolygon{{{{0, 2}, {0, 1}, {1, 1}, {3, 1}, {3, 2}, {0, 2}}}}
	if !shapes[1].Equal(want) {
		t.Errorf("got %v, want %v", shapes[1], want)
	}
}
