package field

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// tileGrid returns the Web Mercator tile that holds a station.
func (s *solved) tileGrid(zoom, station int) Grid {
	const side = 256
	count := math.Exp2(float64(zoom))
	x, y := (1+s.net.lon[station]/180)/2, (1-math.Asinh(math.Tan(s.net.lat[station]*degree))/math.Pi)/2
	t := &Tile{zoom, int(x * count), int(y * count), func(x, y float64) [3]float64 {
		return s.position(360*x-180, math.Atan(math.Sinh(math.Pi*(1-2*y)))/degree)
	}}
	return Grid{Cols: side, Rows: side, Tile: t, Locate: func(col, row float64) [3]float64 { return t.within(col/side, row/side) }}
}

var testZooms = []int{12, 0, 3, 5, 7, 9, 16, 24}

func fillTile(t *testing.T, e *Evaluator, g Grid) []float64 {
	t.Helper()
	values := make([]float64, g.Cols*g.Rows)
	if err := e.FillGrid(t.Context(), g, false, func(offset int, run, _ []float64) { copy(values[offset:], run) }); err != nil {
		t.Fatal(err)
	}
	return values
}

// someCells yields the corners, where a seam would show most, and cells at random.
func someCells(g Grid) func(yield func(cell int, at [3]float64) bool) {
	return func(yield func(int, [3]float64) bool) {
		rng, n := rand.New(rand.NewPCG(6, 6)), g.Cols*g.Rows
		cells := []int{0, g.Cols - 1, n - g.Cols, n - 1}
		for range 300 {
			cells = append(cells, rng.IntN(n))
		}
		for _, cell := range cells {
			if !yield(cell, g.Locate(float64(cell%g.Cols)+0.5, float64(cell/g.Cols)+0.5)) {
				return
			}
		}
	}
}

func TestTilesMatchTheDirectSum(t *testing.T) {
	const limit = 2e-4 // of the data's sd, as for any grid
	for k, m := range models {
		t.Run(m.name, func(t *testing.T) {
			t.Parallel()
			s := solve(t, clustered(uint64(k), 400, false), m)
			e := New(s.Field)
			for _, zoom := range testZooms {
				g := s.tileGrid(zoom, zoom%2)
				values := fillTile(t, e, g)
				for cell, at := range someCells(g) {
					if miss := math.Abs(values[cell]-e.Value(at)) / s.sd; !(miss <= limit) {
						t.Fatalf("zoom %d: cell %d is off by %.2g sd", zoom, cell, miss)
					}
				}
			}
		})
	}
}

func TestTilesOfMeansMatchTheDirectSum(t *testing.T) {
	const limit = 2e-5
	for _, reach := range []float64{0.5, 40, 2000} {
		s := (&solved{net: clustered(7, 400, false)}).scaled(reach)
		weights, values := make([]float64, 400), make([]float64, 400)
		for i := range weights {
			weights[i], values[i] = float64(1+i%80), float64(1+i%3)
		}
		means := NewMeans(s.Points, weights, values)
		for _, zoom := range testZooms {
			g := s.tileGrid(zoom, zoom%2)
			got := make([]float64, g.Cols*g.Rows)
			if err := means.FillGrid(t.Context(), g, func(offset int, runs [][]float64) { copy(got[offset:], runs[0]) }); err != nil {
				t.Fatal(err)
			}
			for cell, at := range someCells(g) {
				var sums [2]float64
				means.sum.at(sums[:], at)
				if miss := math.Abs(got[cell]*sums[0]/sums[1] - 1); !(miss <= limit) {
					t.Fatalf("range %v, zoom %d: cell %d is off by %.2g", reach, zoom, cell, miss)
				}
			}
		}
	}
}

// Replicas must send the same bytes, whatever each was asked before.
func TestTilesDoNotDependOnEarlierOnes(t *testing.T) {
	s := solve(t, clustered(2, 300, false), models[0])
	used := New(s.Field)
	for station := range 5 {
		for _, zoom := range []int{6, 14, 10} {
			fillTile(t, used, s.tileGrid(zoom, station))
		}
	}
	if g := s.tileGrid(11, 3); !slices.Equal(fillTile(t, used, g), fillTile(t, New(s.Field), g)) {
		t.Error("a tile differs between a fresh evaluator and a used one")
	}
}

func TestLevelCacheKeepsWhatIsUsedWithinItsLimit(t *testing.T) {
	c, top := levelCache{limit: 1 << 20}, new(level)
	c.put(tileKey{}, top)
	for x := range 5000 {
		c.put(tileKey{z: 20, x: x}, new(level))
		if c.get(tileKey{}) != top {
			t.Fatalf("a level in use was dropped after %d others", x)
		}
	}
	if bytes := (len(c.young) + len(c.old)) * 8 * len(top.xyz); bytes > c.limit {
		t.Errorf("%d bytes are kept", bytes)
	}
}
