package kriging

import (
	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/floats"

	"github.com/isoyeta/isoyeta/kriging/internal/kernel"
)

// Pool averages stations' values with the weights wᵢ/(1 + (dᵢ/b)²)², for a station's own
// weight wᵢ, its distance dᵢ and the bandwidth b. Unlike kriging's, these weights are all
// positive, so an order that holds at every station holds everywhere.
// A Pool is safe for concurrent use.
type Pool struct {
	points    kernel.Points
	weights   []float64
	bandwidth float64
}

var poolKernel = kernel.Kernel{Shape: kernel.Pool}

// NewPool pools lon/lat stations, each with a positive weight.
func NewPool(lonlat []orb.Point, weights []float64, bandwidthKM float64) *Pool {
	p := &Pool{kernel.MakePoints(len(lonlat)), weights, bandwidthKM}
	for i, at := range lonlat {
		p.points.Set(i, p.locate(at))
	}
	return p
}

func (p *Pool) locate(lonlat orb.Point) vector {
	v := geocentric(lonlat)
	return vector{v[0] / p.bandwidth, v[1] / p.bandwidth, v[2] / p.bandwidth}
}

// Shares returns each station's share of the average at a place. They sum to 1.
// The station numbered without is left out, unless that is negative.
func (p *Pool) Shares(lonlat orb.Point, without int) []float64 {
	shares := make([]float64, len(p.weights))
	poolKernel.Row(shares, p.locate(lonlat), p.points)
	floats.Mul(shares, p.weights)
	if without >= 0 {
		shares[without] = 0
	}
	floats.Scale(1/floats.Sum(shares), shares)
	return shares
}
