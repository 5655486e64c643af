// Package field evaluates a solved kriging model at points and on grids.
package field

import (
	"context"
	"sort"

	"github.com/isoyeta/isoyeta/kriging/internal/kernel"
	"gonum.org/v1/gonum/mat"
)

// Field is a solved kriging model.
type Field struct {
	Kernel    kernel.Kernel
	Points    kernel.Points
	Sill      float64
	Weights   []float64    // value = Σ Weights[i]·K + drift; the sill is already in them
	Drift     [4]float64   // c + a·x + b·y + c·z
	DriftAxes [][3]float64 // nil, or the two directions of a linear drift, for the variance
	Noise     []float64    // each station's addition to the diagonal: nugget + error + jitter
	Nugget    float64      // the target's own
}

// Evaluator evaluates a Field. It is safe for concurrent use.
type Evaluator struct{ f Field }

// New returns an evaluator that shares f's slices.
func New(f Field) *Evaluator { return &Evaluator{f} }

// Value returns the direct sum at p.
func (e *Evaluator) Value(p [3]float64) float64 {
	f := &e.f
	row := make([]float64, f.Points.Len())
	f.Kernel.Row(row, p, f.Points)
	v := f.Drift[0] + f.Drift[1]*p[0] + f.Drift[2]*p[1] + f.Drift[3]*p[2]
	for i, k := range row {
		v += k * f.Weights[i]
	}
	return v
}

// At returns the direct sum at p and the kriging variance from the stations around it.
func (e *Evaluator) At(p [3]float64) (value, variance float64) {
	f := &e.f
	row := make([]float64, f.Points.Len())
	f.Kernel.Row(row, p, f.Points)
	order := make([]int, len(row))
	for i := range order {
		order[i] = i
	}
	sort.SliceStable(order, func(a, b int) bool { return row[order[a]] > row[order[b]] })
	n := min(32, len(row))
	m := n + 1 + len(f.DriftAxes)
	near := kernel.MakePoints(n)
	for i := range n {
		near.Set(i, f.Points.At(order[i]))
	}
	a, b := mat.NewDense(m, m, nil), mat.NewVecDense(m, nil)
	for i := range n {
		r := a.RawRowView(i)
		f.Kernel.Row(r, near.At(i), near)
		for j := range n {
			r[j] *= f.Sill
		}
		r[i] += f.Noise[order[i]]
		r[n] = 1
		for j, x := range f.DriftAxes {
			r[n+1+j] = x[0]*(near.X[i]-p[0]) + x[1]*(near.Y[i]-p[1]) + x[2]*(near.Z[i]-p[2])
		}
		for j := n; j < m; j++ {
			a.Set(j, i, r[j])
		}
		b.SetVec(i, f.Sill*row[order[i]])
	}
	b.SetVec(n, 1)
	var x mat.VecDense
	_ = x.SolveVec(a, b)
	return e.Value(p), f.Nugget + max(0, f.Sill*f.Kernel.At(0)-mat.Dot(&x, b))
}

// Fill evaluates the cells of a grid.
func (e *Evaluator) Fill(ctx context.Context, cols, rows int, locate func(col, row float64) [3]float64,
	inside []bool, wantVariance bool, emit func(offset int, value, variance []float64),
) error {
	value := make([]float64, cols)
	var variance []float64
	if wantVariance {
		variance = make([]float64, cols)
	}
	for r := range rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		for c := range cols {
			p := locate(float64(c)+.5, float64(r)+.5)
			if inside != nil && !inside[r*cols+c] {
				continue
			} else if wantVariance {
				value[c], variance[c] = e.At(p)
			} else {
				value[c] = e.Value(p)
			}
		}
		emit(r*cols, value, variance)
	}
	return nil
}
