package regional

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestBoxCoxUndoesAPower(t *testing.T) {
	symmetric := []float64{-0.2, -0.15, -0.02, 0, 0.02, 0.15, 0.2}
	for _, lambda := range []float64{-3, -0.5, 1, 2.5} {
		for _, unit := range []float64{1, 1e6, -105} {
			var x []float64
			for _, y := range symmetric {
				x = append(x, unit*math.Pow(1+lambda*y, 1/lambda))
			}
			b := FitBoxCox(x)
			if math.Abs(b.Lambda-lambda) > 1e-7 {
				t.Errorf("unit %g: λ = %g, want %g", unit, b.Lambda, lambda)
			}
			if back, ok := b.Back(b.All(x)[1]); !ok || math.Abs(back/x[1]-1) > 1e-12 {
				t.Errorf("%g came back as %g", x[1], back)
			}
		}
	}
}

func TestBoxCoxLimits(t *testing.T) {
	for _, x := range [][]float64{nil, {3, 4, 4, 4}, {0, 1, 5}, {-1, 2, 9}} {
		if b := FitBoxCox(x); b != (BoxCox{}) || !slices.Equal(b.All(x), x) {
			t.Errorf("%v got %+v", x, b)
		}
	}
	if low, high := FitBoxCox([]float64{100, 101, 102, 103, 120}), FitBoxCox([]float64{80, 100, 101, 102, 103}); low.Lambda != -4 || high.Lambda != 4 {
		t.Errorf("the bounds are %g and %g", low.Lambda, high.Lambda)
	}
	_, ofZero := BoxCox{2, 1}.Of(0)
	_, ofNegative := BoxCox{2, 1}.Of(-1)
	_, atPole := BoxCox{-2, 1}.Back(0.5)
	_, beyond := BoxCox{2, 1}.Back(-0.6)
	if y, _ := (BoxCox{0, 2}).Of(2 * math.E); ofZero || ofNegative || atPole || beyond || math.Abs(y-1) > 1e-15 {
		t.Error(ofZero, ofNegative, atPole, beyond, y)
	}
}

func TestBestPassingFindsThePlantedPredictors(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	x := []Column{{Name: "a"}, {Name: "b"}, {Name: "c"}, {Name: "twice b"}}
	var y []float64
	for range 30 {
		a, b, c := random.NormFloat64(), random.NormFloat64(), random.NormFloat64()
		for j, v := range []float64{a, b, c, 2 * b} {
			x[j].Values = append(x[j].Values, v)
		}
		y = append(y, a-3*c+0.2*random.NormFloat64())
	}
	for most, want := range map[int][]string{1: {"c"}, 3: {"c", "a"}} {
		if best := BestPassing(y, x, most); best == nil || !slices.Equal(best.ByImportance(), want) {
			t.Errorf("up to %d: got %+v, want %v", most, best, want)
		}
	}
	if best := BestPassing(y, x[1:2], 3); best != nil {
		t.Errorf("noise passes: %+v", best)
	}
	for n, want := range map[int]int{2: 0, 4: 0, 5: 1, 6: 2, 7: 3, 50: 3} {
		if got := MostPredictors(n); got != want {
			t.Errorf("%d rows take %d predictors, want %d", n, got, want)
		}
	}
}
