package region

import (
	"gonum.org/v1/gonum/stat"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// StationYear gives a design value as a growth factor times an index, the mean of a basin's drought years.
type StationYear struct {
	Law           string    `json:"law"`
	StandardError float64   `json:"standard_error"`
	DroughtYears  int       `json:"drought_years"`
	ZeroShare     float64   `json:"share_without_drought"`
	Growth        []float64 `json:"growth_factors"` // by return period
	// An ungauged basin's index is the law of area for deficits, and otherwise the average of the gauges' means.
	AreaLaw *regional.PowerLaw `json:"index_from_area,omitempty"`
	Average float64            `json:"index,omitempty"`
	NoIndex locale.Text        `json:"index_refused,omitzero"`

	Pool         []float64   `json:"-"` // each drought year over its gauge's mean
	Fit          drought.Law `json:"-"`
	Areas, Means []float64   `json:"-"` // of the gauges in AreaLaw
}

func fitStationYear(v drought.Variable, records []Record, periods hydro.Periods) (*StationYear, error) {
	s := &StationYear{}
	var series []regional.Series
	var means []float64
	zeroYears := 0
	for _, r := range records {
		if zeroYears += r.ZeroYears; r.Mean <= 0 {
			continue
		}
		series, means = append(series, regional.Series{Values: r.values}), append(means, r.Mean)
		if area, known := r.basin[Area]; known {
			s.Areas, s.Means = append(s.Areas, area), append(s.Means, r.Mean)
		}
	}
	if len(series) < 2 {
		return nil, note.Errorf("station-year needs at least 2 gauges with droughts, not %d", len(series))
	}
	s.Pool = regional.Pool(series)
	var err error
	if s.Fit, err = drought.Fit(s.Pool, zeroYears); err != nil {
		return nil, err
	}
	s.Law, s.StandardError, s.DroughtYears, s.ZeroShare = s.Fit.Name, s.Fit.StandardError, len(s.Pool), s.Fit.ZeroShare
	s.Growth = hydro.Tabulate(periods, s.Fit.At)
	if v != drought.Deficit {
		s.Average = stat.Mean(means, nil)
	} else if law, err := regional.FitPowerLaw(s.Areas, s.Means); err != nil {
		s.NoIndex = locale.Of(err)
	} else {
		s.AreaLaw = &law
	}
	return s, nil
}

// at is an ungauged basin's design value, or nil. So it is for a nil StationYear.
func (s *StationYear) at(b Basin, period int) *float64 {
	switch {
	case s == nil:
		return nil
	case s.Average > 0:
		return new(s.Average * s.Growth[period])
	case s.AreaLaw != nil && b[Area] > 0:
		return new(s.AreaLaw.At(b[Area]) * s.Growth[period])
	}
	return nil
}
