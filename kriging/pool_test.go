package kriging

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/geo"
)

func TestPoolFollowsItsFormulaOnGrids(t *testing.T) {
	const bandwidth = 40
	random := rand.New(rand.NewPCG(1, 2))
	var at []orb.Point
	var weights, values []float64
	for range 200 {
		at = append(at, orb.Point{-109 + 4*random.Float64(), 23 + 4*random.Float64()})
		weights, values = append(weights, 10+40*random.Float64()), append(values, random.Float64())
	}
	g := geo.Grid{Bound: orb.Bound{Min: orb.Point{-110, 22}, Max: orb.Point{-104, 28}}, Cols: 90, Rows: 70}
	got := make([]float64, g.Cols*g.Rows)
	index, err := Fit(t.Context(), []Sample{{At: at[0], Value: 1}}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	bands := Bands{Value: make([]float32, len(got)), Transformed: true}
	err = NewPool(at, weights, bandwidth).With(index, values).Fill(t.Context(), g, nil, bands, func(offset int, means [][]float64) {
		copy(got[offset:], means[0])
	})
	if err != nil {
		t.Fatal(err)
	}
	for cell, mean := range got {
		var sum, total float64
		for i := range at {
			w := weights[i] / math.Pow(1+math.Pow(geo.Distance(at[i], g.Center(cell%g.Cols, cell/g.Cols))/bandwidth, 2), 2)
			sum, total = sum+w*values[i], total+w
		}
		// Distances on the sphere and on the ellipsoid differ by up to 0.4%.
		if math.Abs(mean-sum/total) > 2e-3 {
			t.Fatalf("cell %d is %v, want %v", cell, mean, sum/total)
		}
	}
}
