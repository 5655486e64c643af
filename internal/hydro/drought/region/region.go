package region

import (
	"context"
	"maps"
	"slices"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/locale"
)

// Fit is the two regional methods for one variable in one group of gauges.
type Fit struct {
	Variable      drought.Variable `json:"variable"`
	StationYear   *StationYear     `json:"station_year"`
	NoStationYear locale.Text      `json:"station_year_refused,omitzero"`
	// AtGauges is the growth factors times the own mean of each gauge that has design values.
	AtGauges map[string][]float64 `json:"station_year_at_gauges"`
	Periods  []Period             `json:"by_return_period"`
}

// Period is the equation of one return period, and how each method does at gauges left out.
type Period struct {
	T          hydro.ReturnPeriod `json:"return_period"`
	Equation   *Equation          `json:"equation"`
	NoEquation locale.Text        `json:"equation_refused,omitzero"`
	// RegressionError chooses the predictors afresh without the gauge, and takes station-year where none passes.
	RegressionError  *Miss `json:"regression_leave_one_out"`
	StationYearError *Miss `json:"station_year_leave_one_out"`

	sample  sample
	heldOut map[string]*float64 // the estimate of each gauge, had it no record
}

// Region fits the gauges of a group. It returns a Fit for each of drought.Variables.
func (s Study) Region(ctx context.Context, ids, candidates []string) ([]Fit, error) {
	var fits []Fit
	for _, v := range drought.Variables() {
		records := s.members(v, ids)
		f := Fit{Variable: v, AtGauges: map[string][]float64{}}
		if wraps(v, records) {
			f.NoStationYear = locale.Of(errWraps)
			for _, T := range s.periods {
				f.Periods = append(f.Periods, Period{T: T, NoEquation: locale.Of(errWraps)})
			}
			fits = append(fits, f)
			continue
		}
		var err error
		if f.StationYear, err = fitStationYear(v, records, s.periods); err != nil {
			f.NoStationYear = locale.Of(err)
		}
		for i := range s.periods {
			f.Periods = append(f.Periods, s.regress(v, ids, candidates, i))
			for _, r := range records {
				if r.Design != nil && f.StationYear != nil {
					f.AtGauges[r.ID] = append(f.AtGauges[r.ID], r.Mean*f.StationYear.Growth[i])
				}
			}
		}
		fits = append(fits, f)
		if err := s.validate(ctx, &f, records, fits[0]); err != nil {
			return nil, err
		}
	}
	return fits, nil
}

func (s Study) regress(v drought.Variable, ids, candidates []string, period int) Period {
	p := Period{T: s.periods[period]}
	data := sample{candidates: candidates, response: s.response(v, period), transforms: s.transforms}
	deficits, byDeficit := s.members(drought.Deficit, ids), v == drought.Duration
	for i, r := range s.members(v, ids) {
		if r.Design == nil {
			continue
		}
		if r.Design[period] == 0 {
			p.NoEquation = locale.T("the value at %s is 0, which Box-Cox cannot take", r.ID)
			return p
		}
		basin := r.basin
		if d := deficits[i].Design; byDeficit && d != nil && d[period] > 0 {
			basin = basin.withDeficit(&d[period])
		} else {
			byDeficit = false
		}
		data.ids, data.values, data.basins = append(data.ids, r.ID), append(data.values, r.Design[period]), append(data.basins, basin)
	}
	if byDeficit {
		data.candidates = append(slices.Clip(candidates), SameDeficit)
		data.transforms = Transforms{SameDeficit: s.response(drought.Deficit, period)}
		maps.Copy(data.transforms, s.transforms)
	}
	switch most := regional.MostPredictors(len(data.ids)); {
	case len(candidates) == 0:
		p.NoEquation = locale.T("there are no basin descriptors")
	case most == 0:
		p.NoEquation = locale.T("an equation needs 5 gauges with design values, not %d", len(data.ids))
	default:
		if p.sample, p.Equation = data, data.best(most); p.Equation == nil {
			p.NoEquation = locale.T("no model passes the F and t tests")
		}
	}
	return p
}

// The methods of an Estimate.
const (
	ByRegression  = "regression"
	ByStationYear = "station_year"
)

// Estimate is one design value of an ungauged basin. Values that cannot be given are nil.
type Estimate struct {
	T           hydro.ReturnPeriod `json:"return_period"`
	Value       *float64           `json:"value"`
	Method      string             `json:"method,omitempty"`
	Error       *Miss              `json:"leave_one_out"` // of that method
	StationYear *float64           `json:"station_year"`
	Unusable    locale.Text        `json:"equation_unusable,omitzero"` // why an equation that passes was not used
	Outside     []string           `json:"outside_fitted_range,omitempty"`
	Falls       bool               `json:"falls"` // it is below the value of a shorter return period
}

// Estimates gives an ungauged basin's values for each of the fits that Region returned: by
// the equation where one passes and has a value, and otherwise by station-year.
func Estimates(fits []Fit, site Basin) map[drought.Variable][]Estimate {
	all := map[drought.Variable][]Estimate{}
	for _, f := range fits {
		highest := 0.0
		for i, p := range f.Periods {
			basin := site
			if f.Variable == drought.Duration {
				basin = site.withDeficit(all[drought.Deficit][i].Value)
			}
			e := estimate(p.Equation, f.StationYear, basin, i)
			if e.T, e.Error = p.T, p.StationYearError; e.Method == ByRegression {
				e.Error = p.RegressionError
			}
			if e.Value != nil {
				e.Falls, highest = *e.Value < highest, max(highest, *e.Value)
			}
			all[f.Variable] = append(all[f.Variable], e)
		}
	}
	return all
}

// estimate accepts nil for either method.
func estimate(equation *Equation, pooled *StationYear, b Basin, period int) Estimate {
	e := Estimate{StationYear: pooled.at(b, period)}
	if equation != nil {
		value, err := equation.at(b)
		if err == nil {
			e.Value, e.Method, e.Outside = &value, ByRegression, equation.outside(b)
			return e
		}
		e.Unusable = locale.Of(err)
	}
	if e.Value = e.StationYear; e.Value != nil {
		e.Method = ByStationYear
		if law := pooled.AreaLaw; law != nil && (b[Area] < law.SmallestKM2 || b[Area] > law.LargestKM2) {
			e.Outside = []string{Area}
		}
	}
	return e
}
