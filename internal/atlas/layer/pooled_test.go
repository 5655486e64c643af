package layer

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/maptile"

	"github.com/isoyeta/isoyeta/kriging"
	"github.com/isoyeta/isoyeta/tiles"
)

func TestPooledTilesAgreeWithPointsInAnyChoiceOfBands(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	var samples []kriging.Sample
	var at []orb.Point
	var years []float64
	s := &Pooled{}
	for i := range 60 {
		p, shape := orb.Point{-108 + 2*random.Float64(), 24 + 2*random.Float64()}, 0.5+random.Float64()
		samples = append(samples, kriging.Sample{At: p, Value: 60 * math.Exp(math.Sin(2*p[0])/2+random.NormFloat64()/20)})
		at, years = append(at, p), append(years, float64(10+i))
		s.Shape, s.Lower, s.Upper = append(s.Shape, shape), append(s.Lower, shape-random.Float64()/4), append(s.Upper, shape+random.Float64()/2)
	}
	var err error
	if s.Index, err = kriging.Fit(t.Context(), samples, kriging.Options{Transform: kriging.TransformLog}); err != nil {
		t.Fatal(err)
	}
	s.Pool = kriging.NewPool(at, years, 40)
	for choice := 1; choice < 16; choice++ {
		g := tiles.Grid(maptile.At(at[choice], maptile.Zoom(3+choice)), 1)
		inside := make([]bool, g.Cols*g.Rows)
		for cell := range inside {
			inside[cell] = cell%g.Cols+cell/g.Cols > 150
		}
		var bands [4][]float32
		for k := range bands {
			if choice>>k&1 == 1 {
				bands[k] = make([]float32, len(inside))
			}
		}
		if err := s.Fill(t.Context(), g, inside, kriging.Bands{Value: bands[0], SD: bands[1], Lower: bands[2], Upper: bands[3]}); err != nil {
			t.Fatal(err)
		}
		for cell := 0; cell < len(inside); cell += 211 {
			p := s.At(g.CRS.ToLonLat(g.Center(cell%g.Cols, cell/g.Cols)))
			// Grids add up to 0.4% to the variance, so that it is never too small. That widens the interval by 0.2%.
			const exact, wider = 1e-4, 2e-3
			limits := [4]float64{exact, exact + wider, exact + wider*math.Log(p.Value/p.Lower), exact + wider*math.Log(p.Upper/p.Value)}
			for k, want := range [4]float64{p.Value, p.SD, p.Lower, p.Upper} {
				if bands[k] == nil {
					continue
				}
				if got := float64(bands[k][cell]); math.IsNaN(got) == inside[cell] || math.Abs(got/want-1) > limits[k] {
					t.Fatalf("bands %04b: band %d, cell %d (inside: %v) is %v, want %v", choice, k, cell, inside[cell], got, want)
				}
			}
		}
	}
}
