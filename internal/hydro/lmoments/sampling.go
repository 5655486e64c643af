package lmoments

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
)

// Errors holds a figure for each estimate behind a quantile. The first two are relative.
type Errors [3]float64

// The places in Errors.
const (
	OfMean = iota
	OfCV
	OfSkew
)

func (r Ratios) less(truth Ratios) Errors {
	return Errors{r.Mean/truth.Mean - 1, r.CV/truth.CV - 1, r.Skew - truth.Skew}
}

// Sampling says how estimates from a GEV record err. Divide the bias and covariance by a record's years.
type Sampling struct {
	Bias       Errors
	Covariance [3]Errors
	CVPerCv    float64 // the L-CV over the mean of the records' ordinary coefficients of variation
}

// Simulate measures the sampling of records like a typical one. The same record gives the same figures.
func Simulate(typical Ratios) (s Sampling) {
	const records, longest = 2000, 60 // beyond, the errors shrink as they should
	typical.Mean = 1
	law, years := frequency.GEVWithLMoments(1, typical.CV, typical.Skew), min(math.Round(typical.Years), longest)
	// Dealing out evenly spaced quantiles leaves less noise than drawing them.
	deck := quantiles(law, records*int(years))
	rand.New(rand.NewPCG(2, 2)).Shuffle(len(deck), func(i, j int) { deck[i], deck[j] = deck[j], deck[i] })
	errors, cv := mat.NewDense(records, 3, nil), 0.0
	for i := range records {
		series := deck[i*int(years):][:int(years)]
		e := Of(series).less(typical)
		errors.SetRow(i, e[:])
		floats.AddScaled(s.Bias[:], years/records, e[:])
		mean, sd := stat.MeanStdDev(series, nil)
		cv += sd / mean / records
	}
	var covariance mat.SymDense
	stat.CovarianceMatrix(&covariance, errors, nil)
	for j := range s.Covariance {
		floats.ScaleTo(s.Covariance[j][:], years, mat.Col(nil, j, &covariance))
	}
	s.CVPerCv = typical.CV / cv
	return s
}

func quantiles(law frequency.GEV, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = law.Quantile((float64(i) + 0.5) / float64(n))
	}
	return x
}

// Unbiased corrects a record's L-CV and L-skewness, which short records understate.
func (s Sampling) Unbiased(r Ratios) Ratios {
	r.CV, r.Skew = r.CV/(1+s.Bias[OfCV]/r.Years), r.Skew-s.Bias[OfSkew]/r.Years
	return r
}

// Influences gives how each of a GEV record's values, from the least up, moves the estimates. Each of the
// three has mean 0 and variance 1. They depend on rank alone, so no one storm's size decides what is made of them.
func Influences(typical Ratios, years int) []Errors {
	ideal := quantiles(frequency.GEVWithLMoments(1, typical.CV, typical.Skew), years)
	whole, influences := Of(ideal), make([]Errors, years)
	var columns [3][]float64
	for i := range ideal {
		for j, e := range Of(slices.Delete(slices.Clone(ideal), i, i+1)).less(whole) {
			columns[j] = append(columns[j], -e)
		}
	}
	for j, column := range columns {
		mean, sd := stat.PopMeanStdDev(column, nil)
		for i, e := range column {
			influences[i][j] = (e - mean) / sd
		}
	}
	return influences
}
