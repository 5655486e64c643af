package layer

import (
	"context"
	"math"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/floats"

	"github.com/isoyeta/isoyeta/geo"
	"github.com/isoyeta/isoyeta/kriging"
)

// Z90 is the half-width of a 90% interval, in standard deviations.
const Z90 = 1.6448536269514722

// Pooled is a Surface that is a kriged index times a pooled shape. Surfaces that share an
// index and a pool keep, everywhere, whatever order their shapes have at all stations.
type Pooled struct {
	Index               *kriging.Model // fitted to logarithms
	Pool                *kriging.Pool
	Shape, Lower, Upper []float64 // logarithms, by station
}

// bound joins the index's error to the distance from the shape to its own bound. The result
// rises with both the shape and that bound, so it keeps the stations' order.
func bound(indexSD, shape, shapeBound float64) float64 {
	return math.Sqrt(Z90*Z90*indexSD*indexSD + (shape-shapeBound)*(shape-shapeBound))
}

// Combine joins the kriged ln index with the pooled shape and its bounds.
func Combine(index, indexSD, shape, lower, upper float64) kriging.Prediction {
	value, below, above := math.Exp(index+shape), bound(indexSD, shape, lower), bound(indexSD, shape, upper)
	return kriging.Prediction{Value: value, Lower: value * math.Exp(-below), Upper: value * math.Exp(above), SD: value * (below + above) / (2 * Z90)}
}

// At returns the value at a place.
func (s *Pooled) At(lonlat orb.Point) kriging.Prediction {
	index, sd := s.Index.AtTransformed(lonlat)
	shares := s.Pool.Shares(lonlat, -1)
	return Combine(index, sd, floats.Dot(shares, s.Shape), floats.Dot(shares, s.Lower), floats.Dot(shares, s.Upper))
}

// Fill evaluates a grid.
func (s *Pooled) Fill(ctx context.Context, g geo.Grid, inside []bool, out kriging.Bands) error {
	if out.SD == nil && out.Lower == nil && out.Upper == nil {
		return s.fillValues(ctx, g, inside, out.Value)
	}
	index := kriging.Bands{Value: make([]float32, g.Cols*g.Rows), SD: make([]float32, g.Cols*g.Rows), Transformed: true}
	if err := s.Index.Fill(ctx, g, inside, index); err != nil {
		return err
	}
	Clear(out)
	return s.Pool.Fill(ctx, g, inside, [][]float64{s.Shape, s.Lower, s.Upper}, func(offset int, means [][]float64) {
		for i, shape := range means[0] {
			cell := offset + i
			SetCell(out, cell, Combine(float64(index.Value[cell]), float64(index.SD[cell]), shape, means[1][i], means[2][i]))
		}
	})
}

// fillValues is the path of most tiles: no variance, and one pooled field.
func (s *Pooled) fillValues(ctx context.Context, g geo.Grid, inside []bool, values []float32) error {
	if err := s.Index.Fill(ctx, g, inside, kriging.Bands{Value: values, Transformed: true}); err != nil {
		return err
	}
	return s.Pool.Fill(ctx, g, inside, [][]float64{s.Shape}, func(offset int, means [][]float64) {
		for i, shape := range means[0] {
			values[offset+i] = float32(math.Exp(float64(values[offset+i]) + shape))
		}
	})
}
