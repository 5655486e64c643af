package frequency

import (
	"encoding/json"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

var emSamples = flag.Int("em-samples", 16, "series on which to compare the mixed Gumbel with plain EM")

// drawn is n depths, read to 0.1 mm, from one of four laws.
func drawn(seed, n int) []float64 {
	law := []Distribution{
		Gumbel{55, 18}, MixedGumbel{Gumbel{50, 14}, Gumbel{140, 40}, 0.85}, GEV{60, 20, -0.2}, Gamma{10, 8, 7},
	}[seed%4]
	random, x := rand.New(rand.NewPCG(uint64(seed), 1)), make([]float64, n)
	for i := range x {
		x[i] = math.Round(10*law.Quantile(random.Float64())) / 10
	}
	return x
}

func checkDistribution(t *testing.T, d Distribution) {
	t.Helper()
	last := math.Inf(-1)
	for _, F := range []float64{0.01, 0.1, 0.3, 0.5, 0.9, 0.99, 0.9999} {
		x := d.Quantile(F)
		slack := 1e-12 * math.Abs(x) // beside a bound, one rounding of x moves F
		if !(x >= last && d.CDF(x-slack) < F+1e-8 && d.CDF(x+slack) > F-1e-8) {
			t.Errorf("%#v: quantile %v is %v after %v, with CDF %v", d, F, x, last, d.CDF(x))
		}
		last = x
	}
	if low, high := d.CDF(-1e30), d.CDF(1e30); !(low < 1e-9 && high > 1-1e-9) {
		t.Errorf("%#v: CDF runs from %v to %v", d, low, high)
	}
}

func TestEveryFitIsADistributionInAnyUnitAndOrder(t *testing.T) {
	seen := map[int]bool{}
	for seed := range 60 {
		x := drawn(seed, 10+seed)
		inches := make([]float64, len(x))
		for i, v := range x {
			inches[len(x)-1-i] = v / 25.4
		}
		for _, f := range FitAll(x) {
			other := FitPair(f.Pair, inches)
			if f.NotApplicable != other.NotApplicable || math.Abs(25.4*other.At(100)/f.At(100)-1) > 1e-3 {
				t.Errorf("seed %d: %+v in mm, but %+v in inches", seed, f, other)
			}
			if f.Applicable() {
				seen[f.Pair] = true
				checkDistribution(t, f.Distribution)
			}
		}
	}
	if len(seen) != 19 {
		t.Errorf("only %d pairs were checked", len(seen))
	}
}

func TestAwkwardSeriesGiveFitsOrReasons(t *testing.T) {
	all := [][]float64{nil, {1}, {1, 2}, {1, 2, 4}, {1, 1, 2, 2}, {-1, 1, -1, 1, -1, 1}, {1, math.NaN(), 3, 4}, {1, 2, 3, math.Inf(1)},
		{1e300, -1e308, 1e308, 5, 6, 7}, {1e-300, 1, 2, 3, 4, 1e50}, {1e9, 1e9 + 1, 1e9 + 3, 1e9 + 2, 1e9 + 7, 1e9},
		append(slices.Repeat([]float64{5}, 60), 900), append(slices.Repeat([]float64{900}, 60), 5)}
	random := rand.New(rand.NewPCG(2, 2))
	for n := range 150 {
		x := make([]float64, n%25)
		for i := range x {
			x[i] = math.Floor(math.Exp(random.NormFloat64()*float64(1+n%5)/2)) + float64(n%2)
		}
		all = append(all, x)
	}
	for _, x := range all {
		a := Analyse(x)
		if _, err := json.Marshal(a); err != nil {
			t.Errorf("%v: %v", x, err)
		}
		for _, f := range a.Fits {
			if f.Applicable() == (f.NotApplicable.EN != "") {
				t.Errorf("%v: %+v", x, f)
			}
		}
	}
}

func TestReasonsForSettingAside(t *testing.T) {
	for _, c := range []struct {
		x     []float64
		pairs []int
		says  string
	}{
		{slices.Repeat([]float64{0.1}, 30), []int{1, 12, 14, 19}, "equal"},
		{append(drawn(0, 20), 0), []int{3, 6, 7, 8, 11}, "above zero"},
		{[]float64{20, 70, 85, 92, 96, 98, 99, 99.5, 99.8, 100}, []int{5, 10, 17}, "runs off"},
		{[]float64{10, 20, 30, 40, 50}, []int{4}, "positive skewness"},
		{[]float64{10, 20, 35, 40, 90}, []int{19}, "at least 6"},
	} {
		for _, pair := range c.pairs {
			if f := FitPair(pair, c.x); f.Applicable() || !strings.Contains(f.NotApplicable.String(), c.says) {
				t.Errorf("%v: got %+v, want %q", c.x, f, c.says)
			}
		}
	}
}

func TestATrendFailsTheTests(t *testing.T) {
	x := drawn(0, 45)
	slices.Sort(x)
	s := Test(x)
	if s.Homogeneous || s.Independent || s.Helmert.Pass || s.Student.Pass || s.Cramer.Pass {
		t.Errorf("%+v", s)
	}
	// Halfway between the ranges 16-25 and 22-30, rounded outwards.
	if want := (Runs{Count: 2, Judged: true, Lower: 19, Upper: 28}); s.Runs != want {
		t.Errorf("got %+v, want %+v", s.Runs, want)
	}
}

func plainEM(m *mixture, d MixedGumbel) summit {
	height := m.expect(d)
	for range mostRounds {
		before := height
		d = m.maximise(d)
		if height = m.expect(d); !(height-before >= settledGain) {
			break
		}
	}
	return summit{d, height}
}

func TestNewtonStepsEndWherePlainEMDoes(t *testing.T) {
	for seed := range *emSamples {
		s := newSample(drawn(seed, []int{12, 20, 30, 50, 70}[seed%5]))
		got, want := mixedGumbelML(s), mixedGumbelBy(s, plainEM)
		if got.Applicable() != want.Applicable() || math.Abs(got.LogLikelihood-want.LogLikelihood) > 1e-5 ||
			math.Abs(got.At(10000)/want.At(10000)-1) > 1e-3 {
			t.Errorf("seed %d:\n got %v %v\nwant %v %v", seed, got.Distribution, got.LogLikelihood, want.Distribution, want.LogLikelihood)
		}
	}
}

func benchmark(b *testing.B, fit func([]float64)) {
	var series [40][]float64
	for seed := range series {
		series[seed] = drawn(seed, 50)
	}
	for i := 0; b.Loop(); i++ {
		fit(series[i%len(series)])
	}
}

func BenchmarkFitAll(b *testing.B)      { benchmark(b, func(x []float64) { FitAll(x) }) }
func BenchmarkMixedGumbel(b *testing.B) { benchmark(b, func(x []float64) { FitPair(19, x) }) }
