package lmoments

import (
	"math"
	"math/rand/v2"

	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
)

// Bound is the largest value in the part of a year that was observed, and so the least that the year's can be.
type Bound struct {
	Value float64
	Seen  float64 // the chance that a year's maximum falls in that part, from 0 to 1
}

// WithBounds is Of for a series and some incomplete years. Each of those had the larger of its bound and the
// maximum of its unseen part, whose law is F^(1 − Seen). F is a GEV with the given L-skewness and the
// record's own mean and L-CV, so it is found by iteration. A bound adds Seen to the years.
func WithBounds(series []float64, bounds []Bound, skew float64) Ratios {
	const iterations, draws = 3, 8
	r := Of(series)
	if len(bounds) == 0 || r.CV == 0 {
		return r
	}
	// Each year takes one chance from each eighth of the unit interval, in its own order.
	random, unit := rand.New(rand.NewPCG(3, 3)), frequency.GEVWithLMoments(0, 1, skew)
	unseen, years := make([][draws]float64, len(bounds)), r.Years
	for y, b := range bounds {
		for k, part := range random.Perm(draws) {
			unseen[y][k] = unit.Quantile(max(math.Pow((float64(part)+chance(random))/draws, 1/(1-b.Seen)), 1e-300))
		}
		years += b.Seen
	}
	filled := append(make([]float64, len(bounds)), series...)
	for range iterations {
		var completed [draws]Ratios
		for k := range completed {
			for y, b := range bounds {
				filled[y] = max(b.Value, r.Mean*(1+r.CV*unseen[y][k]))
			}
			completed[k] = Of(filled)
		}
		r = Average(completed[:])
	}
	r.Years = years
	return r
}
