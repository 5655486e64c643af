package field

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
)

func TestFillMatchesTheDirectSum(t *testing.T) {
	const limit = 2e-4 // of the data's sd: a fifth of what is promised
	for k, m := range models {
		t.Run(m.name, func(t *testing.T) {
			t.Parallel()
			for seed, n := range []int{500, 300, 20} {
				rng := rand.New(rand.NewPCG(uint64(seed), uint64(k)))
				s := solve(t, clustered(rng.Uint64(), n, seed == 1), m)
				e := New(s.Field)
				for _, v := range views(rng, s.net) {
					values, _ := fill(t, e, s, v, nil, false)
					for _, cell := range sampleCells(rng, s, v, 400) {
						if miss := math.Abs(values[cell]-e.Value(s.centre(v, cell))) / s.sd; !(miss <= limit) {
							t.Fatalf("%d stations, %s: cell %d is off by %.2g sd", n, v.name, cell, miss)
						}
					}
				}
			}
		})
	}
}

func TestValueHonoursTheData(t *testing.T) {
	s := solve(t, clustered(1, 300, false), model{kernel: exponential, reach: 200, drift: true})
	e := New(s.Field)
	for i, want := range s.net.value {
		if value, variance := e.At(s.Points.At(i)); math.Abs(value-want) > 1e-6 || variance < 0 || variance > 1e-9 {
			t.Fatalf("station %d holds %v; got %v with variance %v", i, want, value, variance)
		}
	}
}

func TestMeansKeepTheirRelativeAccuracy(t *testing.T) {
	const limit = 2e-5 // a fifth of what is promised
	rng := rand.New(rand.NewPCG(5, 5))
	for _, reach := range []float64{0.5, 40, 2000} {
		s := (&solved{net: clustered(rng.Uint64(), 400, false)}).scaled(reach)
		weights, signed, magnitude := make([]float64, 400), make([]float64, 400), make([]float64, 400)
		for i := range weights {
			weights[i] = math.Exp(2 * rng.NormFloat64())
			signed[i] = rng.NormFloat64() / weights[i]
			magnitude[i] = math.Abs(signed[i])
		}
		means := NewMeans(s.Points, weights, signed, magnitude)
		for _, v := range append(views(rng, s.net), tile("far side", 2, 80, -30), tile("offshore", 5, -125, 20)) {
			got := make([]float64, v.cols*v.rows)
			err := means.FillGrid(t.Context(), Grid{Cols: v.cols, Rows: v.rows, Locate: s.locator(v)}, func(offset int, runs [][]float64) {
				copy(got[offset:], runs[0])
			})
			if err != nil {
				t.Fatal(err)
			}
			for _, cell := range sampleCells(rng, s, v, 1000) {
				var sums [3]float64
				means.sum.at(sums[:], s.centre(v, cell))
				if miss := math.Abs(got[cell]*sums[0]-sums[1]) / sums[2]; !(miss <= limit) {
					t.Fatalf("range %v, %s: cell %d is off by %.2g", reach, v.name, cell, miss)
				}
			}
		}
	}
}

func TestCellsDependOnNeitherCoresNorMask(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	s, v := solve(t, clustered(2, 300, false), models[0]), box("", 611, 433, -118, 17, -82, 43)
	values, variances := fill(t, New(s.Field), s, v, nil, true)
	inside := make([]bool, len(values))
	for i := range inside {
		inside[i] = math.Hypot(float64(i%v.cols-200), float64(i/v.cols-200)) < 190 && i%7 > 0
	}
	runtime.GOMAXPROCS(5)
	masked, maskedVariances := fill(t, New(s.Field), s, v, inside, true)
	for i, wanted := range inside {
		if math.IsNaN(values[i]+variances[i]) || !wanted && !math.IsNaN(masked[i]) || wanted && (masked[i] != values[i] || maskedVariances[i] != variances[i]) {
			t.Fatalf("cell %d, inside %v: %v ± %v, then %v ± %v", i, wanted, values[i], variances[i], masked[i], maskedVariances[i])
		}
	}
}

func TestSmoothLocateIsCalledSeldom(t *testing.T) {
	s := solve(t, clustered(2, 300, false), models[0])
	for _, v := range []view{box("", 512, 512, -118, 17, -82, 43), tile("", 0, 0, 0), tile("", 18, -100, 30)} {
		var calls atomic.Int64
		err := New(s.Field).Fill(t.Context(), v.cols, v.rows, func(col, row float64) [3]float64 {
			calls.Add(1)
			return s.position(v.lonLat(col, row))
		}, nil, true, func(int, []float64, []float64) {})
		if err != nil || calls.Load() > int64(v.cols*v.rows/4) {
			t.Errorf("%d calls for %d×%d cells, error %v", calls.Load(), v.cols, v.rows, err)
		}
	}
}

// A projection may jump, or give no position outside its domain.
func TestBrokenLocateSpoilsOnlyItsOwnCells(t *testing.T) {
	s := solve(t, clustered(2, 200, false), models[1])
	v := view{"", 150, 120, func(col, row float64) (float64, float64) {
		if col+row > 220 {
			return math.NaN(), 0
		}
		return -115 + col/10 + 9*math.Floor(col/83), 40 - row/8
	}}
	e := New(s.Field)
	values, variances := fill(t, e, s, v, nil, true)
	for cell, got := range values {
		want, variance := e.At(s.centre(v, cell))
		if math.IsNaN(got) != math.IsNaN(want) || math.IsNaN(variances[cell]) != math.IsNaN(want) ||
			math.Abs(got-want) > 1e-3*s.sd || math.Abs(variances[cell]/variance-1) > 0.01 {
			t.Fatalf("cell %d is %v ± %v, want %v ± %v", cell, got, variances[cell], want, variance)
		}
	}
}

func TestFillStopsWithItsContext(t *testing.T) {
	s, v := solve(t, clustered(2, 200, false), models[0]), box("", 20000, 20000, -118, 17, -82, 43)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var cells atomic.Int64
	err := New(s.Field).Fill(ctx, v.cols, v.rows, s.locator(v), nil, true, func(_ int, values, _ []float64) {
		cancel()
		cells.Add(int64(len(values)))
	})
	if !errors.Is(err, context.Canceled) || cells.Load() > int64(runtime.GOMAXPROCS(0)*chunkCells) {
		t.Errorf("error %v after %d cells", err, cells.Load())
	}
}

// With no sill the estimate is the mean of the n stations, whose variance is nugget·(1 + 1/n).
func TestFieldsWithoutStructure(t *testing.T) {
	v := box("", 40, 40, -118, 17, -82, 43)
	for _, n := range []int{1, 2, 50, 400} {
		for _, nugget := range []float64{0, 3} {
			s := (&solved{net: clustered(3, n, false)}).scaled(100)
			s.Weights, s.Noise, s.Nugget, s.Drift = make([]float64, n), slices.Repeat([]float64{nugget}, n), nugget, [4]float64{7}
			values, variances := fill(t, New(s.Field), s, v, nil, true)
			want := nugget * (1 + 1/float64(n))
			for i, got := range variances {
				if !(math.Abs(values[i]-7) < 1e-12 && got >= want && got <= 1.03*want+1e-300) {
					t.Fatalf("%d stations, nugget %v: %v ± %v, want 7 ± %v", n, nugget, values[i], got, want)
				}
			}
		}
	}
}
