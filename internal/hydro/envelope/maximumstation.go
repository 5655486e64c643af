package envelope

import (
	"github.com/isoyeta/isoyeta/internal/hydro/frequency"
)

const (
	// FewestYears is the shortest series to which a law or a trend is fitted.
	FewestYears = frequency.FewestForGumbel
	// ShortRecord is the number of years below which a fit calls for a warning.
	ShortRecord = 10
)

// MaximumStation is the artificial series of each year's largest coefficient
// among all gauges. A quantile of its law is exceeded somewhere in the network
// once in T years: it grows with the number of gauges and belongs to no site.
type MaximumStation struct {
	Formula Formula          `json:"formula"`
	Series  []Control        `json:"series"`
	Gumbel  frequency.Gumbel `json:"gumbel"`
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
	g, err := frequency.GumbelSmallSample(coefficients)
	if err != nil {
		return MaximumStation{}, err
	}
	return MaximumStation{f, series, g}, nil
}
