package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// Lengths on both sides of every vector's.
var lengths = []int{0, 1, 7, 8, 9, 16, 31, 32, 33, 100, 1000}

// sample returns numbers within ±size, some of them replaced by awkward ones.
func sample(n int, size float64, awkward ...float64) (wide []float64, narrow []float32) {
	random := rand.New(rand.NewPCG(uint64(n), 1))
	for range n {
		x := size * (2*random.Float64() - 1)
		if len(awkward) > 0 && random.IntN(4) == 0 {
			x = awkward[random.IntN(len(awkward))]
		}
		wide, narrow = append(wide, x), append(narrow, float32(x))
	}
	return wide, narrow
}

func same(a, b float32) bool { return a == b || math.IsNaN(float64(a)) && math.IsNaN(float64(b)) }

func TestNarrowAndNarrowSum(t *testing.T) {
	for _, n := range lengths {
		wide, narrow := sample(n, 100, math.NaN(), math.Inf(1), 1e-60)
		got := make([]float32, n+1)
		if Narrow(got, wide); !slices.EqualFunc(got[:n], narrow, same) {
			t.Errorf("Narrow of %d gives %v", n, got)
		}
		slices.Reverse(wide)
		NarrowSum(got, got, wide)
		for i, x := range narrow {
			if want := x + narrow[n-1-i]; !same(got[i], want) {
				t.Fatalf("sum %d of %d is %v, want %v", i, n, got[i], want)
			}
		}
		if got[n] != 0 {
			t.Errorf("wrote past %d items", n)
		}
	}
}

func TestSetAndIndex(t *testing.T) {
	for _, n := range append(lengths, 10_000) {
		flags := make([]bool, n+1)
		Set(flags[:n], true)
		if Index(flags, false) != n || Index(flags[:n], false) != -1 || Index(flags, true) != slices.Index(flags, true) {
			t.Errorf("%d flags set, and the first clear one is %d", n, Index(flags, false))
		}
	}
}

func TestExpFollowsMath(t *testing.T) {
	for _, n := range append(lengths, 100_000) {
		_, x := sample(n, 87, math.NaN(), math.Inf(1), math.Inf(-1), 0, 88, 200, -200)
		got := slices.Clone(x)
		Exp(got)
		for i := range x {
			if want := math.Exp(float64(x[i])); !same(got[i], float32(want)) && !(math.Abs(float64(got[i])/want-1) < 4e-7) {
				t.Fatalf("exp(%v) is %v, want %v", x[i], got[i], want)
			}
		}
	}
}

func TestQuantizeCountsTheEdgesBelow(t *testing.T) {
	s := Steps{Low: -50, PerUnit: 2, Count: 250}
	for _, n := range lengths {
		_, x := sample(n, 100, math.NaN(), math.Inf(1), math.Inf(-1), 1e30, -50, -49.5, 74.5, 75)
		got := make([]uint8, n)
		s.Quantize(got, x)
		for i, v := range x {
			var want uint8
			if !math.IsNaN(float64(v)) {
				want = 1
			}
			for edge := float32(-49.5); edge < 75 && edge <= v; edge += 0.5 {
				want++
			}
			if got[i] != want || s.Of(float64(v)) != want {
				t.Fatalf("%v is in step %d, or %d alone; want %d", v, got[i], s.Of(float64(v)), want)
			}
		}
	}
}

func TestAddRows(t *testing.T) {
	for _, rows := range lengths {
		for _, cols := range []int{0, 5, RowUnit, 3 * RowUnit} {
			weights, _ := sample(rows, 1)
			_, table := sample(rows*cols, 1)
			got := slices.Repeat([]float64{1}, cols)
			AddRows(got, weights, table)
			for j := range got {
				want := 1.0
				for i, w := range weights {
					want += w * float64(table[i*cols+j])
				}
				if !(math.Abs(got[j]-want) < 1e-12) {
					t.Fatalf("%d × %d: column %d is %v, want %v", rows, cols, j, got[j], want)
				}
			}
		}
	}
}
