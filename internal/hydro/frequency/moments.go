// Package frequency analyses a series of annual maxima: sample statistics, tests
// of homogeneity and independence, and 19 pairs of a distribution and an
// estimator, ranked by their standard error of fit (Carrera Hernández, 2002).
//
// Every function is safe for concurrent use and leaves its input unchanged.
// Results never hold NaN or infinity, whatever the input.
package frequency

import (
	"math"
	"slices"
)

// Moments are the sample statistics. Those that a series is too short or too
// even to have are zero.
type Moments struct {
	N        int     `json:"n"`
	Mean     float64 `json:"mean"`
	SD       float64 `json:"sd"` // with n−1
	Cv       float64 `json:"cv"`
	Skew     float64 `json:"skew"`     // nΣe³/((n−1)(n−2)s³)
	Kurtosis float64 `json:"kurtosis"` // n²Σe⁴/((n−1)(n−2)(n−3)v²), v = Σe²/n
	L2       float64 `json:"l2"`
	L3       float64 `json:"l3"`
	T3       float64 `json:"t3"` // L3/L2
	T4       float64 `json:"t4"` // L-kurtosis
}

// Describe gives the moments and L-moments of x, in any order.
func Describe(x []float64) Moments { return describeSorted(slices.Sorted(slices.Values(x))) }

func describeSorted(x []float64) Moments {
	m := Moments{N: len(x)}
	if len(x) == 0 || !finite(x...) {
		return m
	}
	if x[0] == x[len(x)-1] { // rounding in the mean must not invent a spread
		m.Mean = x[0]
		return m
	}
	n, centre := float64(len(x)), mean(x)
	var e2, e3, e4, b1, b2, b3 float64
	for i, v := range x {
		e, below := v-centre, float64(i)
		e2 += e * e
		e3 += e * e * e
		e4 += e * e * e * e
		b1 += below * e / (n * (n - 1))
		b2 += below * (below - 1) * e / (n * (n - 1) * (n - 2))
		b3 += below * (below - 1) * (below - 2) * e / (n * (n - 1) * (n - 2) * (n - 3))
	}
	m.Mean = orZero(centre)
	m.SD = orZero(math.Sqrt(e2 / (n - 1)))
	m.Cv = orZero(m.SD / m.Mean)
	m.Skew = orZero(n * e3 / ((n - 1) * (n - 2) * m.SD * m.SD * m.SD))
	m.Kurtosis = orZero(n * n * e4 / ((n - 1) * (n - 2) * (n - 3) * (e2 / n) * (e2 / n)))
	m.L2 = orZero(2 * b1)
	m.L3 = orZero(6*b2 - 6*b1)
	m.T3 = orZero(m.L3 / m.L2)
	m.T4 = orZero((20*b3 - 30*b2 + 12*b1) / m.L2)
	return m
}

func mean(x []float64) float64 {
	var sum float64
	for _, v := range x {
		sum += v
	}
	return sum / float64(len(x))
}

func finite(x ...float64) bool {
	return !slices.ContainsFunc(x, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
}

func orZero(v float64) float64 {
	if !finite(v) {
		return 0
	}
	return v
}

// Percentile interpolates between the sorted values, for p from 0 to 1. It is 0 for none.
func Percentile(values []float64, p float64) float64 {
	if len(values) == 0 {
		return 0
	}
	sorted, at := slices.Sorted(slices.Values(values)), p*float64(len(values)-1)
	below, above := sorted[int(at)], sorted[int(math.Ceil(at))]
	return below + (at-math.Floor(at))*(above-below)
}

// Median is the middle Percentile.
func Median(values []float64) float64 { return Percentile(values, 0.5) }
