package blend

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/isoyeta/isoyeta/kriging/internal/kdtree"
)

func TestSharesSumToOneWithinReach(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, height := range []float64{0, 1} {
		points := make([][3]float64, 2000)
		for i := range points {
			points[i] = [3]float64{random.NormFloat64(), random.ExpFloat64(), height * random.Float64()}
		}
		o := New(kdtree.New(points), Layout{Overlap: 0.3, Halo: 0.5, Crowd: 60})
		targets := append([][3]float64{{math.NaN(), 0, 0}, {1e30, -1e30, 0}}, points...)
		totals := make([]float64, len(targets))
		for _, part := range o.Share(targets) {
			q := o.Cubes[part.Cube]
			reach := kdtree.Around(q.Centre, 1.3*q.Half)
			for k, i := range part.Targets {
				totals[i] += part.Shares[k]
				if at := kdtree.Around(targets[i], 0); part.Shares[k] < 0 || q.Points > 60 || i > 1 && reach.SquaredGap(&at) > 0 {
					t.Fatalf("%+v has a share of %g at %v", q, part.Shares[k], targets[i])
				}
			}
		}
		for i, total := range totals {
			if !(math.Abs(total-float64(min(i, 1))) < 1e-12) {
				t.Fatalf("the shares at %v sum to %g", targets[i], total)
			}
		}
	}
}

func TestCrowdAtOnePlaceEndsTheSplitting(t *testing.T) {
	if o := New(kdtree.New(make([][3]float64, 100)), Layout{Overlap: 0.3, Halo: 0.5, Crowd: 10}); len(o.Cubes) > 1000 {
		t.Errorf("%d cubes", len(o.Cubes))
	}
}
