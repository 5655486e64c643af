package kriging

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/isoyeta/isoyeta/internal/testenv"
)

// ramp returns a 6 by 5 unit lattice whose value is twice x, listed from east to west.
func ramp() (samples []Sample) {
	for i := range 30 {
		x := float64(5 - i%6)
		samples = append(samples, Sample{At: orb.Point{x + 0.1, float64(i / 6)}, Value: 2 * x})
	}
	return samples
}

func TestDirectionalVariogramOnALattice(t *testing.T) {
	for _, opt := range []LagOptions{{Tolerance: 1}, {Tolerance: 80, Bandwidth: 0.5}} {
		opt.Planar, opt.Width, opt.Cutoff, opt.Directional, opt.Azimuth = true, 1, 5, true, 90
		lags, err := Experimental(ramp(), opt)
		if err != nil || len(lags) != 5 {
			t.Fatal(lags, err)
		}
		for i, lag := range lags {
			h := float64(i + 1)
			testenv.Near(t, "pairs", float64(lag.Pairs), 30-5*h, 0)
			testenv.Near(t, "distance", lag.Distance, h, 1e-12)
			testenv.Near(t, "gamma", lag.Gamma, 2*h*h, 1e-12)
			pairs, total, err := HScatter(ramp(), opt, i+1)
			if err != nil || total != lag.Pairs || len(pairs) != total {
				t.Fatalf("h-scatter has %d of %d pairs, error %v", len(pairs), total, err)
			}
			for _, p := range pairs {
				testenv.Near(t, "head − tail", p.HeadValue-p.TailValue, 2*h, 0)
			}
		}
	}
}

func TestRightAngleToleranceIsEveryDirection(t *testing.T) {
	all, _ := Experimental(ramp(), LagOptions{Planar: true})
	wide, err := Experimental(ramp(), LagOptions{Planar: true, Directional: true, Tolerance: 90})
	if err != nil || len(all) == 0 || !slices.Equal(all, wide) {
		t.Errorf("%v\n%v %v", all, wide, err)
	}
}

func TestCloudIsCapped(t *testing.T) {
	pairs, total, err := Cloud(hills(1000), LagOptions{Planar: true, Cutoff: 200})
	if err != nil || total != 1000*999/2 || len(pairs) != MaxPairs {
		t.Fatalf("%d of %d pairs, error %v", len(pairs), total, err)
	}
	if last := pairs[len(pairs)-1]; min(last.Tail, last.Head) < 990 {
		t.Errorf("the selection ends at %+v", last)
	}
}

func TestModelVariogramIsOfTransformedValues(t *testing.T) {
	samples := []Sample{{At: orb.Point{0, 0}, Value: 1}, {At: orb.Point{3, 4}, Value: math.Exp(2)}}
	lags, err := mustFit(t, samples, Options{Planar: true, Transform: TransformLog}).Experimental(LagOptions{Cutoff: 9})
	if err != nil || len(lags) != 1 {
		t.Fatal(lags, err)
	}
	testenv.Near(t, "gamma", lags[0].Gamma, 2, 1e-12)
}

func TestBadLagOptions(t *testing.T) {
	for words, opt := range map[string]LagOptions{
		"not negative":       {Width: -1},
		"from 0 to 90":       {Tolerance: 100},
		"more than 10000 cl": {Width: 1e-9},
		"no lag class 16":    {},
	} {
		opt.Planar = true
		_, _, err := HScatter(ramp(), opt, 16)
		wantError(t, err, words)
	}
}

func TestFitLagsRecoversItsModel(t *testing.T) {
	for _, spec := range []string{
		"exp:sill=3,range=4,nugget=1", "gau:sill=3,range=6", "sph:sill=3,range=9,nugget=0.5",
		"mat:sill=3,range=2,smoothness=1.5,nugget=1", "lin:slope=2,nugget=1", "pow:slope=2,exponent=1.4,nugget=3",
	} {
		want := given(t, spec)
		var lags []Lag
		for h := 1; h <= 15; h++ {
			lags = append(lags, Lag{10 * h, float64(h), want.Gamma(float64(h), 0)})
		}
		got := bestFit(lags, want.Model)
		for i, p := range got.parameters() {
			testenv.Near(t, spec+" "+p.key, *p.value, *want.parameters()[i].value, 1e-4)
		}
	}
	wantError(t, checkLags([]Lag{{1, 1, 1}}), "needs 3 lag classes")
}

// bestFit is the least-squares fit of a model, at its best smoothness.
func bestFit(lags []Lag, model string) (best Variogram) {
	least := math.Inf(1)
	for _, f := range familiesNamed(model) {
		if v, loss := fitLags(lags, f); loss < least {
			best, least = v, loss
		}
	}
	return best
}
