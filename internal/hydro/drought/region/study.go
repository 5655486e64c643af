// Package region carries the droughts of several gauges to ungauged basins, by regression on
// basin descriptors and by the station-year method (Hernández Reyes, 1997).
package region

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/isoyeta/isoyeta/internal/hydro"
	"github.com/isoyeta/isoyeta/internal/hydro/drought"
	"github.com/isoyeta/isoyeta/internal/hydro/regional"
	"github.com/isoyeta/isoyeta/internal/locale"
	"github.com/isoyeta/isoyeta/internal/note"
)

// Area is the descriptor that scales station-year deficits.
const Area = "area_km2"

var errWraps = note.Errorf("droughts straddle the start of the year; start it in a month of high flow")

// Basin holds the known descriptors of a basin, by name.
type Basin map[string]float64

// Gauge is a gauged basin and its droughts at one level.
type Gauge struct {
	ID     string
	Basin  Basin
	Series drought.Series
}

// CountFrom recounts the mid days of a series from the start of another month, so that gauges can be compared.
func CountFrom(start time.Month, s drought.Series) drought.Series {
	if shift := drought.Date(s.StartMonth, 1).YearDay() - drought.Date(start, 1).YearDay(); shift != 0 {
		s.StartMonth, s.Years = start, slices.Clone(s.Years)
		for i, y := range s.Years {
			s.Years[i].MidDay = 1 + math.Mod(y.MidDay-1+float64(shift)+365, 365)
		}
	}
	return s
}

// Record is one variable at one gauge.
type Record struct {
	ID           string      `json:"id"`
	DroughtYears int         `json:"drought_years"`
	ZeroYears    int         `json:"years_without_drought"`
	Mean         float64     `json:"mean,omitempty"` // of the drought years
	Law          string      `json:"law,omitempty"`
	Design       []float64   `json:"design_values,omitempty"` // by return period
	Refused      locale.Text `json:"refused,omitzero"`        // why there are none

	basin  Basin
	values []float64
	law    drought.Law
}

// Study is the gauges of one level, each with its own fit.
type Study struct {
	Records map[drought.Variable][]Record // in the order of the gauges

	periods    hydro.Periods
	transforms Transforms
}

// NewStudy fits each gauge. If conditional, years without drought are dropped, as they always are for timing.
func NewStudy(gauges []Gauge, transforms Transforms, periods hydro.Periods, conditional bool) Study {
	s := Study{map[drought.Variable][]Record{}, periods, transforms}
	for _, v := range drought.Variables() {
		for _, g := range gauges {
			r := Record{ID: g.ID, basin: g.Basin}
			if r.values, r.ZeroYears = g.Series.Values(v); conditional || v == drought.Timing {
				r.ZeroYears = 0
			}
			if r.DroughtYears = len(r.values); r.DroughtYears > 0 {
				r.Mean = stat.Mean(r.values, nil)
			}
			var err error
			if v == drought.Timing && r.DroughtYears >= drought.FewestYears && drought.Wraps(r.values) {
				r.Refused, r.Mean = locale.Of(errWraps), 0 // and so it stays out of the pool
			} else if r.law, err = drought.Fit(r.values, r.ZeroYears); err != nil {
				r.Refused = locale.Of(err)
			} else {
				r.Law, r.Design = r.law.Name, hydro.Tabulate(periods, r.law.At)
			}
			s.Records[v] = append(s.Records[v], r)
		}
	}
	return s
}

// Transforms holds the Box-Cox transform of each descriptor.
type Transforms map[string]regional.BoxCox

// NewTransforms fits each descriptor over all the basins. An ordinal one is left as it is.
func NewTransforms(descriptors []regional.Column, ordinal func(name string) bool) Transforms {
	t := Transforms{}
	for _, c := range descriptors {
		if t[c.Name] = (regional.BoxCox{}); !ordinal(c.Name) {
			t[c.Name] = regional.FitBoxCox(c.Values)
		}
	}
	return t
}

// Columns transforms the named descriptors of basins that all have them.
func (t Transforms) Columns(names []string, basins []Basin) []regional.Column {
	columns := make([]regional.Column, len(names))
	for j, name := range names {
		var x []float64
		for _, b := range basins {
			x = append(x, b[name])
		}
		columns[j] = regional.Column{Name: name, Values: t[name].All(x)}
	}
	return columns
}

// Of transforms the named descriptors of any basin.
func (t Transforms) Of(names []string, b Basin) ([]float64, error) {
	var z []float64
	for _, name := range names {
		x, known := b[name]
		if !known {
			return nil, note.Errorf("%s is not given", name)
		}
		y, ok := t[name].Of(x)
		if !ok {
			return nil, note.Errorf("%s cannot be %g: it must have the sign of the gauges' values and not be zero", name, x)
		}
		z = append(z, y)
	}
	return z, nil
}

// ChoicePeriod is the return period whose design values choose the predictors of a whole study.
const ChoicePeriod = 100

// Choice is the analysis of variance of one variable over all the gauges.
type Choice struct {
	Variable drought.Variable `json:"variable"`
	Response regional.BoxCox  `json:"response_transform"`
	Best     *regional.Anova  `json:"best"`   // null if no model passes
	Ranked   []string         `json:"ranked"` // its predictors by falling |t|
	// Full has every candidate, if the gauges are enough for that and Best has fewer.
	Full *FullModel `json:"full,omitempty"`
}

// FullModel is the model of every candidate. Those that Best omits may go if PartialF is at most its limit.
type FullModel struct {
	regional.Anova
	PartialF        float64 `json:"partial_f"`
	PartialCritical float64 `json:"partial_f_critical"`
}

// Choose finds the descriptors that best explain a variable.
func (s Study) Choose(v drought.Variable, candidates []string) Choice {
	var values []float64
	var basins []Basin
	for _, r := range s.Records[v] {
		if r.law.Fitted() && r.law.At(ChoicePeriod) > 0 {
			values, basins = append(values, r.law.At(ChoicePeriod)), append(basins, r.basin)
		}
	}
	c := Choice{Variable: v, Response: regional.FitBoxCox(values), Ranked: []string{}}
	if wraps(v, s.Records[v]) {
		return c
	}
	y, x := c.Response.All(values), s.transforms.Columns(candidates, basins)
	if c.Best = regional.BestPassing(y, x, regional.MostPredictors(len(y))); c.Best == nil {
		return c
	}
	c.Ranked = c.Best.ByImportance()
	if full, err := regional.NewAnova(y, x); err == nil && len(x) > len(c.Ranked) {
		c.Full = &FullModel{Anova: full}
		c.Full.PartialF, c.Full.PartialCritical = full.Dropping(*c.Best)
	}
	return c
}

// response is the transform of a variable at one return period, from every gauge that has a value above zero.
func (s Study) response(v drought.Variable, period int) regional.BoxCox {
	var values []float64
	for _, r := range s.Records[v] {
		if r.Design != nil && r.Design[period] > 0 {
			values = append(values, r.Design[period])
		}
	}
	return regional.FitBoxCox(values)
}

func (s Study) members(v drought.Variable, ids []string) []Record {
	return slices.DeleteFunc(slices.Clone(s.Records[v]), func(r Record) bool { return !slices.Contains(ids, r.ID) })
}

// wraps reports whether the gauges' mid days, taken together, lie on both sides of the start of the year.
func wraps(v drought.Variable, records []Record) bool {
	var days []float64
	for _, r := range records {
		days = append(days, r.values...)
	}
	return v == drought.Timing && len(days) >= drought.FewestYears && drought.Wraps(days)
}
