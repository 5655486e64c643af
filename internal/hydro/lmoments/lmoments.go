// Package lmoments is the regional frequency analysis of Hosking and Wallis (1997): records are reduced to
// L-moment ratios, which are checked against one another and pooled into a growth curve.
package lmoments

import (
	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
)

// Ratios sum up a record of annual maxima.
type Ratios struct {
	Years    float64 `json:"years"`
	Mean     float64 `json:"mean"`
	CV       float64 `json:"l_cv"`
	Skew     float64 `json:"l_skewness"`
	Kurtosis float64 `json:"l_kurtosis"`
}

// Of takes a series in any order. The ratios of one that does not vary are zero.
func Of(series []float64) Ratios {
	m := frequency.Describe(series)
	r := Ratios{Years: float64(m.N), Mean: m.Mean, Skew: m.T3, Kurtosis: m.T4}
	if m.Mean != 0 {
		r.CV = m.L2 / m.Mean
	}
	return r
}

// Average weighs records by their years, which it adds up.
func Average(records []Ratios) (a Ratios) {
	for _, r := range records {
		a.Years += r.Years
	}
	for _, r := range records {
		w := r.Years / a.Years
		a.Mean, a.CV, a.Skew, a.Kurtosis = a.Mean+w*r.Mean, a.CV+w*r.CV, a.Skew+w*r.Skew, a.Kurtosis+w*r.Kurtosis
	}
	return a
}

// Departures gives, for a GEV law of some L-skewness, each quantile less the mean, in units of the L-scale.
// A quantile over the mean, the growth factor, is 1 + L-CV·departure.
func Departures(skew float64, periods hydro.Periods) []float64 {
	law := frequency.GEVWithLMoments(0, 1, skew)
	return hydro.Tabulate(periods, func(T hydro.ReturnPeriod) float64 { return law.Quantile(T.NonExceedance()) })
}
