package field

import (
	"github.com/isoyeta/isoyeta/kriging/internal/kernel"
	"gonum.org/v1/gonum/mat"
)

// surface is the quadric that the stations lie on: the globe, rotated and stretched. It only
// guides the choice of stations, so a poor fit makes no variance too small.
type surface struct {
	origin [3]float64
	unit   float64
	c      [10]float64 // of 1, x, y, z, x², y², z², xy, xz, yz
}

// fitSurface finds the coefficients that come closest to zero at a sample of the points.
func fitSurface(points kernel.Points, origin [3]float64, unit float64) *surface {
	const sample = 128
	s := &surface{origin: origin, unit: unit}
	terms := mat.NewDense(sample, len(s.c), nil)
	for i := range sample {
		x, y, z := s.local(points.At(i * points.Len() / sample))
		terms.SetRow(i, []float64{1, x, y, z, x * x, y * y, z * z, x * y, x * z, y * z})
	}
	var svd mat.SVD
	if svd.Factorize(terms, mat.SVDThinV) {
		var v mat.Dense
		svd.VTo(&v)
		mat.Col(s.c[:], len(s.c)-1, &v)
	}
	return s
}

func (s *surface) local(p [3]float64) (x, y, z float64) {
	return (p[0] - s.origin[0]) / s.unit, (p[1] - s.origin[1]) / s.unit, (p[2] - s.origin[2]) / s.unit
}

// project moves p onto the surface by Newton's method. Where that fails the result is far off or NaN.
func (s *surface) project(p [3]float64) [3]float64 {
	const steps = 5
	c := &s.c
	for range steps {
		x, y, z := s.local(p)
		height := c[0] + x*(c[1]+c[4]*x+c[7]*y+c[8]*z) + y*(c[2]+c[5]*y+c[9]*z) + z*(c[3]+c[6]*z)
		slope := [3]float64{c[1] + 2*c[4]*x + c[7]*y + c[8]*z, c[2] + 2*c[5]*y + c[7]*x + c[9]*z, c[3] + 2*c[6]*z + c[8]*x + c[9]*y}
		step := s.unit * height / (square(slope[0]) + square(slope[1]) + square(slope[2]))
		for axis := range p {
			p[axis] -= step * slope[axis]
		}
	}
	return p
}
