package frequency

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/note"
)

// Gumbel has F = exp(−exp(−(x − Location)/Scale)).
type Gumbel struct {
	Location float64 `json:"location"`
	Scale    float64 `json:"scale"`
}

// Quantile is the value not exceeded with probability F.
func (d Gumbel) Quantile(F float64) float64 { return d.Location - d.Scale*math.Log(-math.Log(F)) }

// CDF is the probability of not exceeding x.
func (d Gumbel) CDF(x float64) float64 { return math.Exp(-math.Exp((d.Location - x) / d.Scale)) }

// GumbelByMoments is the Gumbel law with a given mean and standard deviation.
func GumbelByMoments(mean, sd float64) Gumbel { return gumbelWithMean(mean, sd*math.Sqrt(6)/math.Pi) }

func gumbelWithMean(mean, scale float64) Gumbel { return Gumbel{mean - euler*scale, scale} }

// At is the value exceeded once in T years on average.
func (d Gumbel) At(T hydro.ReturnPeriod) float64 { return d.Location + d.Scale*T.Variate() }

// FewestForGumbel is the shortest series that GumbelSmallSample fits.
const FewestForGumbel = 3

// GumbelSmallSample fits annual peaks by moments, with Gumbel's constants for their number.
func GumbelSmallSample(peaks []float64) (Gumbel, error) {
	if len(peaks) < FewestForGumbel {
		return Gumbel{}, note.Errorf("a Gumbel fit needs at least %d annual peaks, not %d", FewestForGumbel, len(peaks))
	}
	mean, sd := stat.MeanStdDev(peaks, nil)
	if !finite(mean, sd) || slices.Min(peaks) == slices.Max(peaks) {
		return Gumbel{}, note.Errorf("a Gumbel fit needs finite annual peaks that are not all equal")
	}
	meanY, sdY := ReducedMoments(len(peaks))
	return Gumbel{Location: mean - meanY*sd/sdY, Scale: sd / sdY}, nil
}

// ReducedMoments are those constants: the mean and deviation (divisor n) of −ln(−ln(i/(n+1))).
func ReducedMoments(n int) (mean, sd float64) {
	y := make([]float64, n)
	for i := range y {
		y[i] = -math.Log(-math.Log(float64(i+1) / float64(n+1)))
	}
	return stat.PopMeanStdDev(y, nil)
}

// GumbelThrough is the law that has two given values.
func GumbelThrough(T1 hydro.ReturnPeriod, x1 float64, T2 hydro.ReturnPeriod, x2 float64) Gumbel {
	scale := (x2 - x1) / (T2.Variate() - T1.Variate())
	return Gumbel{x1 - scale*T1.Variate(), scale}
}

// Moments are the law's mean and standard deviation.
func (d Gumbel) Moments() (mean, sd float64) {
	return d.Location + euler*d.Scale, d.Scale * math.Pi / math.Sqrt(6)
}
