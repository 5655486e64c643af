package field

import (
	"fmt"
	"slices"
	"testing"
)

func benchmarkFill(b *testing.B, s *solved, v view, wantVariance bool, evaluator func() *Evaluator) {
	for b.Loop() {
		if err := evaluator().Fill(b.Context(), v.cols, v.rows, s.locator(v), nil, wantVariance, func(int, []float64, []float64) {}); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*v.cols*v.rows), "ns/cell")
}

// BenchmarkGrid maps 1,720 stations onto 2048 × 2048 cells, with a new evaluator each time.
// The direct sum's time is for one cell.
func BenchmarkGrid(b *testing.B) {
	net := northAmerica(b)
	v := box("", 2048, 2048, slices.Min(net.lon), slices.Min(net.lat), slices.Max(net.lon), slices.Max(net.lat))
	for _, m := range models {
		b.Run(m.name, func(b *testing.B) {
			s := solve(b, net, m)
			fresh := func() *Evaluator { return New(s.Field) }
			b.Run("value", func(b *testing.B) { benchmarkFill(b, s, v, false, fresh) })
			b.Run("variance", func(b *testing.B) { benchmarkFill(b, s, v, true, fresh) })
			b.Run("direct", func(b *testing.B) {
				e, p := fresh(), s.centre(v, 0)
				for b.Loop() {
					e.Value(p)
				}
			})
		})
	}
}

// BenchmarkTile draws one tile among 3,000 stations, from an evaluator in use.
func BenchmarkTile(b *testing.B) {
	s := solve(b, clustered(1, 3000, false), models[0])
	e := New(s.Field)
	inUse := func() *Evaluator { return e }
	pool := NewMeans(s.scaled(40).Points, s.net.value, s.net.lat)
	for _, zoom := range []int{0, 4, 6, 8, 12} {
		v := tile("", zoom, -100, 30)
		fill(b, e, s, v, nil, true)
		b.Run(fmt.Sprint("zoom", zoom, "/value"), func(b *testing.B) { benchmarkFill(b, s, v, false, inUse) })
		b.Run(fmt.Sprint("zoom", zoom, "/variance"), func(b *testing.B) { benchmarkFill(b, s, v, true, inUse) })
		b.Run(fmt.Sprint("zoom", zoom, "/pool"), func(b *testing.B) {
			locate := s.scaled(40).locator(v)
			for b.Loop() {
				if err := pool.FillGrid(b.Context(), Grid{Cols: v.cols, Rows: v.rows, Locate: locate}, func(int, [][]float64) {}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkAt(b *testing.B) {
	s := solve(b, clustered(1, 3000, false), models[0])
	e, i := New(s.Field), 0
	for b.Loop() {
		e.At(s.position(s.net.lon[i%3000]+0.1, s.net.lat[i%3000]))
		i++
	}
}
