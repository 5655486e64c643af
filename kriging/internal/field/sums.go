package field

import (
	"context"
	"math"

	"github.com/isoyeta/isoyeta/kriging/internal/dense"
	"github.com/isoyeta/isoyeta/kriging/internal/kernel"
	"gonum.org/v1/gonum/floats"
)

// Means evaluates Σ w[i]·K·x[i] / Σ w[i]·K, with the Pool kernel and positive weights w, for
// several vectors x at once. On a grid each errs by less than 1e-4 of the mean of |x|, also
// far from any station. It is safe for concurrent use.
type Means struct{ sum sum }

// relativeTolerance is what one block may add to the error of a sum behind Means, as a share of Σ|w·K|.
const relativeTolerance = 3e-5

// NewMeans returns the means of the given vectors. It shares the points and the weights.
func NewMeans(points kernel.Points, weights []float64, vectors ...[]float64) *Means {
	channels := [][]float64{weights}
	for _, x := range vectors {
		channels = append(channels, floats.MulTo(make([]float64, len(x)), x, weights))
	}
	return &Means{sum{
		id: sumIDs.Add(1), kernel: kernel.Kernel{Shape: kernel.Pool}, points: points, weights: channels,
		relative: relativeTolerance, horizon: math.Inf(1), displacement: relativeTolerance / 100,
	}}
}

// FillGrid evaluates a grid as Evaluator.FillGrid does. emit receives one run for each vector.
func (m *Means) FillGrid(ctx context.Context, cells Grid, emit func(offset int, means [][]float64)) error {
	g := grid{Grid: cells, sum: &m.sum, emit: func(offset int, runs [][]float64) { emit(offset, runs[1:]) }}
	return g.fill(ctx)
}

// sum is a set of weighted kernel sums, the channels, with the accuracy wanted on grids.
type sum struct {
	id      uint64 // tells its tiles from those of other sums
	kernel  kernel.Kernel
	points  kernel.Points
	weights [][]float64
	drift   [4]float64 // of the first channel

	absolute, relative float64 // the error allowed to a block; only Means has a relative one
	horizon            float64 // the distance past which stations do not count
	displacement       float64 // the error allowed in a cell's position
}

// within returns a sum of one channel with its limits set for an absolute tolerance.
func (s sum) within(tolerance float64) *sum {
	const rounding = 8 * epsilon // of the direct sum itself, per unit of weight
	size := floats.Norm(s.weights[0], 2)
	s.id = sumIDs.Add(1)
	s.absolute = max(tolerance, rounding*size)
	s.horizon, s.displacement = 0, math.Inf(1)
	if size > 0 {
		s.horizon = horizon(s.kernel, s.absolute/10/floats.Norm(s.weights[0], 1))
		// Large weights cancel only if the near and the far sum see the same position.
		s.displacement = s.absolute / size
	}
	return &s
}

// horizon returns a distance past which the kernel stays at or below level.
func horizon(k kernel.Kernel, level float64) float64 {
	if k.Shape != kernel.Power {
		for h := 1.0; h < 1000; h *= 1.05 {
			if k.At(h) <= level {
				return h
			}
		}
	}
	return math.Inf(1)
}

func (s *sum) at(dst []float64, p [3]float64) {
	var row [256]float64
	clear(dst[:len(s.weights)])
	for from := 0; from < s.points.Len(); from += len(row) {
		to := min(from+len(row), s.points.Len())
		s.kernel.Row(row[:], p, s.points.Slice(from, to))
		for c, w := range s.weights {
			dst[c] += dense.Dot(w[from:to], row[:])
		}
	}
	if s.drift != [4]float64{} {
		dst[0] += s.drift[0] + s.drift[1]*p[0] + s.drift[2]*p[1] + s.drift[3]*p[2]
	}
}

// add adds the terms of some stations to dst, which holds one channel after another at the targets.
func (s *sum) add(w *workspace, dst []float64, stations []int32, targets kernel.Points) {
	n, channels := targets.Len(), len(s.weights)
	table, weights := w.table.take(batch*n), w.weights.take(channels*batch)
	for ; len(stations) > 0; stations = stations[min(batch, len(stations)):] {
		some := stations[:min(batch, len(stations))]
		for j, i := range some {
			w.sources.Set(j, s.points.At(int(i)))
			for c := range channels {
				weights[c*batch+j] = s.weights[c][i]
			}
		}
		s.kernel.Table(table, n, w.sources.Slice(0, len(some)), targets)
		dense.MulAdd(matrix(dst, n), matrix(weights, batch), matrix(table, n), channels, len(some), n)
	}
}

// addDrift adds the drift at the targets to the first channel.
func (s *sum) addDrift(dst []float64, targets kernel.Points) {
	for i := range targets.X {
		dst[i] += s.drift[0] + s.drift[1]*targets.X[i] + s.drift[2]*targets.Y[i] + s.drift[3]*targets.Z[i]
	}
}
