package envelope

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
)

const (
	// FewestYears is the shortest series to which a law or a trend is fitted.
	FewestYears = 3
	// ShortRecord is the number of years below which a fit calls for a warning.
	ShortRecord = 10
)

// Gumbel has F(x) = exp(−exp(−(x − Location)/Scale)).
type Gumbel struct {
	Location float64 `json:"location"`
	Scale    float64 `json:"scale"`
}

// Quantile is the value exceeded once in T > 1 years on average.
func (g Gumbel) Quantile(T float64) float64 {
	return g.Location + g.Scale*frequency.GumbelVariate(T)
}

// FitGumbel fits annual peaks by moments, with Gumbel's small-sample constants.
func FitGumbel(peaks []float64) (Gumbel, error) {
	mean, sd, err := moments(peaks)
	if err != nil {
		return Gumbel{}, err
	}
	meanY, sdY := reducedMoments(len(peaks))
	return Gumbel{Location: mean - meanY*sd/sdY, Scale: sd / sdY}, nil
}

func moments(peaks []float64) (mean, sd float64, err error) {
	if len(peaks) < FewestYears {
		return 0, 0, fmt.Errorf("a Gumbel fit needs at least %d annual peaks, not %d", FewestYears, len(peaks))
	}
	mean, sd = stat.MeanStdDev(peaks, nil)
	if !finite(mean, sd) {
		return 0, 0, errors.New("a Gumbel fit needs finite annual peaks")
	}
	if slices.Min(peaks) == slices.Max(peaks) {
		return 0, 0, errors.New("a Gumbel fit needs annual peaks that are not all equal")
	}
	return mean, sd, nil
}

// reducedMoments are the mean and deviation (divisor n) of −ln(−ln(i/(n+1))).
func reducedMoments(n int) (mean, sd float64) {
	y := make([]float64, n)
	for i := range y {
		y[i] = -math.Log(-math.Log(float64(i+1) / float64(n+1)))
	}
	return stat.PopMeanStdDev(y, nil)
}

// MaximumStation is the artificial series of each year's largest coefficient
// among all gauges. A quantile of its law is exceeded somewhere in the network
// once in T years: it grows with the number of gauges and belongs to no site.
type MaximumStation struct {
	Formula Formula   `json:"formula"`
	Series  []Control `json:"series"`
	Gumbel  Gumbel    `json:"gumbel"`
}

// FitMaximumStation builds and fits that series from annual peaks.
func FitMaximumStation(f Formula, floods []Flood) (MaximumStation, error) {
	series, err := annual(f, floods)
	if err != nil {
		return MaximumStation{}, err
	}
	coefficients := make([]float64, len(series))
	for i, c := range series {
		coefficients[i] = c.Coefficient
	}
	g, err := FitGumbel(coefficients)
	if err != nil {
		return MaximumStation{}, err
	}
	return MaximumStation{f, series, g}, nil
}
