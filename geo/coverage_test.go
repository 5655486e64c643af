package geo

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

// patchwork tiles a square with ragged shapes that have enclaves and touch at corners.
func patchwork(seed uint64, side int) (shapes []orb.MultiPolygon) {
	rng := rand.New(rand.NewPCG(seed, 1))
	g := Grid{Planar(), box(0, 0, float64(side), float64(side)), side, side}
	labels := make([]int32, side*side)
	for i := range labels {
		labels[i] = 1 + int32(2+math.Sin(float64(i%side)/5)*math.Cos(float64(i/side)/7)*1.5+rng.Float64()/2)%4
	}
	byLabel := Polygonize(g, labels)
	for label := range int32(4) {
		shapes = append(shapes, byLabel[label+1])
	}
	return shapes
}

// loneEdges counts the edges that no ring runs the other way, and all edges.
func loneEdges(shapes []orb.MultiPolygon, inner func(orb.Point) bool) (lone, all int) {
	edges := map[[2]orb.Point]bool{}
	for _, ring := range slices.Concat(slices.Concat(shapes...)...) {
		for i := range ring[1:] {
			edges[[2]orb.Point{ring[i], ring[i+1]}] = true
		}
	}
	for e := range edges {
		if !edges[[2]orb.Point{e[1], e[0]}] && (inner(e[0]) || inner(e[1])) {
			lone++
		}
	}
	return lone, len(edges)
}

func TestSimplifiedNeighboursMeet(t *testing.T) {
	inner := func(p orb.Point) bool { return min(p[0], p[1]) > 0 && max(p[0], p[1]) < 60 }
	var results []orb.Geometry
	for seed := range uint64(8) {
		shapes := patchwork(seed, 60)
		got := SimplifyCoverage(shapes, 1+float64(seed))
		_, before := loneEdges(shapes, inner)
		if lone, after := loneEdges(got, inner); lone > 0 || after > before*3/4 {
			t.Errorf("seed %d: %d edges of %d are left, %d without a neighbour", seed, after, before, lone)
		}
		for i, shape := range patchwork(seed, 60) {
			if results = append(results, got[i]); !shape.Equal(shapes[i]) {
				t.Error("the input was changed")
			}
		}
	}
	requireValid(t, written(t, collect(results...)))
}

func TestSimplifyDropsSpecksButNoShape(t *testing.T) {
	square := func(x, side float64) orb.Ring { return box(x, 1, x+side, 1+side).ToRing() }
	got := SimplifyCoverage([]orb.MultiPolygon{
		{{box(0, 0, 10, 10).ToRing(), square(2, 0.1), square(5, 0.2)}, {square(20, 0.1)}},
		{{square(5.05, 0.01)}},
		nil,
	}, 1)
	if len(got[0]) != 1 || len(got[0][0]) != 2 || len(got[1]) != 1 || signedArea(got[1][0][0]) <= 0 || len(got[2]) != 0 {
		t.Errorf("got %v; want the empty hole and the islet gone, and the tiny shape kept with its hole", got)
	}
}

func TestReprojectedNeighboursMeet(t *testing.T) {
	a, b := orb.Point{2000000.1, 1000000.7}, orb.Point{2070001.3, 1090000.9}
	got := testenv.Must(testenv.Must(ParseCRS("6372")).PolygonsToLonLat(orb.MultiPolygon{{{a, b, {a[0], b[1]}}}, {{b, a, {b[0], a[1]}}}}))
	const steps = 12 // of 10 km at most, along 114 km
	if lone, all := loneEdges([]orb.MultiPolygon{got}, finitePoint); all-lone != 2*steps {
		t.Errorf("%d edges are shared, want %d", all-lone, 2*steps)
	}
}
